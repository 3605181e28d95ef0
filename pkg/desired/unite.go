package desired

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Unite joins a user's grants into the one tree that Braze takes. The problems
// are the workspaces where Braze could not: a set with permissions, or two sets.
func Unite(userName string, grants []Grant) (perm.Permissions, diag.List) {
	tree := perm.Permissions{Company: unitedStrings(ofKind(grants, CompanyGrant))}
	for _, role := range groupBy(ofKind(grants, RoleGrant), ownRef) {
		tree.Roles = append(tree.Roles, perm.Role{Name: role.ref.Name, ID: role.ref.ID})
	}
	var conflicts diag.List
	for _, entry := range groupBy(ofKind(grants, WorkspaceGrant, SetGrant, TeamGrant), workspaceRef) {
		lists := ofKind(entry.grants, WorkspaceGrant)
		workspace := perm.Workspace{Name: entry.ref.Name, ID: entry.ref.ID, Permissions: unitedStrings(lists)}
		for _, team := range groupBy(ofKind(entry.grants, TeamGrant), ownRef) {
			workspace.Teams = append(workspace.Teams, perm.Team{
				Name: team.ref.Name, ID: team.ref.ID, Permissions: unitedStrings(team.grants),
			})
		}
		sets := groupBy(ofKind(entry.grants, SetGrant), ownRef)
		for _, set := range sets {
			workspace.Sets = append(workspace.Sets, perm.Set{Name: set.ref.Name, ID: set.ref.ID})
		}
		conflict := func(other string) {
			conflicts = append(conflicts, diag.Problem{
				Pos: sets[0].grants[0].Pos,
				Message: fmt.Sprintf("%s gets permission set %q here and %s, both on workspace %q",
					userName, sets[0].ref, other, entry.ref),
				Hint: "Braze takes one set or a list of permissions for a workspace; remove one of the two",
			})
		}
		if len(sets) > 1 {
			conflict(fmt.Sprintf("permission set %q at %s", sets[1].ref, sets[1].grants[0].Pos))
		} else if i := slices.IndexFunc(lists, func(g Grant) bool { return len(g.Permissions) > 0 }); i >= 0 &&
			len(sets) == 1 {
			conflict("permissions at " + lists[i].Permissions[0].Pos.String())
		}
		tree.Workspaces = append(tree.Workspaces, workspace)
	}
	return tree, conflicts
}

type group struct {
	ref    perm.Ref
	grants []Grant
}

func ownRef(g Grant) perm.Ref       { return g.Ref }
func workspaceRef(g Grant) perm.Ref { return g.Workspace }

func groupBy(grants []Grant, refOf func(Grant) perm.Ref) []group {
	var groups []group
	var index meaning.Index
	for _, grant := range grants {
		ref := refOf(grant)
		i := index.First(ref, perm.Ref{})
		if i < 0 {
			i, groups = index.Add(ref, perm.Ref{}), append(groups, group{})
		}
		joined := &groups[i]
		joined.ref = perm.Ref{Name: cmp.Or(joined.ref.Name, ref.Name), ID: cmp.Or(joined.ref.ID, ref.ID)}
		index.Replace(i, joined.ref, perm.Ref{})
		joined.grants = append(joined.grants, grant)
	}
	slices.SortStableFunc(groups, func(a, b group) int {
		return cmp.Or(cmp.Compare(a.ref.Name, b.ref.Name), cmp.Compare(a.ref.ID, b.ref.ID))
	})
	return groups
}

func ofKind(grants []Grant, kinds ...Kind) []Grant {
	var matching []Grant
	for _, grant := range grants {
		if slices.Contains(kinds, grant.Kind) {
			matching = append(matching, grant)
		}
	}
	return matching
}

func unitedStrings(grants []Grant) []string {
	if len(grants) == 0 {
		return nil
	}
	lists := make([][]string, len(grants))
	for i, grant := range grants {
		lists[i] = grant.Strings()
	}
	return meaning.Unite(grants[0].Scope(), lists)
}
