// Package entity says what identifies a workspace, team, role or permission set, and how it is worded.
// Start at Entity.
package entity

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Kind is what an entity is. The values are those of desired.Kind.
type Kind string

// The kinds of entity.
const (
	Company   Kind = "company"
	Role      Kind = "role"
	Workspace Kind = "workspace"
	Set       Kind = "set"
	Team      Kind = "team"
)

// Noun is what the dashboard calls the kind.
func (k Kind) Noun() string {
	if k == Set {
		return "permission set"
	}
	return string(k)
}

// Keys are those under which Braze's API, and so the files, write an entity. One that a kind lacks is empty.
type Keys struct {
	// List holds the entries of the kind, and Permissions the strings of one entry.
	List, Name, ID, Permissions string
}

var keys = map[Kind]Keys{
	Company:   {Permissions: "companyPermissions"},
	Role:      {List: "roles", Name: "roleName", ID: "roleId"},
	Workspace: {List: "appGroup", Name: "appGroupName", ID: "appGroupId", Permissions: "appGroupPermissions"},
	Set:       {List: "appGroupPermissionSets", Name: "appGroupPermissionSetName", ID: "appGroupPermissionSetId"},
	Team:      {List: "team", Name: "teamName", ID: "teamId", Permissions: "teamPermissions"},
}

// Keys returns the keys of the kind.
func (k Kind) Keys() Keys { return keys[k] }

// Entity is something that a user can be given: the company's own permissions, a role, a workspace,
// or a permission set or team in a workspace.
//
// Compare two with Same. With ==, an entity given by name differs from the same one given by ID.
type Entity struct {
	Kind Kind
	// Workspace is empty for the company and for a role.
	Workspace perm.Ref
	// Ref is the role, set or team.
	Ref perm.Ref
}

// OfCompany returns the company.
func OfCompany() Entity { return Entity{Kind: Company} }

// OfRole returns a role.
func OfRole(role perm.Ref) Entity { return Entity{Kind: Role, Ref: role} }

// OfWorkspace returns a workspace.
func OfWorkspace(workspace perm.Ref) Entity { return Entity{Kind: Workspace, Workspace: workspace} }

// OfSet returns a permission set as it is given in a workspace.
func OfSet(workspace, set perm.Ref) Entity { return Entity{Kind: Set, Workspace: workspace, Ref: set} }

// OfTeam returns a team of a workspace.
func OfTeam(workspace, team perm.Ref) Entity {
	return Entity{Kind: Team, Workspace: workspace, Ref: team}
}

// Same reports whether two entities are one: by ID where both have one, and otherwise by name.
func (e Entity) Same(other Entity) bool {
	return e.Kind == other.Kind && e.Workspace.Same(other.Workspace) && e.Ref.Same(other.Ref)
}

// Own returns the entity's own name and ID, whatever its kind.
func (e Entity) Own() perm.Ref {
	if e.Kind == Workspace {
		return e.Workspace
	}
	return e.Ref
}

// WithOwn returns the entity under another name and ID.
func (e Entity) WithOwn(ref perm.Ref) Entity {
	if e.Kind == Workspace {
		e.Workspace = ref
	} else {
		e.Ref = ref
	}
	return e
}

// Team is empty unless the entity is a team.
func (e Entity) Team() perm.Ref {
	if e.Kind == Team {
		return e.Ref
	}
	return perm.Ref{}
}

// InWorkspace reports whether the entity is a workspace, or lies in one.
func (e Entity) InWorkspace() bool { return e.Kind == Workspace || e.Kind == Set || e.Kind == Team }

// ItsWorkspace returns the workspace that the entity is, or lies in.
func (e Entity) ItsWorkspace() Entity { return OfWorkspace(e.Workspace) }

// IsRoleOrSet reports whether the entity grants what the dashboard has put in it, and lists no strings of its own.
func (e Entity) IsRoleOrSet() bool { return e.Kind == Role || e.Kind == Set }

// Place returns where the entity applies: the company, a workspace or a team.
// That is its workspace for a set, and the company for a role, which can reach any workspace.
func (e Entity) Place() Entity {
	switch e.Kind {
	case Role:
		return OfCompany()
	case Set:
		return e.ItsWorkspace()
	default:
		return e
	}
}

// Scope is that of the entity's place.
func (e Entity) Scope() perm.Scope {
	switch e.Kind {
	case Workspace, Set:
		return perm.WorkspaceScope
	case Team:
		return perm.TeamScope
	default:
		return perm.CompanyScope
	}
}

// Definition returns the entity as the dashboard defines it. A set is defined once for all workspaces, so it
// loses its workspace. A team keeps it.
func (e Entity) Definition() Entity {
	if e.Kind == Set {
		e.Workspace = perm.Ref{}
	}
	return e
}

// String words the entity for a sentence, such as "team Lifecycle of workspace Production".
func (e Entity) String() string {
	own := e.Kind.Noun() + " " + e.Own().String()
	switch {
	case e.Kind == Company:
		return "the company"
	case e.Kind == Team:
		return own + " of " + e.ItsWorkspace().String()
	case e.Kind == Set && e.Workspace != perm.Ref{}:
		return own + " in " + e.ItsWorkspace().String()
	}
	return own
}

// Path words the entity's place where room is short, as in a table: "Production / Lifecycle".
func (e Entity) Path() string {
	switch {
	case e.Kind == Team:
		return e.Workspace.String() + " / " + e.Ref.String()
	case e.InWorkspace():
		return e.Workspace.String()
	}
	return "Company"
}

var kindOrder = []Kind{Company, Role, Workspace, Set, Team}

// Compare orders entities as a file lists them: the company, roles, then each workspace with its set and teams.
func Compare(a, b Entity) int {
	if order := compareRefs(a.Workspace, b.Workspace); order != 0 {
		return order
	}
	if a.Kind != b.Kind {
		return slices.Index(kindOrder, a.Kind) - slices.Index(kindOrder, b.Kind)
	}
	return compareRefs(a.Ref, b.Ref)
}

func compareRefs(a, b perm.Ref) int {
	return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID))
}
