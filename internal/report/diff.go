package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

var opMarks = map[plan.Op]string{plan.Add: "+", plan.Remove: "-"}

// diffLines draws differences as a tree under a user's heading.
func diffLines(differences []plan.Difference) []line {
	var lines []line
	var workspace, team string
	inCompany := false
	for i, d := range differences {
		if !d.IsAccess() {
			lines = append(lines, line{depth: 2, text: detailText(d)})
			continue
		}
		l := line{depth: 2, mark: opMarks[d.Op], text: subject(d), sensitive: d.Sensitive, note: noteOf(d)}
		switch {
		case d.Kind == plan.Role:
		case d.Workspace == "":
			if !inCompany {
				lines, inCompany = append(lines, line{depth: 2, text: "company"}), true
			}
			l.depth = 3
		case d.Kind == plan.Workspace:
			workspace, team = d.Workspace, ""
		default:
			if workspace != d.Workspace {
				lines = append(lines, line{depth: 2, text: "workspace " + d.Workspace})
				workspace, team = d.Workspace, ""
			}
			l.depth = 3
			if d.Team != "" && d.Kind != plan.Team {
				if team != d.Team {
					lines = append(lines, line{depth: 3, text: "team " + d.Team})
				}
				l.depth = 4
			}
			team = d.Team
		}
		// The uncertain ones of a list share a line, apart from those that are sensitive.
		if d.OnlyBy != "" {
			l.text, l.note = "maybe "+l.text, ""
			if last := len(lines) - 1; i > 0 && sharesLine(differences[i-1], d) && len(lines[last].text)+len(d.Value) < maxSharedLine {
				lines[last].text += ", " + visible(d.Value)
				continue
			}
		}
		lines = append(lines, l)
	}
	return lines
}

const maxSharedLine = 100

func sharesLine(a, b plan.Difference) bool {
	return a.OnlyBy != "" && a.Op == b.Op && a.Workspace == b.Workspace && a.Team == b.Team && !a.Sensitive && !b.Sensitive
}

const maybeNote = `"maybe" marks what only one of Braze's two tables for legacy strings gives; nobody knows which a company has.`

func hasMaybe(differences []plan.Difference) bool {
	return slices.ContainsFunc(differences, func(d plan.Difference) bool { return d.OnlyBy != "" })
}

func respelledLines(respelled []plan.Respelling) []line {
	var lines []line
	for _, r := range respelled {
		place := r.Workspace
		if r.Team != "" {
			place += " / " + r.Team
		}
		lines = append(lines, line{depth: 2, text: fmt.Sprintf("respelled in %s: %s -> %s", place, english.List(r.From, 3), english.List(r.To, 3))})
		for verb, names := range [][]string{r.MayGainUnpublished, r.MayLoseUnpublished} {
			if len(names) > 0 {
				lines = append(lines, line{depth: 3, mark: "+-"[verb : verb+1], text: "maybe what has no string: " + strings.Join(names, ", ")})
			}
		}
	}
	return lines
}

func detailText(d plan.Difference) string {
	from, to := d.From, d.Value
	if d.Op == plan.Remove {
		from, to = to, ""
	}
	return string(d.Kind) + ": " + visible(from) + " -> " + visible(to)
}

// visible quotes a value whose edges are blank, since that may be all that differs.
func visible(value string) string {
	if strings.TrimSpace(value) != value {
		return `"` + value + `"`
	}
	return cmp.Or(value, "(none)")
}

func subject(d plan.Difference) string {
	switch d.Kind {
	case plan.Permission:
		return visible(d.Value)
	case plan.Set:
		return "permission set " + visible(d.Value)
	default:
		return string(d.Kind) + " " + visible(d.Value)
	}
}

// placed names a difference together with where it applies.
func placed(d plan.Difference) string {
	if d.OnlyBy != "" {
		d.OnlyBy = ""
		return "maybe " + placed(d)
	}
	switch {
	case d.Kind == plan.Workspace:
	case d.Team != "" && d.Kind != plan.Team:
		return subject(d) + " in " + d.Workspace + " / " + d.Team
	case d.Workspace != "":
		return subject(d) + " in " + d.Workspace
	case d.Kind == plan.Permission:
		return "company " + subject(d)
	}
	return subject(d)
}

func noteOf(d plan.Difference) string {
	notes := doubts(d)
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
