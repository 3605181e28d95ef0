package review

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// A row of Excel shows some 27 lines. What is cut is on the second sheet.
const (
	certMaxWords = 8
	certMaxLines = 5
)

// certAccess words what one person holds, as the dashboard does.
type certAccess struct {
	user  desired.User
	today perm.Date
	held  policy.Effective
}

func certPermission(scope perm.Scope, permission string) string {
	entry, _ := perm.Lookup(scope, permission)
	return cmp.Or(entry.DashboardName, permission)
}

func certPlace(place policy.Place) string {
	if place.Scope == perm.TeamScope {
		return place.Workspace.String() + ", team " + place.Team.String()
	}
	return cmp.Or(place.Workspace.String(), "Company")
}

// certHeld names a holding, or the role or set that it lies in.
func certHeld(h policy.Holding) string {
	switch {
	case h.Permission != "":
		return certPermission(h.Scope, h.Permission)
	case h.Role != perm.Ref{} || h.Set != perm.Ref{}:
		return h.Container()
	}
	return "no permissions"
}

// until leaves out the date of the whole user, which has a column.
func (a certAccess) until(expires perm.Date) string {
	if expires == a.user.Expires {
		return ""
	}
	return " (until " + string(expires) + ")"
}

// certWords returns each holding's words once.
func certWords(held policy.Effective, word func(policy.Holding) string) []string {
	var words []string
	for _, same := range english.Group(held, word) {
		words = append(words, word(same[0]))
	}
	slices.Sort(words)
	return words
}

// certLines gives a line to each place, or to several that have the same. A limit of zero cuts nothing.
func certLines(held policy.Effective, word func(policy.Holding) string, limit int) []string {
	type entry struct {
		place string
		words []string
	}
	var entries []entry
	for _, here := range english.Group(held, func(h policy.Holding) policy.Place { return h.Place }) {
		entries = append(entries, entry{certPlace(here[0].Place), certWords(here, word)})
	}
	var lines []string
	for _, alike := range english.Group(entries, func(e entry) string { return certJoin(e.words) }) {
		var places []string
		for _, e := range alike {
			places = append(places, e.place)
		}
		words := alike[0].words
		if limit > 0 && len(words) > limit+1 {
			words = append(words[:limit], fmt.Sprintf("and %d more (see %s)", len(words)-limit, certDetailsSheet))
		}
		lines = append(lines, strings.Join(places, "; ")+": "+strings.Join(words, ", "))
	}
	return lines
}

func (a certAccess) profiles() string {
	shown := User{}
	shown.noteProfiles(a.user, a.today)
	var lines []string
	for _, name := range shown.Profiles {
		var last []perm.Date
		for _, grant := range a.user.GrantsOn(a.today) {
			if grant.Profile == name {
				last = append(last, grant.Expires)
			}
		}
		if lines = append(lines, name); len(last) > 0 && !slices.Contains(last, "") {
			lines[len(lines)-1] += a.until(slices.Max(last))
		}
		for _, exception := range a.user.Exceptions {
			if exception.Profile == name {
				lines = append(lines, "- without "+certException(exception))
			}
		}
	}
	return cmp.Or(strings.Join(lines, "\n"), "none")
}

func certException(exception desired.Grant) string {
	if len(exception.Permissions) == 0 {
		return exception.Label()
	}
	words := exception.Strings()
	for i, word := range words {
		words[i] = certPermission(exception.Scope(), word)
	}
	return strings.Join(words, ", ") + " in " + certPlace(policy.PlaceOf(exception))
}

// extras shows a role or set by its name, since it goes as a whole.
func (a certAccess) extras() string {
	own := slices.DeleteFunc(a.user.GrantsOn(a.today), func(g desired.Grant) bool { return g.Profile != "" })
	lines := certLines(policy.Of(own, &policy.Company{}), func(h policy.Holding) string { return certHeld(h) + a.until(h.Expires) }, certMaxWords)
	if more := len(lines) - certMaxLines; more > 1 {
		lines = append(lines[:certMaxLines], fmt.Sprintf("and more in other places (see %s)", certDetailsSheet))
	}
	return cmp.Or(strings.Join(lines, "\n"), "none")
}

// sensitive is never cut, and says "none" only if nothing could hide any.
func (a certAccess) sensitive() string {
	lines := certLines(a.held.Where(policy.Holding.IsSensitive), func(h policy.Holding) string {
		if h.Profile == "" {
			return certHeld(h) + " (extra)"
		}
		return certHeld(h)
	}, 0)
	if unseen := certWords(a.held.Where(func(h policy.Holding) bool { return h.Unseen }), policy.Holding.Container); len(unseen) > 0 {
		lines = append(lines, "Not known for "+english.List(unseen, len(unseen))+": only Braze shows the contents")
	}
	return cmp.Or(strings.Join(lines, "\n"), "none")
}

// details has a row for each place, source and last day.
func (a certAccess) details() [][]string {
	type path struct {
		place policy.Place
		from  policy.Source
	}
	var rows [][]string
	for _, same := range english.Group(a.held, func(h policy.Holding) path {
		return path{h.Place, policy.Source{Profile: h.Profile, Role: h.Role, Set: h.Set, Expires: h.Expires}}
	}) {
		h, words := same[0], strings.Join(certWords(same, certHeld), ", ")
		steps := policy.Source{Profile: h.Profile, Role: h.Role, Set: h.Set}.Steps()
		if h.Profile == "" {
			steps = slices.Insert(steps, 0, "extra")
		}
		if h.Unseen {
			words = "not known: only Braze shows the contents"
		}
		rows = append(rows, []string{a.user.UserName, certPlace(h.Place), strings.Join(steps, " > "), string(h.Expires), words})
	}
	return rows
}
