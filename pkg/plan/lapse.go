package plan

import (
	"cmp"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// lapsed is the values by which an account differs from its files through expiry.
type lapsed map[fact][]string

// takeFrom returns the account less what has lapsed, and otherwise as it is.
func (l lapsed) takeFrom(live, declared perm.User) perm.User {
	after := perm.User{
		UserName:   declared.UserName,
		Name:       perm.Name{Given: cmp.Or(live.Name.Given, declared.Name.Given), Family: cmp.Or(live.Name.Family, declared.Name.Family)},
		Department: cmp.Or(live.Department, declared.Department),
	}
	after.Permissions.Company = l.without(fact{kind: Permission}, live.Permissions.Company)
	for _, role := range live.Permissions.Roles {
		if !l.has(fact{kind: Role, container: role.Ref()}) {
			after.Permissions.Roles = append(after.Permissions.Roles, perm.Role{Name: role.Name, ID: role.ID})
		}
	}
	for _, w := range live.Permissions.Workspaces {
		where, own := w.Ref(), meaning.BeyondSets(w)
		kept := perm.Workspace{Name: w.Name, ID: w.ID, Permissions: l.without(fact{kind: Permission, workspace: where}, own)}
		for _, set := range w.Sets {
			if !l.has(fact{kind: Set, workspace: where, container: set.Ref()}) {
				kept.Sets = append(kept.Sets, perm.Set{Name: set.Name, ID: set.ID})
			}
		}
		for _, team := range w.Teams {
			team.Permissions = l.without(fact{kind: Permission, workspace: where, team: team.Ref()}, team.Permissions)
			if len(team.Permissions) > 0 || !l.has(fact{kind: Team, workspace: where, team: team.Ref()}) {
				kept.Teams = append(kept.Teams, team)
			}
		}
		if len(kept.Permissions)+len(kept.Sets)+len(kept.Teams) > 0 || !l.has(fact{kind: Workspace, workspace: where}) {
			after.Permissions.Workspaces = append(after.Permissions.Workspaces, kept)
		}
	}
	return after
}

func (l lapsed) has(where fact) bool { return len(l[where]) > 0 }

func (l lapsed) without(where fact, list []string) []string {
	return meaning.Without(where.scope(), list, l[where])
}
