package plan

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestTheShortcutNeverHidesADifference(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	ref := func() perm.Ref { return perm.Ref{Name: pick("A", "A", "B"), ID: pick("", "", "", "1", "2")} }
	list := func() (strings []string) {
		for range random.IntN(3) {
			strings = append(strings, pick("view_tags", "view_tags", "view_pii"))
		}
		return strings
	}
	var v wordForWord
	taken := 0
	for range 60_000 {
		var user desired.User
		var have perm.User
		declare := func(kind desired.Kind, workspace, team perm.Ref, strings []string) {
			grant := desired.Grant{Kind: kind, Workspace: workspace, Ref: team, Expires: perm.Date(pick("", "", "", "", "", "2020-01-01"))}
			if random.IntN(5) == 0 {
				strings = list()
			}
			for _, s := range strings {
				grant.Permissions = append(grant.Permissions, desired.Permission{String: s})
			}
			user.Grants = append(user.Grants, grant)
		}
		if have.Permissions.Company = list(); random.IntN(2) == 0 {
			declare(desired.CompanyGrant, perm.Ref{}, perm.Ref{}, have.Permissions.Company)
		}
		for i := range 1 + random.IntN(2) {
			live, written := ref(), ref()
			workspace := perm.Workspace{Name: live.Name, ID: strconv.Itoa(i + 1), Permissions: list()}
			declare(desired.WorkspaceGrant, written, perm.Ref{}, workspace.Permissions)
			for j := range random.IntN(3) {
				team := ref()
				workspace.Teams = append(workspace.Teams, perm.Team{Name: team.Name, ID: strconv.Itoa(j + 1), Permissions: list()})
				declare(desired.TeamGrant, written, ref(), workspace.Teams[len(workspace.Teams)-1].Permissions)
			}
			have.Permissions.Workspaces = append(have.Permissions.Workspaces, workspace)
		}
		if !v.matches(user, have, "2026-12-20") {
			continue
		}
		taken++
		want, _ := desired.Unite("", user.GrantsOn("2026-12-20"))
		if differences := Compare(have, perm.User{Permissions: want}); len(differences) > 0 {
			t.Fatalf("%+v\n%+v\ndiffer by %+v", user.Grants, have.Permissions, differences)
		}
	}
	if taken < 1000 {
		t.Errorf("the shortcut was taken only %d times", taken)
	}
}
