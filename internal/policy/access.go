package policy

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Place is the company, a workspace or a team.
type Place struct {
	Scope     perm.Scope
	Workspace perm.Ref
	Team      perm.Ref
}

// Same reports whether two places are one.
func (p Place) Same(other Place) bool {
	return p.Scope == other.Scope && p.Workspace.Same(other.Workspace) && p.Team.Same(other.Team)
}

// String words the place for a message.
func (p Place) String() string {
	switch p.Scope {
	case perm.WorkspaceScope:
		return "workspace " + p.Workspace.String()
	case perm.TeamScope:
		return "team " + p.Team.String() + " of workspace " + p.Workspace.String()
	default:
		return "the company"
	}
}

// Source is the path by which something is held.
type Source struct {
	// Pos is zero for what only Braze shows.
	Pos     diag.Pos
	Profile string
	Role    perm.Ref
	Set     perm.Ref
	// Legacy is the legacy string that the permission is part of.
	Legacy string
	// ImpliedBy is the permission that this one comes with.
	ImpliedBy string
	Expires   perm.Date
}

// Steps lists what lies between the user and the permission, outermost first.
func (s Source) Steps() []string {
	var steps []string
	for _, step := range [][2]string{
		{"profile", s.Profile}, {"role", s.Role.String()}, {"permission set", s.Set.String()}, {"legacy string", s.Legacy}, {"implied by", s.ImpliedBy},
	} {
		if step[1] != "" {
			steps = append(steps, step[0]+" "+step[1])
		}
	}
	return steps
}

// Holding is one permission at one place, by one path. Permission is empty for
// an entry that lists none, and for a role or set that is Unseen.
type Holding struct {
	Place
	Permission string
	Source
	// Unseen marks a role or set whose contents no reply has shown.
	Unseen bool
}

// Effective is all that one user holds.
type Effective []Holding

// Of expands grants through roles, sets and legacy strings.
func Of(grants []desired.Grant, company *Company) Effective {
	size := 0
	for _, grant := range grants {
		size += max(1, len(grant.Permissions))
	}
	e := expander{company: company, held: slices.Grow(Effective(nil), size)}
	e.grants(grants, nil)
	return e.held
}

// Live expands an account's permissions as Braze has them.
func Live(tree perm.Permissions, company *Company) Effective {
	grants := []desired.Grant{{Kind: desired.CompanyGrant, Permissions: unplaced(tree.Company)}}
	for _, role := range tree.Roles {
		grants = append(grants, desired.Grant{Kind: desired.RoleGrant, Ref: role.Ref()})
	}
	return Of(append(grants, workspaceGrants(tree.Workspaces)...), company)
}

func workspaceGrants(workspaces []perm.Workspace) []desired.Grant {
	var grants []desired.Grant
	for _, w := range workspaces {
		grants = append(grants, desired.Grant{Kind: desired.WorkspaceGrant, Workspace: w.Ref(), Permissions: unplaced(meaning.BeyondSets(w))})
		for _, set := range w.Sets {
			grants = append(grants, desired.Grant{Kind: desired.SetGrant, Workspace: w.Ref(), Ref: set.Ref()})
		}
		for _, team := range w.Teams {
			grants = append(grants, desired.Grant{Kind: desired.TeamGrant, Workspace: w.Ref(), Ref: team.Ref(), Permissions: unplaced(team.Permissions)})
		}
	}
	return grants
}

func unplaced(list []string) []desired.Permission {
	permissions := make([]desired.Permission, len(list))
	for i, s := range list {
		permissions[i].String = s
	}
	return permissions
}

// PlaceOf returns where a grant's permissions apply. A role's place is the company.
func PlaceOf(grant desired.Grant) Place {
	switch grant.Kind {
	case desired.CompanyGrant, desired.RoleGrant:
		return Place{Scope: perm.CompanyScope}
	case desired.TeamGrant:
		return Place{Scope: perm.TeamScope, Workspace: grant.Workspace, Team: grant.Ref}
	default:
		return Place{Scope: perm.WorkspaceScope, Workspace: grant.Workspace}
	}
}

