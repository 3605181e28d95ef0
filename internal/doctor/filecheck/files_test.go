package filecheck

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/history/historytest"
	"github.com/scim-sync/scim-sync/internal/scaffold"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

const admin = "userName: root@example.com\npermissions: {companyPermissions: [admin]}\n"

// inOrder returns the top of a repository that passes every check, and in which gone@example.com was once declared.
func inOrder(t *testing.T) string {
	root := t.TempDir()
	historytest.Git(t, root, "init", "-b", "main")
	historytest.Write(t, root, historytest.Files{
		"users/root.yaml":      admin,
		"users/gone.yaml":      "userName: Gone@example.com\n",
		"users/scim-sync.yaml": "protect: [root@example.com]\nignore: [\"bot*@example.com\"]\nallowedDomains: [example.com]\n",
	})
	values := scaffold.Values{"url": "US-01", "origin": "example.com", "repository": "a/b", "ref": strings.Repeat("a", 40)}
	if _, err := scaffold.Write(root, "users", values); err != nil {
		t.Fatal(err)
	}
	historytest.Git(t, root, "add", "-A")
	historytest.Git(t, root, "commit", "-m", "start")
	historytest.Git(t, root, "tag", "scim-sync/applied")
	historytest.Git(t, root, "rm", "users/gone.yaml")
	historytest.Git(t, root, "commit", "-m", "leave")
	return root
}

func read(t *testing.T, root string) *Files {
	return Read(t.Context(), filepath.Join(root, "users"), time.Now())
}

func shallowClone(t *testing.T, root string) string {
	clone := t.TempDir()
	historytest.Git(t, root, "clone", "--depth=1", "--no-local", ".", clone)
	return clone
}

func TestChecks(t *testing.T) {
	const plan = ".github/workflows/scim-sync-plan.yml"
	write := func(name, text string) func(string) {
		return func(root string) { historytest.Write(t, root, historytest.Files{name: text}) }
	}
	git := func(commands ...string) func(string) {
		return func(root string) {
			for _, command := range commands {
				historytest.Git(t, root, strings.Fields(command)...)
			}
		}
	}
	replace := func(old, with string) func(string) {
		return func(root string) {
			text, _ := os.ReadFile(filepath.Join(root, plan))
			write(plan, strings.Replace(string(text), old, with, 1))(root)
		}
	}
	for _, c := range []struct {
		want  string
		spoil func(root string)
	}{
		{"", git()},
		{"valid failed, protectedAdmin notChecked, history notChecked, tag notChecked", write("users/a.yaml", "[")},
		{"valid failed", write("users/a.yaml", "userName: a@elsewhere.example\n")},
		{"protectedAdmin failed", write("users/scim-sync.yaml", "protect: [other@example.com]\n")},
		{"protectedAdmin warning", write("users/root.yaml", "userName: root@example.com\n")},
		{"history failed, workflows notChecked, tag notChecked", func(root string) { _ = os.RemoveAll(filepath.Join(root, ".git")) }},
		{"history failed, tag notChecked", func(root string) {
			write(".git/shallow", strings.TrimSpace(historytest.Git(t, root, "rev-parse", "HEAD"))+"\n")(root)
		}},
		{"workflows failed", git("rm " + plan)},
		{"workflows warning", git("rm -r .github")},
		{"workflows failed", replace(`"US-01"`, `""`)},
		{"workflows notChecked", replace("timeout-minutes: 5", "timeout-minutes: 6")},
		{"workflows warning", replace("checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0", "checkout@v6")},
		{"tag notChecked", git("tag -d scim-sync/applied")},
		{"tag notChecked", git("branch -m trunk")},
		{"tag failed", git("switch -c side", "commit --allow-empty -m side", "tag -f scim-sync/applied")},
		{"tag failed", git("update-ref refs/remotes/origin/main HEAD~", "tag -f scim-sync/applied")},
	} {
		root := inOrder(t)
		c.spoil(root)
		checks := read(t, root).Checks(t.Context())
		var odd []string
		for _, check := range checks {
			if check.Status != doctor.OK {
				odd = append(odd, strings.TrimPrefix(check.Name, "files.")+" "+string(check.Status))
			}
		}
		if got := strings.Join(odd, ", "); got != c.want {
			t.Errorf("got %q, want %q: %v", got, c.want, checks)
		}
	}
}

func TestOnlyAnAddressThatWasNeverKnownMayBeProbed(t *testing.T) {
	root := inOrder(t)
	files := read(t, root)
	for userName, want := range map[string]string{
		"ROOT@example.com": "is declared", "gone@example.com": "once was", "bot1@example.com": "under ignore",
		"a@elsewhere.example": "allowed domains",
	} {
		if err := files.RefuseIfKnown(userName); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", userName, err, want)
		}
	}
	if err := files.RefuseIfKnown("new@example.com"); err != nil {
		t.Error(err)
	}
	if err := read(t, shallowClone(t, root)).RefuseIfKnown("gone@example.com"); err == nil {
		t.Error("a shallow clone passed for an empty history")
	}
}

func TestWorkflowsThatNameAnotherCompanyAreNoticed(t *testing.T) {
	files := read(t, inOrder(t))
	for url, want := range map[string]int{"https://rest.iad-01.braze.com/": 0, "US-02": 1} {
		if got := files.CompareWithWorkflows(scim.Config{URL: url, Origin: "example.com", Token: "t"}); len(got) != want {
			t.Errorf("%s: got %v", url, got)
		}
	}
}
