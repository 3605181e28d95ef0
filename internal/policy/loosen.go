package policy

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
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

// LoosenedExpiries names the access that now ends later than it did, or never. One cause is one problem.
func LoosenedExpiries(before, after *desired.Config) diag.List {
	earlier := map[string]desired.User{}
	for _, user := range before.Users {
		earlier[address.Key(user.UserName)] = user
	}
	var causes []string
	affected := map[string][]desired.User{}
	for _, user := range after.Managed() {
		if was, ok := earlier[address.Key(user.UserName)]; ok && !user.Absent {
			for _, cause := range loosenedExpiries(was, user) {
				if affected[cause] = append(affected[cause], user); len(affected[cause]) == 1 {
					causes = append(causes, cause)
				}
			}
		}
	}
	var found diag.List
	for _, cause := range causes {
		var names []string
		for _, user := range affected[cause] {
			names = append(names, user.UserName)
		}
		found = append(found, diag.Problem{Pos: affected[cause][0].Pos, Code: "expiry", Message: english.List(names, 20) + ": " + cause})
	}
	return found
}

func loosenedExpiries(before, after desired.User) []string {
	type move struct{ from, to perm.Date }
	later := func(m move) bool { return m.from != "" && (m.to == "" || m.to > m.from) }
	type entry struct {
		move
		label string
	}
	moved, listed := map[move][]string{}, map[entry]bool{}
	whole := move{before.Expires, after.Expires}
	if later(whole) {
		moved[whole] = nil
	}
	was, is := lastDays(before), lastDays(after)
	byPlace := access.Effective(was.order).IndexByPlace()
	for _, h := range is.order {
		from, held := was.last[h]
		if !held { // a name in place of an ID, or the reverse, is the same grant
			if same := access.Effective(was.order).OnPath(h, byPlace); len(same) > 0 {
				from = was.last[same[0]]
			}
		}
		if m := (move{from, is.last[h]}); later(m) && !listed[entry{m, h.Item().String()}] {
			moved[m], listed[entry{m, h.Item().String()}] = append(moved[m], h.Item().String()), true
		}
	}
	var causes []string
	for _, m := range slices.SortedFunc(maps.Keys(moved), func(a, b move) int { return strings.Compare(string(a.from+a.to), string(b.from+b.to)) }) {
		what, how := english.List(moved[m], 5), "is removed"
		if m == whole {
			what = "all access"
		}
		if m.to != "" {
			how = "is extended to " + string(m.to)
		}
		causes = append(causes, fmt.Sprintf("the expiry %s on %s %s", m.from, what, how))
	}
	return causes
}

// lifetimes holds the last day of each thing that a user is ever given, by any path; "" is never.
type lifetimes struct {
	last map[access.Holding]perm.Date
	// order has the sensitive ones first.
	order []access.Holding
}

func lastDays(user desired.User) lifetimes {
	l := lifetimes{last: map[access.Holding]perm.Date{}}
	for _, h := range access.Of(user.Grants, &access.Company{}) {
		key := access.Holding{Place: h.Place, Permission: h.Permission, Source: access.Source{Role: h.Role, Set: h.Set}}
		switch last, seen := l.last[key]; {
		case !seen:
			l.last[key], l.order = h.Expires, append(l.order, key)
		case last != "" && (h.Expires == "" || h.Expires > last):
			l.last[key] = h.Expires
		}
	}
	plain := l.order
	l.order = slices.Concat(access.Effective(plain).Where(access.Holding.IsSensitive), access.Effective(plain).Where(func(h access.Holding) bool { return !h.IsSensitive() }))
	return l
}
