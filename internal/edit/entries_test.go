package edit_test

import (
	"testing"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestRemoveUndoesAdd(t *testing.T) {
	const before = "userName: a@example.com\nprofiles:\n  - p\n"
	const profile = "permissions:\n  roles: [{roleName: Support}]\n"
	workspace := perm.Ref{Name: "W"}
	inTeam := access.Item{Entity: entity.OfTeam(workspace, perm.Ref{Name: "T"}), Permission: "view_campaigns"}
	admin := access.Item{Entity: entity.OfCompany(), Permission: "admin"}
	role := access.Item{Entity: entity.OfRole(perm.Ref{ID: "r1"})}
	withoutP := func(d edit.Declaration) edit.Entries { return d.Without("p") }
	for _, c := range []struct {
		entries func(edit.Declaration) edit.Entries
		item    access.Item
		want    string
	}{
		{edit.Declaration.Own, admin, before + "permissions:\n  companyPermissions:\n    - admin\n"},
		{edit.Declaration.Own, role, before + "permissions:\n  roles:\n    - roleId: r1\n"},
		{withoutP, inTeam, "userName: a@example.com\nprofiles:\n  - name: p\n    without:\n" +
			"      - {appGroupName: W, team: [{teamName: T, teamPermissions: [view_campaigns]}]}\n"},
	} {
		dir := edittest.Open(t, map[string]string{"a.yaml": before, "profiles/p.yaml": profile})
		edits := edit.Edits{}
		step := func(change func(edit.Entries, access.Item), want string) {
			err := dir.Edit(edits, "a.yaml", func(file *yamledit.File) error {
				change(c.entries(edit.Declarations(file)["a@example.com"]), c.item)
				return nil
			})
			if got := string(edits["a.yaml"]); err != nil || got != want {
				t.Errorf("%s: %v\n got %q\nwant %q", c.item, err, got, want)
			}
		}
		step(edit.Entries.Add, c.want)
		step(edit.Entries.Remove, before)
	}
}
