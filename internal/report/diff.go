package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

var opMarks = map[plan.Op]string{plan.Add: "+", plan.Remove: "-"}

const maxSharedLine = 100

// unsureLabel marks a difference that holds by only one of Braze's two tables for legacy strings.
const unsureLabel = "unsure (legacy)"

// unsureNote explains that label.
func unsureNote() []line {
	return []line{
		{text: unsureLabel + ": Braze has published two versions of what legacy strings such as basic_access grant,"},
		{text: "and does not say which one a company has. So each of these changes may or may not happen."},
		{},
	}
}

func hasUnsure(differences []plan.Difference) bool {
	return slices.ContainsFunc(differences, func(d plan.Difference) bool { return d.OnlyBy != "" })
}

func detailText(d plan.Difference) string {
	from, to := d.From, d.Value
	if d.Op == plan.Remove {
		from, to = to, ""
	}
	return string(d.Kind) + ": " + quoteIfBlankEdged(from) + " -> " + quoteIfBlankEdged(to)
}

// quoteIfBlankEdged quotes a value whose edges are blank, since that may be all that differs.
func quoteIfBlankEdged(value string) string {
	if strings.TrimSpace(value) != value {
		return `"` + value + `"`
	}
	return cmp.Or(value, "(none)")
}

func noteOf(d plan.Difference) string {
	notes := doubts(d)
	if d.Expires != "" {
		notes = append(notes, until(d))
	}
	switch {
	case d.Expired != "":
		notes = append(notes, "expired "+string(d.Expired))
	case len(d.LeftOutOf) > 0:
		notes = append(notes, "left out of profile "+strings.Join(d.LeftOutOf, ", "))
	case len(d.Profiles) == 1:
		notes = append(notes, "profile "+d.Profiles[0])
	case len(d.Profiles) > 1:
		notes = append(notes, "profiles "+strings.Join(d.Profiles, ", "))
	}
	return strings.Join(notes, ", ")
}

// until gives the last day of a temporary grant, and is empty for any other difference.
func until(d plan.Difference) string {
	if d.Expires == "" {
		return ""
	}
	return "last day " + string(d.Expires)
}

// doubts says what Braze has not shown about a grant.
func doubts(d plan.Difference) []string {
	var doubts []string
	if d.UnconfirmedID != "" {
		doubts = append(doubts, "sent as ID "+d.UnconfirmedID+", whose name is unconfirmed")
	}
	if d.Unconfirmed {
		doubts = append(doubts, "name not confirmed")
	}
	if d.Unseen {
		doubts = append(doubts, "contents not visible")
	}
	return doubts
}

func accessOnly(differences []plan.Difference) []plan.Difference {
	var kept []plan.Difference
	for _, d := range differences {
		if d.IsAccess() {
			kept = append(kept, d)
		}
	}
	return kept
}

func lastSignIn(t perm.Timestamp) string {
	switch date, ok := t.Date(); {
	case !ok:
		return "last sign-in unknown"
	case date == "":
		return "never signed in"
	default:
		return "last signed in " + string(date)
	}
}

// InactiveFact is what is said of an account whose reply has "active": false, and otherwise empty.
func InactiveFact(inactive perm.Inactive) string {
	if !inactive {
		return ""
	}
	return "active: false, perhaps suspended"
}

// inactiveBefore is InactiveFact for the account that a change starts from.
func inactiveBefore(change plan.Change) string {
	if change.Before == nil {
		return ""
	}
	return InactiveFact(change.Before.Inactive)
}

// heading is a user's first line: their address and what is known about them.
func heading(mark, userName string, facts ...string) line {
	return line{mark: mark, text: userName + parenthesis("  ", facts)}
}

func parenthesis(gap string, facts []string) string {
	var present []string
	for _, fact := range facts {
		if fact != "" {
			present = append(present, fact)
		}
	}
	if len(present) == 0 {
		return ""
	}
	return gap + "(" + strings.Join(present, "; ") + ")"
}

// diffLines draws differences as a tree under a user's heading.
func diffLines(differences []plan.Difference) []line { return treeLines(differences, false) }

