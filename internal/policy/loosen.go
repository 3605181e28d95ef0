package policy

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// LoosenedSettings words each way in which the settings now allow more than they did.
func LoosenedSettings(before, after desired.Settings) []string {
	var found []string
	note := func(format string, items []string) {
		if len(items) > 0 {
			found = append(found, fmt.Sprintf(format, english.List(items, 20)))
		}
	}
	if after.MaxDeletes > before.MaxDeletes {
		found = append(found, fmt.Sprintf("maxDeletes rises from %d to %d", before.MaxDeletes, after.MaxDeletes))
	}
	note("protect no longer lists %s", onlyIn(before.Protect, after.Protect))
	note("ignore now lists %s, so their access goes unchecked", onlyIn(after.Ignore, before.Ignore))
	note("ignore no longer lists %s, so their accounts can be changed or deleted", onlyIn(before.Ignore, after.Ignore))
	switch {
	case len(before.AllowedDomains) == 0:
	case len(after.AllowedDomains) == 0:
		found = append(found, "allowedDomains is removed, so any domain is allowed")
	default:
		note("allowedDomains now lists %s", onlyIn(after.AllowedDomains, before.AllowedDomains))
	}
	for _, rule := range before.Rules {
		i := slices.IndexFunc(after.Rules, func(now desired.Rule) bool { return now.Name == rule.Name })
		switch {
		case slices.ContainsFunc(after.Rules, func(now desired.Rule) bool { return sameChecks(rule, now) }):
		case i < 0:
			found = append(found, fmt.Sprintf("rule %q is removed", rule.Name))
		default:
			for _, how := range loosenedRule(rule, after.Rules[i]) {
				found = append(found, fmt.Sprintf("rule %q %s", rule.Name, how))
			}
		}
	}
	return found
}

func sameChecks(a, b desired.Rule) bool {
	a.Pos, a.Name = b.Pos, b.Name
	return reflect.DeepEqual(a, b)
}

func loosenedRule(before, after desired.Rule) []string {
	var found []string
	note := func(how string, items []string) {
		if len(items) > 0 {
			found = append(found, how+" "+english.List(items, 20))
		}
	}
	for _, selector := range []struct {
		noun          string
		before, after []string
	}{{"departments", before.Departments, after.Departments}, {"workspaces", before.Workspaces, after.Workspaces}} {
		if len(selector.before) == 0 {
			note("now covers only the "+selector.noun, selector.after)
		} else if len(selector.after) > 0 {
			note("no longer covers the "+selector.noun, onlyIn(selector.before, selector.after))
		}
	}
	note("now excepts", onlyIn(after.Except, before.Except))
	note("no longer forbids", onlyIn(before.Forbid, after.Forbid))
	// The longer the list, the fewer hold all of it.
	if len(after.ForbidTogether) == 0 || len(onlyIn(after.ForbidTogether, before.ForbidTogether)) > 0 {
		note("no longer forbids holding both", before.ForbidTogether)
	}
	switch was, is := before.Limit, after.Limit; {
	case was == nil:
	case is == nil || is.Permission != was.Permission:
		found = append(found, "no longer limits "+was.Permission)
	case is.Users > was.Users:
		found = append(found, fmt.Sprintf("raises the limit on %s from %d to %d", was.Permission, was.Users, is.Users))
	}
	switch was, is := before.ExpireWithinDays, after.ExpireWithinDays; {
	case was > 0 && is == 0:
		found = append(found, "no longer demands an expiry")
	case was > 0 && is > was:
		found = append(found, fmt.Sprintf("raises expireWithinDays from %d to %d", was, is))
	}
	return found
}

func onlyIn(list, other []string) []string {
	present := make(map[string]bool, len(other))
	for _, item := range other {
		present[address.Key(item)] = true
	}
	return slices.DeleteFunc(slices.Clone(list), func(item string) bool { return present[address.Key(item)] })
}
