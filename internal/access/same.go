package access

import (
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// SameGrant reports whether two grants are written alike and end on the same day, wherever they are written.
func SameGrant(a, b desired.Grant) bool {
	sameString := func(p, q desired.Permission) bool { return p.String == q.String }
	return EntityOf(a) == EntityOf(b) && a.Expires == b.Expires &&
		slices.EqualFunc(a.Permissions, b.Permissions, sameString)
}

// Unchanged reports whether a user is the same before and after an edit, today and on any later day: Braze is sent
// the very same lists, and the rules see the same.
func Unchanged(before, after desired.User) bool {
	return unchangedBy(before, after, func(was, is []desired.Grant) bool {
		return Sent(was).Equal(Sent(is)) && maps.Equal(widenedByTheirList(was), widenedByTheirList(is))
	})
}

// UnchangedInMeaning is Unchanged for an edit that may write the same access in other strings, by one of Braze's
// two tables for legacy strings.
func UnchangedInMeaning(before, after desired.User, revision perm.Revision) bool {
	return unchangedBy(before, after, func(was, is []desired.Grant) bool {
		return Sent(was).Under(revision).Equal(Sent(is).Under(revision))
	})
}

func unchangedBy(before, after desired.User, same func(was, is []desired.Grant) bool) bool {
	if before.UserName != after.UserName || before.Name != after.Name || before.Department != after.Department ||
		before.Absent != after.Absent || before.Expires != after.Expires {
		return false
	}
	for _, day := range DaysOfChange(before, after) {
		if !same(before.GrantsOn(day), after.GrantsOn(day)) {
			return false
		}
	}
	return true
}

// DaysOfChange returns the day after each expiry of some users, in order. Access is constant between them.
// The first is the empty date, on which nothing has lapsed.
func DaysOfChange(users ...desired.User) []perm.Date {
	days := map[perm.Date]bool{"": true}
	for _, user := range users {
		for _, grant := range user.Grants {
			days[grant.Expires.AddDays(1)] = true
		}
	}
	return slices.Sorted(maps.Keys(days))
}

// widenedByTheirList returns the strings that grant more because they stand among legacy strings.
func widenedByTheirList(grants []desired.Grant) map[Item]bool {
	widened := map[Item]bool{}
	for _, grant := range grants {
		if !meaning.IsLegacyList(grant.Scope(), grant.Strings()) {
			continue
		}
		for _, item := range ItemsOf(grant) {
			if meaning.DependsOnList(item.Scope(), item.Permission) {
				widened[item] = true
			}
		}
	}
	return widened
}
