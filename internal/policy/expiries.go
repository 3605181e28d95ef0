package policy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// LoosenedExpiries names the access that now ends later than it did, or never. One cause is one problem.
func LoosenedExpiries(before, after *desired.Config) diag.List {
	return redatings(before, after, redating.extends, func(r redating, what string) string {
		if r.to == "" {
			return fmt.Sprintf("the expiry %s on %s is removed", r.from, what)
		}
		return fmt.Sprintf("the expiry %s on %s is extended to %s", r.from, what, r.to)
	})
}

// EarlierExpiries names the access that has got a last day, or an earlier one. It leaves out what has lapsed, which
// a plan shows as a removal.
func EarlierExpiries(before, after *desired.Config, today perm.Date) diag.List {
	shortens := func(r redating) bool { return r.to != "" && !r.to.Lapsed(today) && (r.from == "" || r.to < r.from) }
	return redatings(before, after, shortens, func(r redating, what string) string {
		if r.from == "" {
			return fmt.Sprintf("the last day of %s is now %s; there was none", what, r.to)
		}
		return fmt.Sprintf("the last day of %s is now %s; it was %s", what, r.to, r.from)
	})
}

// wording makes a sentence of a pair of dates and the access that they are on.
type wording func(r redating, what string) string

// redatings words the changes of date that counts accepts, each once for all who share it.
func redatings(before, after *desired.Config, counts func(redating) bool, word wording) diag.List {
	earlier := access.ByAddress(before)
	type change struct {
		cause string
		user  desired.User
	}
	var all []change
	for _, user := range after.Managed() {
		if was, ok := earlier[address.Key(user.UserName)]; ok && !user.Absent && (HasExpiry(was) || HasExpiry(user)) {
			for _, cause := range redatedAccess(was, user, counts, word) {
				all = append(all, change{cause, user})
			}
		}
	}
	var found diag.List
	for _, group := range english.Group(all, func(c change) string { return c.cause }) {
		var names []string
		for _, c := range group {
			names = append(names, c.user.UserName)
		}
		found = append(found, diag.Problem{
			Pos: group[0].user.Pos, Code: "expiry", Message: english.List(names, 20) + ": " + group[0].cause,
		})
	}
	return found
}

// HasExpiry reports whether a user or any of their grants has a last day.
func HasExpiry(user desired.User) bool {
	isDated := func(grant desired.Grant) bool { return grant.Expires != "" }
	return user.Expires != "" || slices.ContainsFunc(user.Grants, isDated)
}

// redating is a last day and the one that replaces it. An empty date is never.
type redating struct{ from, to perm.Date }

func (r redating) extends() bool { return r.from != "" && (r.to == "" || r.to > r.from) }

// redatedAccess is redatings for one user, with a sentence for each pair of dates.
func redatedAccess(before, after desired.User, counts func(redating) bool, word wording) []string {
	byDates := map[redating][]string{}
	wholeUser := redating{before.Expires, after.Expires}
	if counts(wholeUser) {
		byDates[wholeUser] = nil
	}
	var sensitive, others []access.Held
	for _, redated := range access.Compare(before.Grants, after.Grants).Redated {
		if meaning.IsSensitive(redated.Permission) {
			sensitive = append(sensitive, redated)
		} else {
			others = append(others, redated)
		}
	}
	for _, redated := range slices.Concat(sensitive, others) {
		if r := (redating{redated.EarlierExpiry, redated.Expires()}); counts(r) {
			byDates[r] = append(byDates[r], redated.String())
		}
	}

	var causes []string
	inOrder := func(a, b redating) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) }
	for _, r := range slices.SortedFunc(maps.Keys(byDates), inOrder) {
		what := english.List(byDates[r], 5)
		if r == wholeUser {
			what = "all access"
		}
		causes = append(causes, word(r, what))
	}
	return causes
}
