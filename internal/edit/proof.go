package edit

import (
	"maps"
	"reflect"
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// TurningPoints returns a day in each stretch of time between the expiries of some users.
func TurningPoints(users ...desired.User) []perm.Date {
	days := map[perm.Date]bool{"": true}
	for _, user := range users {
		for _, grant := range user.Grants {
			days[grant.Expires.AddDays(1)] = true
		}
	}
	return slices.Collect(maps.Keys(days))
}

// SameOnEveryDay demands, for any date, that Braze is sent the very same lists, and that the rules see the same.
func SameOnEveryDay(before, after desired.User) bool {
	if before.UserName != after.UserName || before.Name != after.Name || before.Department != after.Department ||
		before.Absent != after.Absent || before.Expires != after.Expires {
		return false
	}
	for _, day := range TurningPoints(before, after) {
		was, is := before.GrantsOn(day), after.GrantsOn(day)
		sentBefore, _ := desired.Unite(before.UserName, was)
		sentAfter, _ := desired.Unite(after.UserName, is)
		if !reflect.DeepEqual(normalised(sentBefore), normalised(sentAfter)) || !maps.Equal(legacyReadings(was), legacyReadings(is)) {
			return false
		}
	}
	return true
}

// normalised tells no empty list from a missing one.
func normalised(tree perm.Permissions) perm.Permissions {
	tree.Company = append([]string{}, tree.Company...)
	for i := range tree.Workspaces {
		w := &tree.Workspaces[i]
		w.Permissions = append([]string{}, w.Permissions...)
		for j := range w.Teams {
			w.Teams[j].Permissions = append([]string{}, w.Teams[j].Permissions...)
		}
	}
	return tree
}

// legacyReadings returns the strings that mean more because of the list that they stand in.
func legacyReadings(grants []desired.Grant) map[Item]bool {
	readings := map[Item]bool{}
	for _, grant := range grants {
		if meaning.IsLegacyList(grant.Scope(), grant.Strings()) {
			for _, it := range ItemsOf(grant) {
				if meaning.DependsOnList(it.Scope(), it.Permission) {
					readings[it] = true
				}
			}
		}
	}
	return readings
}
