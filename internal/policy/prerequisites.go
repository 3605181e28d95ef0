package policy

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// MissingPrerequisites warns, once for each pair, of a permission that is granted without one that Braze says it needs.
func MissingPrerequisites(config *desired.Config, company *access.Company, today perm.Date) diag.List {
	type gap struct {
		permission, needs, userName string
		pos                         diag.Pos
	}
	var gaps []gap
	for _, user := range config.Managed() {
		var held access.Effective
		givers := map[string]*meaning.Index{}
		for _, grant := range user.Grants {
			for _, permission := range grant.Permissions {
				for _, needs := range meaning.Prerequisites(permission.String) {
					if grant.Expires.Lapsed(today) ||
						slices.ContainsFunc(grant.Permissions, func(p desired.Permission) bool {
							return p.String == needs
						}) {
						continue
					}
					if held == nil {
						held = access.Of(user.GrantsOn(today), company)
					}
					if givers[needs] == nil {
						givers[needs] = mightGive(held, needs).IndexByPlace()
					}
					if !reaches(givers[needs], access.PlaceOf(company.Complete(grant))) {
						gaps = append(gaps, gap{permission.String, needs, user.UserName, permission.Pos})
					}
				}
			}
		}
	}
	var warnings diag.List
	for _, group := range english.Group(gaps, func(g gap) [2]string { return [2]string{g.permission, g.needs} }) {
		var names []string
		for _, g := range group {
			names = append(names, g.userName)
		}
		warnings = append(warnings, diag.Problem{
			Pos: group[0].pos, Code: "prerequisite",
			Message: fmt.Sprintf("Braze says that %s needs %s, which the files do not give %s", group[0].permission,
				group[0].needs, english.List(slices.Compact(names), 3)),
			Hint: `without it the permission may not work; add it with "scim-sync grant", ` +
				`or take the permission away with "scim-sync revoke"`,
		})
	}
	return warnings
}

func mightGive(e access.Effective, permission string) access.Effective {
	return e.Where(func(h access.Holding) bool {
		return h.Unseen || h.Permission == permission || h.Permission == perm.Admin
	})
}

// reaches reports whether anything is held at a place, in its workspace or in the company.
func reaches(byPlace *meaning.Index, at entity.Entity) bool {
	var none perm.Ref
	return byPlace.First(none, none) >= 0 || byPlace.First(at.Workspace, none) >= 0 ||
		byPlace.First(at.Workspace, at.Team()) >= 0
}