// IndexByPlace finds grants by the workspace and team of their place.
func IndexByPlace(grants []desired.Grant) *meaning.Index {
	return meaning.IndexOf(grants, func(grant desired.Grant) (workspace, team perm.Ref) {
		place := PlaceOf(grant)
		return place.Workspace, place.Team
	})
}

func (e Effective) indexByPlace() *meaning.Index {
	return meaning.IndexOf(e, func(h Holding) (workspace, team perm.Ref) { return h.Workspace, h.Team })
}

type expander struct {
	company *Company
	held    Effective
}

// grants expands a user's grants, or those inside a role, which all have the role's source.
func (e *expander) grants(grants []desired.Grant, role *Source) {
	grants = slices.Clone(grants)
	for i, grant := range grants {
		grants[i] = e.company.Complete(grant)
	}
	byPlace := IndexByPlace(grants)
	var beside []desired.Grant
	for _, grant := range grants {
		place := PlaceOf(grant)
		source := Source{Pos: grant.Pos, Profile: grant.Profile, Expires: grant.Expires}
		if role != nil {
			source = *role
		}
		switch grant.Kind {
		case desired.RoleGrant:
			source.Role = grant.Ref
			contents := e.company.Roles.Contents(grant.Ref)
			if len(contents) == 0 {
				e.held = append(e.held, Holding{Place: place, Source: source, Unseen: contents == nil})
			}
			e.grants(workspaceGrants(contents), &source)
		case desired.SetGrant:
			source.Set = grant.Ref
			contents := e.company.Sets.Contents(grant.Ref)
			if len(contents) == 0 {
				e.held = append(e.held, Holding{Place: place, Source: source, Unseen: contents == nil})
			}
			e.list(place, source, unplaced(contents), meaning.IsLegacyList(place.Scope, contents))
		default:
			beside = beside[:0]
			for _, at := range byPlace.Find(place.Workspace, place.Team) {
				beside = append(beside, grants[at])
			}
			hasSet := slices.ContainsFunc(beside, func(g desired.Grant) bool { return g.Kind == desired.SetGrant && PlaceOf(g).Same(place) })
			if len(grant.Permissions) == 0 && grant.Kind != desired.CompanyGrant && !hasSet {
				e.held = append(e.held, Holding{Place: place, Source: source})
			}
			e.list(place, source, grant.Permissions, len(grant.Permissions) > 0 && readsAsLegacy(grant, beside))
		}
	}
}

// readsAsLegacy looks at the list as written, and as Braze gets it once united with the others at its place.
func readsAsLegacy(grant desired.Grant, all []desired.Grant) bool {
	scope, place := grant.Scope(), PlaceOf(grant)
	if meaning.IsLegacyList(scope, grant.Strings()) {
		return true
	}
	var lists [][]string
	for _, other := range all {
		if other.Kind == grant.Kind && PlaceOf(other).Same(place) {
			lists = append(lists, other.Strings())
		}
	}
	return len(lists) > 1 && meaning.IsLegacyList(scope, slices.Concat(lists...)) && meaning.IsLegacyList(scope, meaning.Unite(scope, lists))
}

func (e *expander) list(place Place, source Source, permissions []desired.Permission, legacyList bool) {
	for _, permission := range permissions {
		if permission.Pos.File != "" {
			source.Pos = permission.Pos
		}
		for _, might := range meaning.Might(place.Scope, permission.String, legacyList) {
			source.Legacy = ""
			if written := strings.ToLower(permission.String); might != written {
				source.Legacy = written
			}
			e.held = append(e.held, Holding{Place: place, Permission: might, Source: source})
			if implied := meaning.Implied(place.Scope, might); implied != "" {
				h := Holding{Place: place, Permission: implied, Source: source}
				h.ImpliedBy = might
				e.held = append(e.held, h)
			}
		}
	}
}
