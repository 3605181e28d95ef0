package accesslog

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const (
	maxNamedInLog = 4
	logWidth      = 110
)

// Text writes a block for each commit, in which people with the same changes are shown once.
func (l *Log) Text() string {
	var lines []string
	type occasion struct {
		commit string
		time   time.Time
	}
	for _, events := range english.Group(l.Events, func(e Event) occasion { return occasion{e.Commit, e.Time} }) {
		lines = append(lines, events[0].heading()...)
		type story struct {
			userName string
			lines    []string
		}
		var stories []story
		for _, own := range english.Group(events, func(e Event) string { return e.UserName }) {
			told := story{userName: own[0].UserName}
			for _, e := range own {
				told.lines = append(told.lines, l.tell(e)...)
			}
			stories = append(stories, told)
		}
		for _, alike := range english.Group(stories, func(s story) string { return strings.Join(s.lines, "\x00") }) {
			line := " "
			for i, s := range alike {
				if i > 0 {
					line += ","
					if len(line)+len(s.userName) > logWidth {
						lines, line = append(lines, line), " "
					}
				}
				line += " " + s.userName
			}
			lines = append(append(lines, line), alike[0].lines...)
		}
		lines = append(lines, "")
	}
	return safe.Lines(slices.Concat(lines, l.conclusion(), l.Caveats))
}

func (e Event) heading() []string {
	by := e.Author
	if e.MergedBy != "" && e.MergedBy != e.Author {
		by += ", merged by " + e.MergedBy
	}
	lines := []string{fmt.Sprintf("%s  %.7s  %s  %s", e.Date, e.Commit, by, e.Subject)}
	if e.Kind == Expired {
		lines[0] = fmt.Sprintf("%s  an expiry set in %.7s by %s", e.Date, e.Commit, by)
	}
	if e.Approval != nil {
		lines = append(lines, "  "+e.Approval.String())
	}
	return lines
}

// tell words one event, with a line for each place and source.
func (l *Log) tell(e Event) []string {
	var lines []string
	say := func(what, why string) {
		lines = append(lines, strings.TrimRight(fmt.Sprintf("    %-8s %s  %s", e.Kind, what, why), " "))
	}
	switch {
	case e.Renaming != nil:
		say(e.Renaming.String(), "")
	case e.Source != "":
		say(e.Source, "")
	default:
		for _, alike := range english.Group(e.Grants, func(g audit.Grant) [3]string {
			return [3]string{g.ShownWorkspace(), g.ShownTeam(), originOf(g, e.Kind)}
		}) {
			say(l.itemList(alike)+placeOf(alike[0]), "("+originOf(alike[0], e.Kind)+")")
		}
	}
	for _, remark := range append([]string{e.Note}, l.journalRemarks(e)...) {
		if remark != "" {
			lines = append(lines, "             "+remark)
		}
	}
	return lines
}

// itemList always names what is sensitive, and all the rest for one person.
func (l *Log) itemList(grants []audit.Grant) string {
	var sensitive, others []string
	for _, grant := range grants {
		if grant.Sensitive {
			sensitive = append(sensitive, grant.Item()+" (sensitive)")
		} else {
			others = append(others, grant.Item())
		}
	}
	limit := max(maxNamedInLog, len(sensitive))
	if l.Question.UserName != "" {
		limit = len(grants)
	}
	return english.List(append(sensitive, others...), limit)
}

func placeOf(g audit.Grant) string {
	if g.Scope == perm.CompanyScope && g.Unseen {
		return ""
	}
	return " in " + g.Place().String()
}

// originOf names the profiles and files behind a grant, and its last day.
func originOf(g audit.Grant, kind EventKind) string {
	var origins []string
	for _, source := range g.Sources {
		origin := source.File
		if source.Profile != "" {
			origin = "profile " + source.Profile
		}
		if !slices.Contains(origins, origin) {
			origins = append(origins, origin)
		}
	}
	switch last := g.Expires(); {
	case last != "":
		origins = append(origins, "until "+string(last))
	case kind == Redated:
		origins = append(origins, "no longer expires")
	}
	return strings.Join(origins, ", ")
}
