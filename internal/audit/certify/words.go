package certify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// A row of Excel shows some 27 lines. What is cut is on the second sheet.
const (
	maxWords = 8
	maxLines = 5
	// maxProfileWords keeps what a profile allows to one short sentence.
	maxProfileWords = 4
)

const noPermissions = "no permissions"

// personAccess words what one person holds, as the dashboard does.
type personAccess struct {
	user      desired.User
	today     perm.Date
	held      access.Effective
	namesakes entity.Namesakes
}

func newPersonAccess(user desired.User, today perm.Date, company *access.Company) personAccess {
	a := personAccess{user: user, today: today, held: access.Of(user.GrantsOn(today), company)}
	for _, h := range a.held {
		a.namesakes.Add(h.Place)
	}
	return a
}

func (a personAccess) placeName(place entity.Entity) string {
	return a.namesakes.ToldApart(place).Path()
}

func dashboardName(scope perm.Scope, permission string) string {
	entry, _ := perm.Lookup(scope, permission)
	return cmp.Or(entry.DashboardName, permission)
}

// heldName names a holding, or the role or set that it lies in.
func heldName(h access.Holding) string {
	switch {
	case h.Permission != "":
		return dashboardName(h.Place.Scope(), h.Permission)
	case h.Role != perm.Ref{} || h.Set != perm.Ref{}:
		return h.Container().String()
	}
	return noPermissions
}

// until leaves out the date of the whole user, which has a column.
func (a personAccess) until(expires perm.Date) string {
	if expires == a.user.Expires {
		return ""
	}
	return " (until " + string(expires) + ")"
}

// distinctWords returns each holding's words once.
func distinctWords(held access.Effective, word func(access.Holding) string) []string {
	var words []string
	for _, same := range english.Group(held, word) {
		words = append(words, word(same[0]))
	}
	slices.Sort(words)
	return words
}

// linesByPlace gives a line to each place, or to several that have the same. A limit of zero cuts nothing.
func (a personAccess) linesByPlace(held access.Effective, word func(access.Holding) string, limit int) []string {
	type entry struct {
		place string
		words []string
	}
	var entries []entry
	for _, here := range english.Group(held, func(h access.Holding) entity.Entity { return h.Place }) {
		entries = append(entries, entry{a.placeName(here[0].Place), distinctWords(here, word)})
	}
	var lines []string
	for _, alike := range english.Group(entries, func(e entry) string { return joinWithLengths(e.words) }) {
		var places []string
		for _, e := range alike {
			places = append(places, e.place)
		}
		words := alike[0].words
		if limit > 0 && len(words) > limit+1 {
			words = append(words[:limit], fmt.Sprintf("and %d more (see %s)", len(words)-limit, detailsSheet))
		}
		lines = append(lines, strings.Join(places, "; ")+": "+strings.Join(words, ", "))
	}
	return lines
}

func (a personAccess) profiles() string {
	var lines []string
	for _, name := range audit.ProfilesOn(a.user, a.today) {
		var last []perm.Date
		for _, grant := range a.user.GrantsOn(a.today) {
			if grant.Profile == name {
				last = append(last, grant.Expires)
			}
		}
		lines = append(lines, name)
		if len(last) > 0 && !slices.Contains(last, "") {
			lines[len(lines)-1] += a.until(slices.Max(last))
		}
		if allows := a.allowedBy(name); allows != "" {
			lines = append(lines, allows)
		}
		for _, exception := range a.user.Exceptions {
			if exception.Profile == name {
				lines = append(lines, "- without "+a.exceptionText(exception))
			}
		}
	}
	return cmp.Or(strings.Join(lines, "\n"), "none")
}

