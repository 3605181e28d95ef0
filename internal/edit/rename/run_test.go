package rename

import (
	"os"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// everyKind has a name of each kind, in a user and in a profile.
var everyKind = map[string]string{
	"profiles/old-profile.yaml": "permissions:\n  roles: [{roleName: old-role}]\n",
	"a.yaml": "userName: a@example.com\nprofiles: [old-profile]\npermissions:\n  appGroup:\n" +
		"    - appGroupName: old-workspace\n" +
		"      appGroupPermissionSets: [{appGroupPermissionSetName: old-set}]\n" +
		"      team: [{teamName: old-team, teamPermissions: [view_campaigns]}]\n",
}

func TestRunRenamesEachKind(t *testing.T) {
	for _, kind := range NameKinds() {
		dir := edittest.Open(t, everyKind)
		done, err := Run(dir, Renaming{Kind: NameKind(kind), Old: "old-" + kind, New: "new"})
		if err != nil {
			t.Fatalf("%s: %v", kind, err)
		}
		name := dir.Name(done.Files[0])
		want := strings.Replace(everyKind[name], "old-"+kind, "new", 1)
		if got, _ := os.ReadFile(done.Files[0]); string(got) != want {
			t.Errorf("%s:\n got %q\nwant %q", kind, got, want)
		}
	}
}

func TestRunWritesNothingThatFailsTheProof(t *testing.T) {
	// Each makes what was loaded differ from the files, as a faulty edit would.
	for name, spoil := range map[string]func(*desired.Config){
		"department":         func(c *desired.Config) { c.Users[0].Department = "pm" },
		"expiry of a user":   func(c *desired.Config) { c.Users[0].Expires = "2030-01-01" },
		"expiry of a grant":  func(c *desired.Config) { c.Users[0].Grants[0].Expires = "2030-01-01" },
		"source of a grant":  func(c *desired.Config) { c.Users[0].Grants[0].Profile = "other" },
		"list of profiles":   func(c *desired.Config) { c.Users[0].Profiles = nil },
		"a user more":        func(c *desired.Config) { c.Users = nil },
		"a profile more":     func(c *desired.Config) { c.Profiles = nil },
		"description":        func(c *desired.Config) { c.Profiles[0].Description = "other" },
		"grant of a profile": func(c *desired.Config) { c.Profiles[0].Grants[0].Ref.ID = "1" },
	} {
		dir := edittest.Open(t, everyKind)
		spoil(dir.Config)
		_, err := Run(dir, Renaming{Kind: TeamName, Old: "old-team", New: "new"})
		if err == nil || !strings.Contains(err.Error(), "more than the name") {
			t.Errorf("%s: got %v", name, err)
		}
		if got, _ := os.ReadFile(dir.Shown("a.yaml")); string(got) != everyKind["a.yaml"] {
			t.Errorf("%s: wrote %s", name, got)
		}
	}
}
