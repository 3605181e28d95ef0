package plan

import (
	"cmp"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// spareWorkspace picks the workspace to list, empty, if Braze demands one. It prefers one that the user is in anyway,
// through a role, and then one that surely exists. It is nil if no reply or file names any.
func (b *builder) spareWorkspace(roles []perm.Role) *perm.Workspace {
	var known []perm.Ref
	for _, role := range roles {
		for _, workspace := range b.company.Roles.Contents(role.Ref()) {
			known = append(known, workspace.Ref())
		}
	}
	if len(known) == 0 {
		known = b.company.Workspaces.Refs()
	}
	if len(known) == 0 {
		known = b.workspacesInFiles()
	}
	if len(known) == 0 {
		return nil
	}
	first := slices.MinFunc(known, func(x, y perm.Ref) int {
		return cmp.Or(cmp.Compare(x.String(), y.String()), cmp.Compare(x.ID, y.ID))
	})
	return &perm.Workspace{Name: first.Name, ID: first.ID}
}

// findWorkspacesInFiles lists the workspaces that the files give anyone today.
func (b *builder) findWorkspacesInFiles() []perm.Ref {
	found := map[perm.Ref]bool{}
	for _, user := range b.Desired.Managed() {
		for _, grant := range user.GrantsOn(b.Today) {
			found[grant.Workspace] = true
		}
	}
	delete(found, perm.Ref{}) // that of a role or a company permission
	return slices.Collect(maps.Keys(found))
}