// allowedBy says in a sentence what a profile gives this person, and names first what can do most.
func (a personAccess) allowedBy(profile string) string {
	held := a.held.Where(func(h access.Holding) bool { return h.Profile == profile && heldName(h) != noPermissions })
	if len(held) == 0 {
		return ""
	}
	places := english.List(distinctWords(held, func(h access.Holding) string { return a.placeName(h.Place) }),
		maxProfileWords)
	where := ", in " + places
	if len(a.linesByPlace(held, heldName, 0)) > 1 {
		where = ". Differs between " + places
	}
	slices.SortFunc(held, func(x, y access.Holding) int {
		return cmp.Or(cmp.Compare(powerOf(y), powerOf(x)), cmp.Compare(heldName(x), heldName(y)))
	})
	var words []string
	for _, same := range english.Group(held, heldName) {
		words = append(words, heldName(same[0]))
	}
	return "Allows " + english.List(words, maxProfileWords) + where + "."
}

// powerOf is higher for what a reviewer should hear of sooner. It goes by the verb of the dashboard's name.
func powerOf(h access.Holding) int {
	verb, _, _ := strings.Cut(heldName(h), " ")
	switch {
	case h.IsSensitive() || h.Permission == "":
		return 4
	case slices.Contains([]string{"Launch", "Send", "Publish", "Approve"}, verb):
		return 3
	case verb == "Edit" || verb == "Manage" || verb == "Delete":
		return 2
	case verb != "View":
		return 1
	}
	return 0
}

func (a personAccess) exceptionText(exception desired.Grant) string {
	if len(exception.Permissions) == 0 {
		return exception.Label()
	}
	words := exception.Strings()
	for i, word := range words {
		words[i] = dashboardName(exception.Scope(), word)
	}
	return english.List(words, maxWords) + " in " + a.placeName(access.PlaceOf(exception))
}

// extras shows a role or set by its name, since it goes as a whole.
func (a personAccess) extras() string {
	own := slices.DeleteFunc(a.user.GrantsOn(a.today), func(g desired.Grant) bool { return g.Profile != "" })
	lines := a.linesByPlace(access.Of(own, &access.Company{}), func(h access.Holding) string {
		return heldName(h) + a.until(h.Expires)
	}, maxWords)
	if more := len(lines) - maxLines; more > 1 {
		lines = append(lines[:maxLines], fmt.Sprintf("and more in other places (see %s)", detailsSheet))
	}
	return cmp.Or(strings.Join(lines, "\n"), "none")
}

// sensitive is never cut, and says "none" only if nothing could hide any.
func (a personAccess) sensitive() string {
	lines := a.linesByPlace(a.held.Where(access.Holding.IsSensitive), func(h access.Holding) string {
		if h.Profile == "" {
			return heldName(h) + " (extra)"
		}
		return heldName(h)
	}, 0)
	if unseen := distinctWords(a.held.Where(func(h access.Holding) bool { return h.Unseen }),
		func(h access.Holding) string { return h.Container().String() }); len(unseen) > 0 {
		lines = append(lines, "Not known for "+english.List(unseen, len(unseen))+": only Braze shows the contents")
	}
	return cmp.Or(strings.Join(lines, "\n"), "none")
}

// details has a row for each place, source and last day.
func (a personAccess) details() [][]string {
	type path struct {
		place entity.Entity
		from  access.Source
	}
	var rows [][]string
	for _, same := range english.Group(a.held, func(h access.Holding) path {
		return path{h.Place, access.Source{Profile: h.Profile, Role: h.Role, Set: h.Set, Expires: h.Expires}}
	}) {
		h, words := same[0], strings.Join(distinctWords(same, heldName), ", ")
		steps := access.Source{Profile: h.Profile, Role: h.Role, Set: h.Set}.Steps()
		if h.Profile == "" {
			steps = slices.Insert(steps, 0, "extra")
		}
		if h.Unseen {
			words = "not known: only Braze shows the contents"
		}
		rows = append(rows, []string{
			a.user.UserName, a.placeName(h.Place), strings.Join(steps, " > "), string(h.Expires), words,
		})
	}
	return rows
}
