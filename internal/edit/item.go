package edit

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Spot is one entry of a declaration: the company's list, a role, a workspace, a set or a team.
type Spot struct {
	Kind           desired.Kind
	Workspace, Ref perm.Ref
}

// Item is one thing that a file writes: a string at a spot, or, with no permission, the entry itself.
type Item struct {
	Spot
	Permission string
}

func SpotOf(grant desired.Grant) Spot { return Spot{grant.Kind, grant.Workspace, grant.Ref} }

func (s Spot) Grant(permissions ...string) desired.Grant {
	grant := desired.Grant{Kind: s.Kind, Workspace: s.Workspace, Ref: s.Ref}
	for _, permission := range permissions {
		grant.Permissions = append(grant.Permissions, desired.Permission{String: permission})
	}
	return grant
}

func (s Spot) Scope() perm.Scope { return s.Grant().Scope() }

func (s Spot) Same(other Spot) bool {
	return s.Kind == other.Kind && s.Workspace.Same(other.Workspace) && s.Ref.Same(other.Ref)
}

func (s Spot) ItsWorkspace() Spot { return Spot{Kind: desired.WorkspaceGrant, Workspace: s.Workspace} }

func (s Spot) InWorkspace() bool {
	return s.Kind != desired.CompanyGrant && s.Kind != desired.RoleGrant
}

// isContainer reports whether the spot is a role or a set, which grants by being there.
func (s Spot) isContainer() bool { return s.Kind == desired.RoleGrant || s.Kind == desired.SetGrant }

// IsSensitive counts every role and set, since the files cannot see into them.
func (i Item) IsSensitive() bool { return i.isContainer() || meaning.IsSensitive(i.Permission) }

func (i Item) String() string {
	if i.Permission == "" {
		return i.Grant().Label()
	}
	return i.Grant(i.Permission).Label()
}

// ItemsOf lists what counts towards the size of a grant: its strings, or the role or set.
func ItemsOf(grant desired.Grant) []Item {
	if SpotOf(grant).isContainer() {
		return []Item{{Spot: SpotOf(grant)}}
	}
	items := make([]Item, len(grant.Permissions))
	for i, permission := range grant.Permissions {
		items[i] = Item{SpotOf(grant), permission.String}
	}
	return items
}

var kindOrder = []desired.Kind{desired.CompanyGrant, desired.RoleGrant, desired.WorkspaceGrant, desired.SetGrant, desired.TeamGrant}

// WritingOrder is the order of a new file.
func WritingOrder(a, b Item) int {
	return cmp.Or(
		cmp.Compare(a.Workspace.Name, b.Workspace.Name), cmp.Compare(a.Workspace.ID, b.Workspace.ID),
		slices.Index(kindOrder, a.Kind)-slices.Index(kindOrder, b.Kind),
		cmp.Compare(a.Ref.Name, b.Ref.Name), cmp.Compare(a.Ref.ID, b.Ref.ID), cmp.Compare(a.Permission, b.Permission),
	)
}
