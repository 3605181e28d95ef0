package sandbox

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// This file gives the awkward answers about workspaces and their permissions, where Behaviour asks for them.

func (c *Company) isSuspended(user perm.User) bool {
	return address.Matches(c.Suspended, user.UserName)
}

func (c *Company) isHidden(permission string) bool {
	return slices.Contains(c.Behaviour.HiddenPermissions, permission)
}

// guessWorkspaces renames the entries of a write that name no workspace exactly.
func (c *Company) guessWorkspaces(entries []perm.Workspace) {
	for i, entry := range entries {
		if _, err := find(c.Workspaces, entry.Ref(), "workspace"); err == nil {
			continue
		}
		alike := slices.IndexFunc(c.Workspaces, func(w perm.Workspace) bool {
			return strings.EqualFold(w.Name, entry.Name)
		})
		switch {
		case alike >= 0 && c.Behaviour.WorkspacesIgnoreCase:
			entries[i].Name = c.Workspaces[alike].Name
		case c.Behaviour.UnknownWorkspaceIsDefault:
			entries[i].Name, entries[i].ID = c.Workspaces[0].Name, c.Workspaces[0].ID
		}
	}
}

// keepWorkspaces adds to the tree of a PUT what outlives it of the old one.
func (c *Company) keepWorkspaces(tree *perm.Permissions, old perm.Permissions) {
	keepsUnlisted := c.Behaviour.PutKeepsWorkspaces ||
		len(tree.Workspaces) == 0 && c.Behaviour.NoWorkspaces == "ignored"
	for _, before := range old.Workspaces {
		i := c.indexOfWorkspace(tree.Workspaces, before.Ref())
		switch {
		case i < 0 && keepsUnlisted:
			tree.Workspaces = append(tree.Workspaces, before)
		case i >= 0 && c.Behaviour.PutKeepsHidden:
			for _, permission := range before.Permissions {
				if c.isHidden(permission) {
					tree.Workspaces[i].Permissions = append(tree.Workspaces[i].Permissions, permission)
				}
			}
		}
	}
}

// indexOfWorkspace finds an entry whether it, or ref, gives the name or the ID.
func (c *Company) indexOfWorkspace(entries []perm.Workspace, ref perm.Ref) int {
	workspace, _ := find(c.Workspaces, ref, "workspace") // only known workspaces are stored
	return slices.IndexFunc(entries, func(entry perm.Workspace) bool { return entry.Ref().Same(workspace.Ref()) })
}

// withRepeats returns the workspaces of an expanded tree, with what its roles and its admin bring.
func (c *Company) withRepeats(tree perm.Permissions) []perm.Workspace {
	entries := tree.Workspaces
	add := func(workspace perm.Workspace, permissions []string) {
		i := c.indexOfWorkspace(entries, workspace.Ref())
		if i < 0 {
			i = len(entries)
			entries = append(entries, perm.Workspace{Name: workspace.Name, ID: workspace.ID})
		}
		all := slices.Concat(entries[i].Permissions, permissions)
		entries[i].Permissions = slices.Compact(slices.Sorted(slices.Values(all)))
	}
	if c.Behaviour.RepeatRoleGrants {
		for _, role := range tree.Roles {
			for _, workspace := range role.Workspaces {
				add(workspace, workspace.Permissions)
				for _, set := range workspace.Sets {
					add(workspace, set.Permissions)
				}
			}
		}
	}
	if c.Behaviour.AdminShowsWorkspaces && tree.IsAdmin() {
		for _, workspace := range c.Workspaces {
			add(workspace, []string{perm.Admin})
		}
	}
	return entries
}
