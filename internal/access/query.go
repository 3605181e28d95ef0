package access

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/meaning"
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
	return h.Place.Scope() == perm.CompanyScope || slices.Contains(q.scopes, perm.TeamScope) ||
		h.Place.Scope() == perm.WorkspaceScope && slices.Contains(q.scopes, perm.WorkspaceScope)
}

// CouldHideInRoles reports whether a role or set could contain the permission. They hold no company permissions.
func (q Query) CouldHideInRoles() bool {
	return slices.ContainsFunc(q.scopes, func(scope perm.Scope) bool { return scope != perm.CompanyScope })
}