// treeLines is diffLines. The uncertain permissions of a list share a line and, if packed is set, so do the others.
// A sensitive one always stands alone.
func treeLines(differences []plan.Difference, packed bool) []line {
	var lines []line
	width := maxSharedLine
	if packed {
		width = maxCompactLine
	}
	var current entity.Entity // the place whose heading came last
	for i, d := range differences {
		if !d.IsAccess() {
			lines = append(lines, line{depth: 2, text: detailText(d)})
			continue
		}
		place := placeOf(d)
		lines = append(lines, placeHeadings(current, d)...)
		if d.Kind != plan.Role {
			current = place
		}
		l := line{depth: depthOf(d), mark: opMarks[d.Op], text: subject(d), sensitive: d.Sensitive, note: noteOf(d)}
		last := len(lines) - 1
		mayShare := i > 0 && (packed || d.OnlyBy != "") && sharesLine(differences[i-1], d)
		if mayShare && len(lines[last].text)+len(d.Value) < width {
			lines[last].text += ", " + quoteIfBlankEdged(d.Value)
			continue
		}
		if d.OnlyBy != "" {
			l.text, l.note = unsureLabel+": "+l.text, until(d)
		}
		lines = append(lines, l)
	}
	return lines
}

// placeHeadings returns the headings that a difference needs above it, after a line about another place.
// A workspace or team that is added or removed is its own heading.
func placeHeadings(previous entity.Entity, d plan.Difference) []line {
	place := placeOf(d)
	var headings []line
	switch {
	case d.Kind == plan.Role || d.Kind == plan.Workspace || place == previous:
		return nil
	case place.Kind == entity.Company:
		return []line{{depth: 2, text: "company"}}
	case place.Workspace != previous.Workspace:
		headings = append(headings, line{depth: 2, text: place.ItsWorkspace().String()})
	}
	if place.Kind == entity.Team && d.Kind != plan.Team {
		headings = append(headings, line{depth: 3, text: "team " + place.Team().Name})
	}
	return headings
}

func depthOf(d plan.Difference) int {
	switch {
	case d.Kind == plan.Role || d.Kind == plan.Workspace:
		return 2
	case d.Kind == plan.Permission && d.Team != "":
		return 4
	}
	return 3
}

func sharesLine(a, b plan.Difference) bool {
	isPlain := func(d plan.Difference) bool { return d.Kind == plan.Permission && !d.Sensitive }
	if !isPlain(a) || !isPlain(b) || a.Op != b.Op || placeOf(a) != placeOf(b) {
		return false
	}
	if a.OnlyBy != "" && b.OnlyBy != "" {
		return a.Expires == b.Expires
	}
	return a.OnlyBy == b.OnlyBy && noteOf(a) == noteOf(b)
}

// placeOf returns the company, workspace or team that a difference is in or about, for display.
func placeOf(d plan.Difference) entity.Entity {
	workspace := entity.Shown(d.Workspace, d.WorkspaceID)
	switch {
	case d.Team != "":
		return entity.OfTeam(workspace, entity.Shown(d.Team, d.ID))
	case d.Workspace != "":
		return entity.OfWorkspace(workspace)
	}
	return entity.OfCompany()
}

// subject names what a difference adds or removes.
func subject(d plan.Difference) string {
	value := quoteIfBlankEdged(d.Value)
	switch d.Kind {
	case plan.Permission:
		return value
	case plan.Workspace:
		return entity.OfWorkspace(entity.Shown(value, d.WorkspaceID)).String()
	case plan.Set:
		return entity.Set.Noun() + " " + entity.Shown(value, d.ID).Name
	default:
		return string(d.Kind) + " " + entity.Shown(value, d.ID).Name
	}
}

// placed is subject, together with where it applies.
func placed(d plan.Difference) string {
	text := subject(d)
	switch place := placeOf(d); {
	case d.Kind == plan.Workspace:
	case d.Kind == plan.Team:
		text += " in " + place.ItsWorkspace().Path()
	case place.InWorkspace():
		text += " in " + place.Path()
	case d.Kind == plan.Permission:
		text = "company " + text
	}
	if d.OnlyBy != "" {
		return unsureLabel + ": " + text
	}
	return text
}

func respelledRemarks(r plan.Respelling) []remark {
	place := placeOf(plan.Difference{Workspace: r.Workspace, Team: r.Team}).Path()
	text := fmt.Sprintf("strings replaced in %s: %s -> %s", place, english.List(r.From, 3), english.List(r.To, 3))
	found := []remark{{line: line{depth: 2, text: text}, gist: line{depth: 2, text: "strings replaced in " + place}}}
	noteUnpublished := func(mark string, names []string) {
		note := func(what, list string) {
			found = append(found, remark{
				line: line{depth: 3, mark: mark, text: "unsure (" + what + "): " + list},
				gist: line{depth: 2, mark: mark, text: "unsure (" + what + ") in " + place + ": " + list},
			})
		}
		stringless, inferred := meaning.SplitInferred(names)
		if len(stringless) > 0 {
			note("no published string", strings.Join(stringless, ", "))
		}
		for _, entry := range inferred {
			note("probably "+entry.String, entry.DashboardName)
		}
	}
	noteUnpublished("+", r.MayGainUnpublished)
	noteUnpublished("-", r.MayLoseUnpublished)
	return found
}
