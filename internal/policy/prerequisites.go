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
	type gap struct{ permission, needs string }
	var gaps []gap
	firstAt, userNames := map[gap]diag.Pos{}, map[gap][]string{}
	sieves := map[string]*access.Sieve{}
	for _, user := range config.Managed() {
		givers := map[string]*meaning.Index{}
		for _, grant := range user.Grants {
			for _, permission := range grant.Permissions {
				for _, needs := range meaning.Prerequisites(permission.String) {
					isNeeded := func(p desired.Permission) bool { return p.String == needs }
					if grant.Expires.Lapsed(today) || slices.ContainsFunc(grant.Permissions, isNeeded) {
						continue
					}
					g := gap{permission.String, needs}
					names := userNames[g]
					if len(names) > 0 && names[len(names)-1] == user.UserName {
						continue
					}
					if sieves[needs] == nil {
						sieves[needs] = access.NewSieve(company, []string{needs})
					}
					if givers[needs] == nil {
						givers[needs] = mightGive(sieves[needs].Of(user, today), needs).IndexByPlace()
					}
					if reaches(givers[needs], access.PlaceOf(company.Complete(grant))) {
						continue
					}
					if len(names) == 0 {
						gaps, firstAt[g] = append(gaps, g), permission.Pos
					}
					userNames[g] = append(names, user.UserName)
				}
			}
		}
	}
	var warnings diag.List
	for _, g := range gaps {
		warnings = append(warnings, diag.Problem{
			Pos: firstAt[g], Code: "prerequisite",
			Message: fmt.Sprintf("Braze says that %s needs %s, which the files do not give %s", g.permission,
				g.needs, english.List(userNames[g], 3)),
			Hint: `without it the permission may not work; add it with "scim-sync grant", ` +
				`or take the permission away with "scim-sync revoke"`,
		})
	}
	return warnings
}

// mightGive keeps the holdings that might give a permission. It overwrites e.
func mightGive(e access.Effective, permission string) access.Effective {
	return slices.DeleteFunc(e, func(h access.Holding) bool {
		return !h.Unseen && h.Permission != permission && h.Permission != perm.Admin
	})
}

// reaches reports whether anything is held at a place, in its workspace or in the company.
func reaches(byPlace *meaning.Index, at entity.Entity) bool {
	var none perm.Ref
	return byPlace.First(none, none) >= 0 || byPlace.First(at.Workspace, none) >= 0 ||
		byPlace.First(at.Workspace, at.Team()) >= 0
}
