package adopt

import (
	"os"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestImportWritesOnlyWhatPassesTheProof(t *testing.T) {
	const neighbour = "---\nuserName: b@example.com\n"
	const before = "userName: a@example.com\npermissions:\n  companyPermissions: [admin]\n" + neighbour
	// The account has lost admin. Its workspace gets one set and no list, and no ID that is not needed.
	const after = "userName: a@example.com\npermissions:\n  appGroup:\n    - appGroupName: P\n" +
		"      appGroupPermissionSets:\n        - appGroupPermissionSetName: First\n" +
		"      team:\n        - teamName: T\n          teamPermissions:\n            - view_campaigns\n" + neighbour
	account := perm.User{UserName: "a@example.com", Permissions: perm.Permissions{Workspaces: []perm.Workspace{{
		Name: "P", ID: "1", Permissions: []string{"view_pii"},
		Sets:  []perm.Set{{Name: "First", ID: "2"}, {Name: "Second", ID: "3"}},
		Teams: []perm.Team{{Name: "T", ID: "4", Permissions: []string{"view_campaigns"}}},
	}}}}
	snapshot := observed.Snapshot{{UserName: account.UserName, User: &account}}

	dir := edittest.Open(t, map[string]string{"all.yaml": before})
	err := newImporter(dir, "2030-01-01").write(snapshot)
	if got, _ := os.ReadFile(dir.Shown("all.yaml")); err != nil || string(got) != after {
		t.Errorf("%v\n got %q\nwant %q", err, got, after)
	}

	dir = edittest.Open(t, map[string]string{"all.yaml": before})
	dir.Config.Users[1].Department = "pm" // the file has none, so the edit seems to lose it
	err = newImporter(dir, "2030-01-01").write(snapshot)
	if err == nil || !strings.Contains(err.Error(), "b@example.com would have changed too") {
		t.Errorf("got %v", err)
	}
	if got, _ := os.ReadFile(dir.Shown("all.yaml")); string(got) != before {
		t.Errorf("wrote %q", got)
	}
}
