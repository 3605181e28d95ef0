package access

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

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
	return Of(Flatten(tree).Grants(), company)
}

// PlaceOf returns where a grant applies: the company, a workspace or a team.
func PlaceOf(grant desired.Grant) entity.Entity { return EntityOf(grant).Place() }

// IndexByPlace finds grants by the workspace and team of their place.
func IndexByPlace(grants []desired.Grant) *meaning.Index {
	return meaning.IndexOf(grants, func(grant desired.Grant) (workspace, team perm.Ref) {
		place := PlaceOf(grant)
		return place.Workspace, place.Team()
	})
}

type expander struct {
	company *Company
	held    Effective
}

// grants expands a user's grants, or those inside a role, which all have the role's source.
func (e *expander) grants(grants []desired.Grant, role *Source) {
	grants = e.completed(grants)
	e.grantsAmong(grants, grants, role)
}

func (e *expander) completed(grants []desired.Grant) []desired.Grant {
	completed := make([]desired.Grant, len(grants))
	for i, grant := range grants {
		completed[i] = e.company.Complete(grant)
	}
	return completed
}

// grantsAmong expands some completed grants. all has them, and any others at their places.
func (e *expander) grantsAmong(grants, all []desired.Grant, role *Source) {
	byPlace := IndexByPlace(all)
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
			e.grants(Flatten(perm.Permissions{Workspaces: contents}).Grants(), &source)
		case desired.SetGrant:
			source.Set = grant.Ref
			contents := e.company.Sets.Contents(grant.Ref)
			if len(contents) == 0 {
				e.held = append(e.held, Holding{Place: place, Source: source, Unseen: contents == nil})
			}
			e.list(place, source, GrantOf(place, contents...).Permissions,
				meaning.IsLegacyList(place.Scope(), contents))
		default:
			beside = beside[:0]
			for _, at := range byPlace.Find(place.Workspace, place.Team()) {
				beside = append(beside, all[at])
			}
			hasSet := slices.ContainsFunc(beside, func(g desired.Grant) bool {
				return g.Kind == desired.SetGrant && PlaceOf(g).Same(place)
			})
			if len(grant.Permissions) == 0 && grant.Kind != desired.CompanyGrant && !hasSet {
				e.held = append(e.held, Holding{Place: place, Source: source})
			}
			e.list(place, source, grant.Permissions, len(grant.Permissions) > 0 && readsAsLegacy(grant, beside))
		}
	}
}

// readsAsLegacy reports whether a grant's list is a legacy one, in which some strings grant more. It may be so by
// itself, or only once it is united with the other lists at its place, as Braze gets it.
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
	return len(lists) > 1 && meaning.IsLegacyList(scope, slices.Concat(lists...)) &&
		meaning.IsLegacyList(scope, meaning.Unite(scope, lists))
}

func (e *expander) list(place entity.Entity, source Source, permissions []desired.Permission, legacyList bool) {
	for _, permission := range permissions {
		if permission.Pos.File != "" {
			source.Pos = permission.Pos
		}
		for _, might := range meaning.Might(place.Scope(), permission.String, legacyList) {
			source.Legacy = ""
			if written := strings.ToLower(permission.String); might != written {
				source.Legacy = written
			}
			e.held = append(e.held, Holding{Place: place, Permission: might, Source: source})
			if implied := meaning.Implied(place.Scope(), might); implied != "" {
				h := Holding{Place: place, Permission: implied, Source: source}
				h.ImpliedBy = might
				e.held = append(e.held, h)
			}
		}
	}
}
