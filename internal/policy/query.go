package policy

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Query asks who might hold one permission.
type Query struct {
	Permission string
	// answers are the strings that count as holding it.
	answers []string
	// scopes are where the permission exists.
	scopes []perm.Scope
}

// NewQuery prepares a query. A legacy string stands for every string of its
// row too, so that a rule written with one still fires after a migration.
func NewQuery(permission string, extra map[perm.Scope][]string) Query {
	q := Query{Permission: strings.ToLower(permission)}
	q.answers = meaning.StandsFor(permission)
	for _, scope := range meaning.Scopes() {
		if slices.ContainsFunc(q.answers, func(s string) bool { _, ok := meaning.Find(extra, s, scope); return ok }) {
			q.scopes = append(q.scopes, scope)
		}
	}
	return q
}

// Matches reports whether a holding gives the permission: as itself, or as
// admin, which holds everything at and below its scope.
func (q Query) Matches(h Holding) bool {
	if h.Permission != perm.Admin {
		return h.Permission != "" && slices.Contains(q.answers, h.Permission)
	}
	return h.Scope == perm.CompanyScope || slices.Contains(q.scopes, perm.TeamScope) ||
		h.Scope == perm.WorkspaceScope && slices.Contains(q.scopes, perm.WorkspaceScope)
}

// CouldHideInRoles reports whether a role or set could contain the permission. They hold no company permissions.
func (q Query) CouldHideInRoles() bool {
	return slices.ContainsFunc(q.scopes, func(scope perm.Scope) bool { return scope != perm.CompanyScope })
}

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
		return h.Scope == perm.CompanyScope && (h.Permission != "" || h.Unseen) ||
			slices.ContainsFunc(workspaces, func(selector string) bool { return Selects(selector, h.Workspace) })
	})
}

// Selects reports whether a typed name or ID means a workspace.
func Selects(selector string, workspace perm.Ref) bool {
	return strings.EqualFold(spelling.FoldAccents(selector), spelling.FoldAccents(workspace.Name)) || strings.EqualFold(selector, workspace.ID)
}

// IsCompanyAdmin reports whether the holding makes a company administrator.
func (h Holding) IsCompanyAdmin() bool {
	return h.Scope == perm.CompanyScope && h.Permission == perm.Admin
}

// IsSensitive reports whether the catalog marks the permission.
func (h Holding) IsSensitive() bool { return meaning.IsSensitive(h.Permission) }

// SamePath reports whether two holdings are one grant as Braze sees it.
func (h Holding) SamePath(other Holding) bool {
	return h.Permission == other.Permission && h.Same(other.Place) && h.Role.Same(other.Role) && h.Set.Same(other.Set)
}

// Container names the innermost role or set of the holding.
func (h Holding) Container() string {
	if h.Set != (perm.Ref{}) {
		return "permission set " + h.Set.String()
	}
	return "role " + h.Role.String()
}

// Label names what is held, and where.
func (h Holding) Label() string {
	place := h.String()
	switch {
	case h.Role != (perm.Ref{}):
		return "role " + h.Role.String()
	case h.Set != (perm.Ref{}):
		return h.Container() + " in " + place
	case h.Permission == "":
		return place
	}
	return h.Permission + " in " + place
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
		byPlace[permission] = holdings.indexByPlace()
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
	for _, at := range byPlace.Find(h.Workspace, h.Team) {
		if h.SamePath(e[at]) {
			found = append(found, e[at])
		}
	}
	return found
}

// IsDeclared reports whether a file gives the holding.
func (h Holding) IsDeclared() bool { return h.Pos.File != "" }
