package desired

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const (
	warningDays  = 14
	maxLostNamed = 5
)

// HasLapsed reports whether the user, or any of their grants, is past its expiry.
func (u User) HasLapsed(today perm.Date) bool {
	return !u.Absent && (u.Expires.Lapsed(today) || slices.ContainsFunc(u.Grants, func(g Grant) bool {
		return g.Expires.Lapsed(today)
	}))
}

// ExpiryWarnings names the access that ends within 14 days.
func (c *Config) ExpiryWarnings(today perm.Date) diag.List {
	last := today.AddDays(warningDays)
	var warnings diag.List
	for _, user := range c.Managed() {
		var all *grantIndex
		var warned Grant // the grant of the last warning about a whole user or profile, which need not be said again
		for _, grant := range user.Grants {
			if grant.Expires < today || grant.Expires > last {
				continue
			}
			if grant.Expires == warned.Expires && grant.Profile == warned.Profile {
				continue
			}
			if all == nil {
				all = indexGrants(user.Grants)
			}
			pos := grant.Pos
			what := lostWith(grant, User{Grants: all.sameOrItsWorkspace(grant)}.GrantsOn(grant.Expires.AddDays(1)))
			switch {
			case grant.Expires == user.Expires:
				pos, what, warned = user.Pos, "all access", grant
			case what == "":
				continue
			case grant.Profile != "":
				pos, what, warned = user.Pos, "access through profile "+grant.Profile, grant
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

// lostWith words what a grant gives beyond those that outlast it. It is empty for
// nothing, and for a team or set that goes with its whole workspace.
func lostWith(grant Grant, outlasting []Grant) string {
	var kept []string
	stays, inWorkspace := false, false
	for _, other := range outlasting {
		if other.Workspace.Same(grant.Workspace) {
			inWorkspace = true
			if other.Kind == grant.Kind && other.Ref.Same(grant.Ref) {
				stays, kept = true, append(kept, meaning.Of(perm.LaterTable, other.Scope(), other.Strings())...)
			}
		}
	}
	if !inWorkspace && (grant.Kind == SetGrant || grant.Kind == TeamGrant) {
		return ""
	}
	place := Grant{Kind: grant.Kind, Workspace: grant.Workspace, Ref: grant.Ref}.Label()
	if !stays {
		return place
	}
	lost := slices.DeleteFunc(meaning.Of(perm.LaterTable, grant.Scope(), grant.Strings()), func(s string) bool {
		return slices.Contains(kept, s)
	})
	if len(lost) == 0 {
		return ""
	}
	return english.List(lost, maxLostNamed) + " in " + place
}
