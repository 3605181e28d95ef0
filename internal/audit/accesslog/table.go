package accesslog

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/spreadsheet"
)

// Sheet has a row for each event and grant. The columns are always the same, and empty where they were not asked for.
func (l *Log) Sheet() spreadsheet.Sheet {
	sheet := spreadsheet.Sheet{Name: "Log", Columns: spreadsheet.Headers(
		"user", "date", "event", "scope", "workspace", "team", "permission", "sensitive", "source", "expires",
		"time", "commit", "author", "merged_by", "subject", "pull_request", "approval", "approved_by",
		"reached_braze", "hours_to_reach_braze", "attempted", "approval_note",
	)}
	sheet.Rows = func(yield func([]string) bool) {
		for e := range unpackEach(l.Events) {
			who := []string{e.UserName, string(e.Date), string(e.Kind)}
			commit := []string{e.Time.Format(time.RFC3339), e.Commit, e.Author, e.MergedBy, e.Subject}
			evidence := slices.Concat(commit, e.approvalCells(), l.journalCells(e), []string{e.approvalNoteCell()})
			for _, what := range e.whatCells() {
				if !yield(slices.Concat(who, what, evidence)) {
					return
				}
			}
		}
	}
	return sheet
}

// whatCells fills the columns from scope to expires, for each of the event's rows.
func (e Event) whatCells() [][]string {
	switch {
	case e.Renaming != nil:
		return [][]string{{"", e.Renaming.Workspace, "", "", "", e.Renaming.String(), ""}}
	case e.Source != "":
		return [][]string{{"", "", "", "", "", e.Source, ""}}
	}
	rows := make([][]string, len(e.Grants))
	for i, g := range e.Grants {
		rows[i] = []string{
			string(g.Scope), g.ShownWorkspace(), g.ShownTeam(), g.Item(), g.SensitiveCell(),
			strings.TrimSuffix(g.Why()+"; "+e.Note, "; "), string(g.Expires()),
		}
	}
	return rows
}

// About says what a workbook of the log was made from, and what it cannot know.
func (l *Log) About() spreadsheet.Sheet {
	lines := append(l.Summary(), "Made at "+l.MadeAt.Format(audit.MinuteFormat)+".")
	for _, warning := range l.Warnings {
		lines = append(lines, "Warning: "+warning.Error())
	}
	return audit.ConclusionSheet("about this log", lines)
}

// Summary is the conclusion and the caveats.
func (l *Log) Summary() []string { return append(l.conclusion(), l.Caveats...) }

func (l *Log) conclusion() []string {
	q, people := l.Question, map[string]bool{}
	for _, e := range l.Events {
		people[address.Key(e.UserName)] = true
	}
	count := english.Count(len(l.Events), "event") + " for " + english.Count(len(people), "user")
	if len(l.Events) == 0 {
		count = "No events"
	}
	for _, part := range [][2]string{
		{" with ", q.Permission}, {" in workspace ", q.Workspace}, {" from ", string(q.From)}, {" to ", string(q.To)},
	} {
		if part[1] != "" {
			count += part[0] + part[1]
		}
	}
	lines := []string{fmt.Sprintf("%s, according to the history of %s/ up to commit %.7s.", count, l.Dir, l.Commit)}
	return append(lines, l.approvalSummary()...)
}

// limits says what the log cannot know.
func (l *Log) limits() []string {
	limits := []string{
		"Changes made by hand in Braze are not here, nor access from before a person's first commit.",
		"Dates (in UTC) and authors are whatever the committer gave.",
	}
	if l.Uncommitted {
		limits = append(limits, "Changes that are not committed are left out.")
	}
	if len(l.Unseen) > 0 {
		limits = append(limits, fmt.Sprintf("The files cannot see into %s, which may also give %s.",
			english.List(l.Unseen, 5), l.Question.Permission))
	}
	if slices.ContainsFunc(l.Events, func(e Event) bool { return e.Kind == Renamed }) {
		limits = append(limits, "git cannot tell a rename from a move of all holders to something new.")
	}
	if l.Question.Permission != "" && len(l.Respellings) > 0 {
		last := l.Respellings[len(l.Respellings)-1]
		limits = append(limits, fmt.Sprintf(
			"Commit %.7s changed how %s is listed, and nothing in Braze; --format json has it under respellings.",
			last.Commit, l.Question.Permission))
	}
	if len(l.Warnings) > 0 {
		limits = append(limits, "Something could not be read, so events or times may be late or missing; "+
			"see the warnings.")
	}
	return limits
}
