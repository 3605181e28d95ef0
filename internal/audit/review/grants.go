package review

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// grantsOf joins the holdings of one permission at one place.
func grantsOf(held access.Effective, query *access.Query) []audit.Grant {
	grants := make([]audit.Grant, len(held))
	for i, h := range held {
		grant, source := audit.GrantOf(h), audit.SourceOf(h)
		if query != nil && query.Permission != h.Permission {
			source.Through, grant.Permission = h.Permission, query.Permission
			grant.Sensitive = meaning.IsSensitive(query.Permission)
		}
		grant.Sources = []audit.Source{source}
		grants[i] = grant
	}
	order := func(a, b audit.Grant) int {
		return cmp.Or(cmp.Compare(a.Workspace, b.Workspace), cmp.Compare(a.Team, b.Team), cmp.Compare(a.Label(), b.Label()))
	}
	slices.SortStableFunc(grants, order)
	joined := []audit.Grant{}
	for _, grant := range grants {
		if len(joined) == 0 || order(joined[len(joined)-1], grant) != 0 {
			joined = append(joined, grant)
		} else if last := &joined[len(joined)-1]; !slices.Contains(last.Sources, grant.Sources[0]) {
			last.Sources = append(last.Sources, grant.Sources[0])
		}
	}
	// An entry with no permissions says nothing once its place has others.
	filled := map[[2]string]bool{}
	for _, grant := range joined {
		if grant.Permission != "" || grant.Unseen {
			filled[[2]string{grant.Workspace, grant.Team}], filled[[2]string{grant.Workspace, ""}] = true, true
		}
	}
	return slices.DeleteFunc(joined, func(g audit.Grant) bool {
		return g.Permission == "" && !g.Unseen && g.Scope != perm.CompanyScope && filled[[2]string{g.Workspace, g.Team}]
	})
}
