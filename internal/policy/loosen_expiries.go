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
	earlier := map[string]desired.User{}
	for _, user := range before.Users {
		earlier[address.Key(user.UserName)] = user
	}
	type loosening struct {
		cause string
		user  desired.User
	}
	var all []loosening
	for _, user := range after.Managed() {
		if was, ok := earlier[address.Key(user.UserName)]; ok && !user.Absent {
			for _, cause := range extendedAccess(was, user) {
				all = append(all, loosening{cause, user})
			}
		}
	}
	var found diag.List
	for _, group := range english.Group(all, func(l loosening) string { return l.cause }) {
		var names []string
		for _, l := range group {
			names = append(names, l.user.UserName)
		}
		found = append(found, diag.Problem{
			Pos: group[0].user.Pos, Code: "expiry", Message: english.List(names, 20) + ": " + group[0].cause,
		})
	}
	return found
}

// redating is a last day and the one that replaces it. An empty date is never.
type redating struct{ from, to perm.Date }

func (r redating) extends() bool { return r.from != "" && (r.to == "" || r.to > r.from) }

// extendedAccess words what one user now holds for longer, with a sentence for each pair of dates.
func extendedAccess(before, after desired.User) []string {
	extended := map[redating][]string{}
	wholeUser := redating{before.Expires, after.Expires}
	if wholeUser.extends() {
		extended[wholeUser] = nil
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
		if r := (redating{redated.EarlierExpiry, redated.Expires()}); r.extends() {
			extended[r] = append(extended[r], redated.String())
		}
	}

	var causes []string
	inOrder := func(a, b redating) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) }
	for _, r := range slices.SortedFunc(maps.Keys(extended), inOrder) {
		what, how := english.List(extended[r], 5), "is removed"
		if r == wholeUser {
			what = "all access"
		}
		if r.to != "" {
			how = "is extended to " + string(r.to)
		}
		causes = append(causes, fmt.Sprintf("the expiry %s on %s %s", r.from, what, how))
	}
	return causes
}
