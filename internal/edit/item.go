package edit

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// spot is one entry of a declaration: the company's list, a role, a workspace, a set or a team.
type spot struct {
	kind           desired.Kind
	workspace, ref perm.Ref
}

// item is one thing that a file writes: a string at a spot, or, with no permission, the entry itself.
type item struct {
	spot
	permission string
}

func spotOf(grant desired.Grant) spot { return spot{grant.Kind, grant.Workspace, grant.Ref} }

func (s spot) grant(permissions ...string) desired.Grant {
	grant := desired.Grant{Kind: s.kind, Workspace: s.workspace, Ref: s.ref}
	for _, permission := range permissions {
		grant.Permissions = append(grant.Permissions, desired.Permission{String: permission})
	}
	return grant
}

func (s spot) scope() perm.Scope { return s.grant().Scope() }

func (s spot) same(other spot) bool {
	return s.kind == other.kind && s.workspace.Same(other.workspace) && s.ref.Same(other.ref)
}

func (s spot) itsWorkspace() spot { return spot{kind: desired.WorkspaceGrant, workspace: s.workspace} }

func (s spot) inWorkspace() bool {
	return s.kind != desired.CompanyGrant && s.kind != desired.RoleGrant
}

// isContainer reports whether the spot is a role or a set, which grants by being there.
func (s spot) isContainer() bool { return s.kind == desired.RoleGrant || s.kind == desired.SetGrant }

// isSensitive counts every role and set, since the files cannot see into them.
func (i item) isSensitive() bool { return i.isContainer() || meaning.IsSensitive(i.permission) }

func (i item) String() string {
	if i.permission == "" {
		return i.grant().Label()
	}
	return i.grant(i.permission).Label()
}

// itemsOf lists what counts towards the size of a grant: its strings, or the role or set.
func itemsOf(grant desired.Grant) []item {
	if spotOf(grant).isContainer() {
		return []item{{spot: spotOf(grant)}}
	}
	items := make([]item, len(grant.Permissions))
	for i, permission := range grant.Permissions {
		items[i] = item{spotOf(grant), permission.String}
	}
	return items
}

var kindOrder = []desired.Kind{desired.CompanyGrant, desired.RoleGrant, desired.WorkspaceGrant, desired.SetGrant, desired.TeamGrant}

// writingOrder is the order of a new file.
func writingOrder(a, b item) int {
	return cmp.Or(
		cmp.Compare(a.workspace.Name, b.workspace.Name), cmp.Compare(a.workspace.ID, b.workspace.ID),
		slices.Index(kindOrder, a.kind)-slices.Index(kindOrder, b.kind),
		cmp.Compare(a.ref.Name, b.ref.Name), cmp.Compare(a.ref.ID, b.ref.ID), cmp.Compare(a.permission, b.permission),
	)
}
