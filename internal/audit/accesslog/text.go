package accesslog

import (
	"fmt"
	"io"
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

// WriteText writes a block for each commit, in which people with the same changes are shown once.
func (l *Log) WriteText(out io.Writer) error {
	type occasion struct {
		commit string
		time   time.Time
	}
	for _, events := range english.Group(l.Events, func(e Event) occasion { return occasion{e.Commit, e.Time} }) {
		lines := events[0].heading()
		for _, s := range l.stories(events) {
			lines = append(append(lines, nameLines(s.userNames)...), s.lines...)
		}
		if _, err := io.WriteString(out, safe.Lines(append(lines, ""))); err != nil {
			return err
		}
	}
	_, err := io.WriteString(out, safe.Lines(l.Summary()))
	return err
}

// story is what a commit did to each of some people.
type story struct{ userNames, lines []string }

func (l *Log) stories(events []Event) []*story {
	var stories []*story
	byText := map[string]*story{}
	for _, own := range english.Group(events, func(e Event) string { return e.UserName }) {
		var lines []string
		for e := range unpackEach(own) {
			lines = append(lines, l.tell(e)...)
		}
		text := strings.Join(lines, "\x00")
		told := byText[text]
		if told == nil {
			told = &story{lines: lines}
			byText[text], stories = told, append(stories, told)
		}
		told.userNames = append(told.userNames, own[0].UserName)
	}
	return stories
}

// nameLines wraps a list of addresses.
func nameLines(userNames []string) []string {
	var lines []string
	line := " "
	for i, userName := range userNames {
		if i > 0 {
			line += ","
			if len(line)+len(userName) > logWidth {
				lines, line = append(lines, line), " "
			}
		}
		line += " " + userName
	}
	return append(lines, line)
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
