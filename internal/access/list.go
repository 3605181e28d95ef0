// Package access is the one model of what a person holds. It has two views:
//
//   - A List is access as it is written or sent to Braze: each entry with its strings. Start at Flatten.
//   - Effective is what that amounts to, through roles, sets and legacy strings. Start at Of.
//
// Plans, rules, edits and audits all ask it, so they cannot disagree.
package access

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Entry is an entity that a person has, with the strings listed under it. A role or a set lists none.
type Entry struct {
	entity.Entity
	Permissions []string
}

// List is a person's access as a flat list.
type List []Entry

// Flatten lists a tree in its own order: the company if it has strings, the roles, then each workspace followed by
// its sets and teams. It leaves out the contents of roles and sets, which only replies have.
func Flatten(tree perm.Permissions) List {
	list := make(List, 0, 1+len(tree.Roles)+len(tree.Workspaces))
	if len(tree.Company) > 0 {
		list = append(list, Entry{entity.OfCompany(), tree.Company})
	}
	for _, role := range tree.Roles {
		list = append(list, Entry{Entity: entity.OfRole(role.Ref())})
	}
	for _, workspace := range tree.Workspaces {
		list = append(list, Entry{entity.OfWorkspace(workspace.Ref()), meaning.BeyondSets(workspace)})
		for _, set := range workspace.Sets {
			list = append(list, Entry{Entity: entity.OfSet(workspace.Ref(), set.Ref())})
		}
		for _, team := range workspace.Teams {
			list = append(list, Entry{entity.OfTeam(workspace.Ref(), team.Ref()), team.Permissions})
		}
	}
	return list
}

// IsEmpty reports whether a workspace entry has no string, set or team, and so grants nothing.
func IsEmpty(workspace perm.Workspace) bool {
	return len(workspace.Permissions)+len(workspace.Sets)+len(workspace.Teams) == 0
}

// Sent returns what Braze is sent for some grants. Each entity stands once, and all of it is sorted.
func Sent(grants []desired.Grant) List {
	tree, _ := desired.Unite("", grants) // the loader has refused the conflicts
	return Flatten(tree)
}

// Under replaces the strings of each entry with what they grant by one of Braze's two tables for legacy strings.
func (l List) Under(revision perm.Revision) List {
	granted := make(List, len(l))
	for i, entry := range l {
		granted[i] = Entry{entry.Entity, meaning.Of(revision, entry.Scope(), entry.Permissions)}
	}
	return granted
}

// Equal reports whether two lists are word for word the same, in the same order.
func (l List) Equal(other List) bool {
	return slices.EqualFunc(l, other, func(a, b Entry) bool {
		return a.Entity == b.Entity && slices.Equal(a.Permissions, b.Permissions)
	})
}

// Grants returns the list as grants that no file declares.
func (l List) Grants() []desired.Grant {
	grants := make([]desired.Grant, len(l))
	for i, entry := range l {
		grants[i] = GrantOf(entry.Entity, entry.Permissions...)
	}
	return grants
}

// EntityOf returns what a grant or an exception is about.
func EntityOf(grant desired.Grant) entity.Entity {
	return entity.Entity{Kind: entity.Kind(grant.Kind), Workspace: grant.Workspace, Ref: grant.Ref}
}

// GrantOf is the reverse of EntityOf.
func GrantOf(e entity.Entity, permissions ...string) desired.Grant {
	grant := desired.Grant{Kind: desired.Kind(e.Kind), Workspace: e.Workspace, Ref: e.Ref}
	grant.Permissions = slices.Grow(grant.Permissions, len(permissions))
	for _, permission := range permissions {
		grant.Permissions = append(grant.Permissions, desired.Permission{String: permission})
	}
	return grant
}

// Item is the smallest piece of access: one string of an entry or, with no Permission, the entry itself.
type Item struct {
	entity.Entity
	Permission string
}

// ItemsOf lists the strings of a grant, or its role or set.
func ItemsOf(grant desired.Grant) []Item {
	e := EntityOf(grant)
	if e.IsRoleOrSet() {
		return []Item{{Entity: e}}
	}
	items := make([]Item, len(grant.Permissions))
	for i, permission := range grant.Permissions {
		items[i] = Item{e, permission.String}
	}
	return items
}

// MayBeSensitive counts every role and set, since the files cannot see into them.
func (i Item) MayBeSensitive() bool { return i.IsRoleOrSet() || meaning.IsSensitive(i.Permission) }

// String words the item, such as "view_pii in workspace Production" or "role Support".
func (i Item) String() string {
	if i.Permission == "" {
		return i.Entity.String()
	}
	return i.Permission + " in " + i.Entity.String()
}

// CompareItems orders items as a file lists them.
func CompareItems(a, b Item) int {
	return cmp.Or(entity.Compare(a.Entity, b.Entity), cmp.Compare(a.Permission, b.Permission))
}
