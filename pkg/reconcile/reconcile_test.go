package reconcile

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// company is a git repository whose users start as those of the sandbox's sample.
type company struct {
	*testing.T
	root, dir string
	braze     *Braze
}

func (c company) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func newCompany(t *testing.T, files map[string]string) company {
	c := company{T: t, root: t.TempDir()}
	c.dir = filepath.Join(c.root, "users")
	c.must(os.Mkdir(c.dir, 0o755))
	for name, content := range files {
		c.write(name, content)
	}
	c.git("init", "-b", "main")
	c.commit()
	var err error
	c.braze, err = ConnectSandbox(filepath.Join(t.TempDir(), "sandbox.yaml"), scim.Config{})
	c.must(err)
	t.Cleanup(c.braze.Close)
	return c
}

func (c company) write(name, content string) {
	c.must(os.WriteFile(filepath.Join(c.dir, name), []byte(content), 0o644))
}

func (c company) remove(name string) { c.must(os.Remove(filepath.Join(c.dir, name))) }

func (c company) git(args ...string) {
	c.Helper()
	cmd := exec.Command("git", append([]string{"-C", c.root, "-c", "user.name=T", "-c", "user.email=t@example.com"}, args...)...)
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	if out, err := cmd.CombinedOutput(); err != nil {
		c.Fatalf("git %v: %v\n%s", args, err, out)
	}
}

func (c company) commit() {
	c.git("add", "-A")
	c.git("commit", "--allow-empty", "-m", "change")
}

func (c company) open(options Options) *Directory {
	c.Helper()
	directory, err := Open(c.Context(), c.dir, options)
	c.must(err)
	return directory
}

// plans demands the changes of a plan, written as "delete tom, update li".
func (c company) plans(want string, options Options) plan.Plan {
	c.Helper()
	p, err := c.open(options).Plan(c.Context(), c.braze)
	c.must(err)
	var changes []string
	for _, change := range p.Changes {
		changes = append(changes, string(change.Action)+" "+strings.TrimSuffix(change.UserName, "@example.com"))
	}
	if got := strings.Join(changes, ", "); got != want {
		c.Fatalf("the plan is %q, want %q", got, want)
	}
	return p
}

const (
	ines = "{userName: ines@example.com, permissions: {companyPermissions: [admin]}}"
	tom  = "{userName: tom@example.com, permissions: {appGroup: [{appGroupName: Production, appGroupPermissions: [view_campaigns, export_user_data]}]}}"
)

func TestAGoProgramFindsLeavers(t *testing.T) {
	c := newCompany(t, map[string]string{"ines.yaml": ines, "tom.yaml": tom})
	c.remove("tom.yaml")
	c.commit()
	c.plans("", Options{NoHistory: true})
	c.plans("", Options{Since: "HEAD"})
	c.plans("", Options{Targets: []string{"ines@*"}})
	if _, err := c.braze.Apply(t.Context(), c.plans("delete tom", Options{MaxDeletes: new(0)}), ApplyOptions{}); err == nil {
		t.Fatal("a blocked plan was applied")
	}
	refusal := errors.New("no")
	p := c.plans("delete tom", Options{Since: "HEAD~1"})
	if applied, err := c.braze.Apply(t.Context(), p, ApplyOptions{Confirm: func(plan.Plan) error { return refusal }}); applied != nil || !errors.Is(err, refusal) {
		t.Fatalf("a refused plan gave %v, %v", applied, err)
	}
	if _, err := newCompany(t, nil).braze.Apply(t.Context(), p, ApplyOptions{}); err == nil || !strings.Contains(err.Error(), "another endpoint") {
		t.Fatalf("another company's apply gave %v", err)
	}
	applied, err := c.braze.Apply(t.Context(), p, ApplyOptions{})
	if err != nil || applied.Summary != (Tally{Deleted: 1}) {
		t.Fatalf("got %+v, %v", applied, err)
	}
	c.plans("", Options{})
}

func TestOpenRefusesWhatTheCommandRefuses(t *testing.T) {
	c := newCompany(t, map[string]string{"ines.yaml": ines, "scim-sync.yaml": ""})
	c.must(os.Mkdir(filepath.Join(c.dir, "it"), 0o755))
	for cause, open := range map[string]struct {
		dir     string
		options Options
	}{
		"lies below":           {dir: "it"},
		"there is no":          {dir: "nowhere"},
		"matches no declared":  {options: Options{Targets: []string{"x@*"}}},
		"can match no address": {options: Options{Targets: []string{"ines"}}},
		"YYYY-MM-DD":           {options: Options{AsOf: "1 May 2027"}},
		"cannot go with":       {options: Options{Since: "HEAD", NoHistory: true}},
	} {
		if _, err := Open(t.Context(), filepath.Join(c.dir, open.dir), open.options); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestDriftComesMostPressingFirstAndLeadsFromTheFilesToBraze(t *testing.T) {
	c := newCompany(t, map[string]string{
		"scim-sync.yaml": "rules: [{name: no-export, departments: [agency], forbid: [export_user_data]}]",
		"a.yaml":         "{userName: a@example.com}",
		"break.yaml":     "{userName: breakglass@example.com, permissions: {companyPermissions: [admin, manage_company_settings]}}",
		"ines.yaml":      strings.Replace(ines, "{", "{department: pm, ", 1),
		"omar.yaml":      "{userName: omar@example.com, state: absent}",
		// Braze says finance, and the file's department decides which rules apply.
		"tom.yaml": strings.NewReplacer("{userName", "{department: agency, userName", ", export_user_data", "").Replace(tom),
	})
	drift, err := c.open(Options{Roster: []string{"zoe@example.com", "nobody@example.com", "TOM@example.com"}}).Drift(t.Context(), c.braze)
	c.must(err)
	var got []string
	for _, finding := range drift.Findings {
		got = append(got, fmt.Sprint(strings.TrimSuffix(finding.UserName, "@example.com"), " ", finding.Status, " ", len(finding.BrokenRules)))
	}
	want := []string{"tom moreAccess 1", "omar notDeleted 0", "zoe undeclared 0", "breakglass lessAccess 0", "a missing 0", "ines details 0"}
	if !slices.Equal(got, want) || *drift.Roster != (RosterTally{LookedUp: 3, Accounts: 2}) || !drift.Complete() {
		t.Fatalf("got %q and %+v", got, drift.Roster)
	}
	if d := drift.Findings[0].Diff; d[0].From != "agency" || d[0].Value != "finance" || d[1].Op != plan.Add || d[1].Value != "export_user_data" {
		t.Errorf("the differences are %+v", d)
	}
	if _, err := c.braze.Apply(t.Context(), drift.Plan, ApplyOptions{}); err == nil {
		t.Error("a drift report was applied")
	}
}
