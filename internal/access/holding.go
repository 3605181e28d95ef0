package access

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Where returns the holdings that keep accepts.
func (e Effective) Where(keep func(Holding) bool) Effective {
	var kept Effective
	for _, h := range e {
		if keep(h) {
			kept = append(kept, h)
		}
	}
	return kept
}

// In returns what applies in any of the workspaces, given by name or ID in any
// case. Company permissions apply in all. No workspaces means everywhere.
func (e Effective) In(workspaces ...string) Effective {
	if len(workspaces) == 0 {
		return e
	}
	return e.Where(func(h Holding) bool {
		return h.Place.Scope() == perm.CompanyScope && (h.Permission != "" || h.Unseen) ||
			slices.ContainsFunc(workspaces, func(selector string) bool { return Selects(selector, h.Place.Workspace) })
	})
}

// Selects reports whether a typed name or ID means a workspace.
func Selects(selector string, workspace perm.Ref) bool {
	return strings.EqualFold(spelling.FoldAccents(selector), spelling.FoldAccents(workspace.Name)) ||
		strings.EqualFold(selector, workspace.ID)
}

// IsCompanyAdmin reports whether the holding makes a company administrator.
func (h Holding) IsCompanyAdmin() bool {
	return h.Place.Scope() == perm.CompanyScope && h.Permission == perm.Admin
}

// IsSensitive reports whether the catalog marks the permission.
func (h Holding) IsSensitive() bool { return meaning.IsSensitive(h.Permission) }

// SamePath reports whether two holdings are one grant as Braze sees it.
func (h Holding) SamePath(other Holding) bool {
	return h.Permission == other.Permission && h.Place.Same(other.Place) && h.Role.Same(other.Role) &&
		h.Set.Same(other.Set)
}

// Container returns the innermost role or set that the holding lies in, as the dashboard defines it.
func (h Holding) Container() entity.Entity {
	if h.Set != (perm.Ref{}) {
		return entity.OfSet(h.Place.Workspace, h.Set).Definition()
	}
	return entity.OfRole(h.Role)
}

// Item returns what a file would write to give the holding: its role, else its set, else the permission itself.
func (h Holding) Item() Item {
	switch {
	case h.Role != (perm.Ref{}):
		return Item{Entity: entity.OfRole(h.Role)}
	case h.Set != (perm.Ref{}):
		return Item{Entity: entity.OfSet(h.Place.Workspace, h.Set)}
	}
	return Item{h.Place, h.Permission}
}

// Attribute gives each live holding the file, profile and expiry of every
// declared grant behind it. What no file declares keeps a zero Pos.
func (e Effective) Attribute(declared Effective) Effective {
	byPermission := map[string]Effective{}
	for _, h := range declared {
		byPermission[h.Permission] = append(byPermission[h.Permission], h)
	}
	byPlace := make(map[string]*meaning.Index, len(byPermission))
	for permission, holdings := range byPermission {
		byPlace[permission] = holdings.IndexByPlace()
	}
	attributed := make(Effective, 0, len(e))
	for _, h := range e {
		origins := byPermission[h.Permission].onPath(h, byPlace[h.Permission])
		if len(origins) == 0 {
			attributed = append(attributed, h)
		}
		for _, origin := range origins {
			h.Pos, h.Profile, h.Expires = origin.Pos, origin.Profile, origin.Expires
			attributed = append(attributed, h)
		}
	}
	return attributed
}

// onPath returns the holdings on the same path as h. byPlace is their indexByPlace.
func (e Effective) onPath(h Holding, byPlace *meaning.Index) Effective {
	if len(e) == 0 {
		return nil
	}
	var found Effective
	for _, at := range byPlace.Find(h.Place.Workspace, h.Place.Team()) {
		if h.SamePath(e[at]) {
			found = append(found, e[at])
		}
	}
	return found
}

// IsDeclared reports whether a file gives the holding.
func (h Holding) IsDeclared() bool { return h.Pos.File != "" }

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
	for _, step := range []struct{ noun, name string }{
		{"profile", s.Profile}, {"role", s.Role.String()}, {"permission set", s.Set.String()},
		{"legacy string", s.Legacy}, {"implied by", s.ImpliedBy},
	} {
		if step.name != "" {
			steps = append(steps, step.noun+" "+step.name)
		}
	}
	return steps
}

// Holding is one permission at one place, by one path. Permission is empty for
// an entry that lists none, and for a role or set that is Unseen.
type Holding struct {
	// Place is the company, a workspace or a team.
	Place      entity.Entity
	Permission string
	Source
	// Unseen marks a role or set whose contents no reply has shown.
	Unseen bool
}

// Effective is all that one user holds.
type Effective []Holding

// IndexByPlace finds holdings by the workspace and team of their place.
func (e Effective) IndexByPlace() *meaning.Index {
	return meaning.IndexOf(e, func(h Holding) (workspace, team perm.Ref) { return h.Place.Workspace, h.Place.Team() })
}
