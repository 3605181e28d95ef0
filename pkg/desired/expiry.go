package desired

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const warningDays = 14

// HasLapsed reports whether the user, or any of their grants, is past its expiry.
func (u User) HasLapsed(today perm.Date) bool {
	return !u.Absent && (u.Expires.Lapsed(today) || slices.ContainsFunc(u.Grants, func(g Grant) bool { return g.Expires.Lapsed(today) }))
}

// ExpiryWarnings names the access that ends within 14 days.
func (c *Config) ExpiryWarnings(today perm.Date) diag.List {
	last := today.AddDays(warningDays)
	var warnings diag.List
	for _, user := range c.Managed() {
		for _, grant := range user.Grants {
			if grant.Expires < today || grant.Expires > last {
				continue
			}
			pos, what := grant.Pos, "workspace "+grant.Workspace.String()
			switch {
			case grant.Expires == user.Expires:
				pos, what = user.Pos, "all access"
			case grant.Profile != "":
				pos, what = user.Pos, "access through profile "+grant.Profile
			case grant.Kind == RoleGrant:
				what = "role " + grant.Ref.String()
			case grant.Kind != WorkspaceGrant:
				continue
			}
			warnings = append(warnings, diag.Problem{
				Pos: pos, Code: "expiring",
				Message: fmt.Sprintf("%s loses %s when it expires after %s", user.UserName, what, grant.Expires),
				Hint:    "move the date if it is still needed",
			})
		}
	}
	return warnings.Sorted()
}
