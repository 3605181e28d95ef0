package plan

import (
	"fmt"
	"slices"
	"testing"

	"github.com/scim-sync/scim-sync/internal/access/accesstest"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestARenameNeedsEvidenceThatRulesOutAMove(t *testing.T) {
	const (
		old     = "ws: [{at: Old, has: [view_tags], team: [{teamName: T, teamPermissions: [view_reports]}]}]"
		renamed = "ws: [{at: New, wsId: w2, has: [view_tags], team: [{teamName: T, teamPermissions: [view_reports]}]}]"
		other   = "ws: [{at: New, wsId: w2, has: [view_tags], team: [{teamName: U, teamPermissions: [view_reports]}]}]"
	)
	type user struct{ file, account string }
	for name, c := range map[string]struct {
		users                   []user
		renames, changes, hints int
	}{
		"two holders":               {users: []user{{old, renamed}, {old, renamed}}, renames: 1},
		"one holder":                {users: []user{{old, renamed}}, changes: 1, hints: 1},
		"the old name is seen":      {users: []user{{old, renamed}, {old, renamed}, {old, old}}, changes: 2},
		"the files use the new one": {users: []user{{old, renamed}, {old, renamed}, {renamed, renamed}}, changes: 2},
		"the contents differ":       {users: []user{{old, other}, {old, other}}, changes: 2},
	} {
		files, in := map[string]string{}, Input{Today: "2026-12-20"}
		for i, u := range c.users {
			userName := fmt.Sprintf("u%d@example.com", i)
			files[userName+".yaml"] = "userName: " + userName + "\npermissions: {" + u.file + "}"
			account := &perm.User{UserName: userName, Permissions: accesstest.Tree(t, u.account)}
			in.Observed = append(in.Observed, observed.Lookup{UserName: userName, User: account})
		}
		in.Desired = accesstest.Load(t, files)
		p := Build(in)
		hinted := slices.DeleteFunc(slices.Clone(p.Changes), func(c Change) bool { return c.RenameHint == "" })
		if len(p.Renames) != c.renames || len(p.Changes) != c.changes || len(hinted) != c.hints {
			t.Errorf("%s: %d renames, %d changes, %d hints", name, len(p.Renames), len(p.Changes), len(hinted))
		}
	}
}
