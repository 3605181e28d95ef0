package main

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestALookAlikeNameIsShownAndQuestioned(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b")
	w.write("c.yaml", strings.Replace(person("c"), "Production", "Production\u00a0", 1))
	w.run(0, "validate").has(`did you mean "Production"?`)
	for _, format := range []string{"text", "markdown"} {
		w.run(0, "plan", "--format", format).has(`workspace "Production\u00a0"`, `did you mean "Production"?`).lacks("\u00a0")
	}
}

func TestANameIsWrittenAsMeantAndConverges(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.behave(sandbox.Behaviour{TrimNames: true})
	w.write("n.yaml", strings.Replace(person("n"), "n, familyName: Test", `“Nina”, familyName: "van  Dam "`, 1))
	w.converge().has(`givenName “Nina” is read as "Nina"`)
	w.edit("n", func(u *perm.User) {
		if u.Name != (perm.Name{Given: "Nina", Family: "van Dam"}) {
			t.Errorf("Braze has %q", u.Name)
		}
	})
}

func TestImportKeepsTheQuotesAndSpacesThatBrazeHas(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.seed("n")
	w.edit("n", func(u *perm.User) { u.Name = perm.Name{Given: "“Nina”", Family: " Dam "} })
	w.run(0, "import", "n@example.com")
	w.plans("").lacks("is read as")
}

func TestYAMLOutputHoldsTheExactName(t *testing.T) {
	t.Parallel()
	const name = "Dana\u200f ##[x]"
	w := company(t, "a")
	w.write("n.yaml", strings.Replace(person("n"), "Test", fmt.Sprintf("%q", name), 1))
	got, err := yaml.YAMLToJSON([]byte(w.run(0, "plan", "--format", "yaml").lacks("\u200f", "##[").stdout))
	if err != nil || !strings.Contains(string(got), name) {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestAWaitIsAnnounced(t *testing.T) {
	t.Parallel()
	for terminal, want := range map[bool]string{false: "Waiting 1s to try again: Braze answered 429.\n", true: "Reading (Braze answered 429, waiting 1s)"} {
		w := company(t, "a", "b", "c")
		w.terminal = terminal
		var seen sync.Map
		w.between(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
			if _, again := seen.LoadOrStore(r.URL.String(), true); again {
				next.ServeHTTP(rw, r)
			} else {
				rw.WriteHeader(http.StatusTooManyRequests)
			}
		})
		if r := w.run(0, "plan"); !strings.Contains(r.stderr, want) || !terminal && r.stderr != want {
			r.fail("want %q on stderr", want)
		}
	}
}

func TestTheMenuPathIsGiven(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	for _, token := range []string{"", "two words"} {
		w.env["SCIM_SYNC_TOKEN"] = token
		w.run(1, "plan").has("Settings > Company Settings > Admin Settings > SCIM Provisioning")
	}
}
