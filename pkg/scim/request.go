package scim

import (
	"encoding/json"
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Braze does not say whether PUT keeps a key that is left out, so these types
// send every list, as [] when it is empty.
type (
	userBody struct {
		Schemas     []string        `json:"schemas"`
		UserName    string          `json:"userName,omitempty"`
		Name        perm.Name       `json:"name"`
		Department  string          `json:"department"`
		Permissions permissionsBody `json:"permissions"`
	}
	permissionsBody struct {
		Company    []string        `json:"companyPermissions"`
		Roles      []perm.Role     `json:"roles"`
		Workspaces []workspaceBody `json:"appGroup"`
	}
	workspaceBody struct {
		Name        string     `json:"appGroupName,omitempty"`
		ID          string     `json:"appGroupId,omitempty"`
		Permissions []string   `json:"appGroupPermissions,omitzero"` // nil beside a set
		Sets        []perm.Set `json:"appGroupPermissionSets,omitempty"`
		Teams       []teamBody `json:"team"`
	}
	teamBody struct {
		Name        string   `json:"teamName,omitempty"`
		ID          string   `json:"teamId,omitempty"`
		Permissions []string `json:"teamPermissions"`
	}
)

// encodeUser builds a request body. userName is empty for a PUT, which cannot change it.
func encodeUser(userName string, user perm.User) ([]byte, error) {
	tree := permissionsBody{
		Company:    notNil(user.Permissions.Company),
		Roles:      []perm.Role{},
		Workspaces: []workspaceBody{},
	}
	for _, role := range user.Permissions.Roles {
		tree.Roles = append(tree.Roles, perm.Role{Name: nameUnlessID(role.Ref()), ID: role.ID})
	}
	for _, workspace := range user.Permissions.Workspaces {
		entry := workspaceBody{Name: nameUnlessID(workspace.Ref()), ID: workspace.ID, Teams: []teamBody{}}
		for _, set := range workspace.Sets {
			entry.Sets = append(entry.Sets, perm.Set{Name: nameUnlessID(set.Ref()), ID: set.ID})
		}
		if len(entry.Sets) == 0 {
			entry.Permissions = notNil(workspace.Permissions)
		}
		for _, team := range workspace.Teams {
			entry.Teams = append(entry.Teams, teamBody{
				Name:        nameUnlessID(team.Ref()),
				ID:          team.ID,
				Permissions: notNil(team.Permissions),
			})
		}
		tree.Workspaces = append(tree.Workspaces, entry)
	}
	return json.Marshal(userBody{
		Schemas:  []string{"urn:ietf:params:scim:schemas:core:2.0:User"},
		UserName: userName, Name: user.Name, Department: user.Department, Permissions: tree,
	})
}

func nameUnlessID(ref perm.Ref) string {
	if ref.ID != "" {
		return ""
	}
	return ref.Name
}

func notNil(list []string) []string { return append([]string{}, list...) }

func hasLegacyStrings(tree perm.Permissions) bool {
	has := func(scope perm.Scope, list []string) bool {
		return slices.ContainsFunc(list, func(s string) bool { return meaning.IsLegacy(scope, s) })
	}
	return slices.ContainsFunc(tree.Workspaces, func(w perm.Workspace) bool {
		return has(perm.WorkspaceScope, w.Permissions) ||
			slices.ContainsFunc(w.Teams, func(t perm.Team) bool { return has(perm.TeamScope, t.Permissions) })
	})
}
