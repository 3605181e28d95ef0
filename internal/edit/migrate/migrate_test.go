package migrate

import (
	"os"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

const legacyTags = "permissions:\n  appGroup: [{appGroupName: P, appGroupPermissions: [manage_tags, view_pii]}]\n"

func TestRunMigratesAProfileAndTheExceptionsToIt(t *testing.T) {
	dir := edittest.Open(t, map[string]string{
		"profiles/p.yaml": legacyTags,
		"a.yaml": "userName: a@example.com\n" +
			"profiles: [{name: p, without: [{appGroupName: P, appGroupPermissions: [manage_tags]}]}]\n",
	})
	done, err := Run(dir, true)
	if err != nil || len(done.Files) != 2 || len(done.Left) != 0 {
		t.Fatalf("%v, %+v", err, done)
	}
	if got, _ := os.ReadFile(dir.Shown("a.yaml")); !strings.Contains(string(got), "[delete_tags, edit_tags, view_tags]") {
		t.Errorf("got %s", got)
	}
}

func TestRunWritesNothingThatFailsTheProof(t *testing.T) {
	// Each makes what was loaded differ from the files, as a faulty edit would.
	for name, spoil := range map[string]func(*desired.Config){
		"a profile's list": func(c *desired.Config) { c.Profiles[0].Grants[0].Permissions = nil },
		"a user's detail":  func(c *desired.Config) { c.Users[0].Department = "pm" },
		"one list, though not their sum": func(c *desired.Config) {
			c.Users[0].Grants[0].Permissions = nil
		},
	} {
		dir := edittest.Open(t, map[string]string{
			"profiles/p.yaml": legacyTags,
			"a.yaml":          "userName: a@example.com\nprofiles: [p]\n" + legacyTags,
		})
		spoil(dir.Config)
		if _, err := Run(dir, true); err == nil || !strings.Contains(err.Error(), "the edit would change") {
			t.Errorf("%s: got %v", name, err)
		}
		if got, _ := os.ReadFile(dir.Shown("profiles/p.yaml")); string(got) != legacyTags {
			t.Errorf("%s: wrote %s", name, got)
		}
	}
}
