package hr

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const maxStatusesNamed = 100

// faults says what could not be read, each with the settings that would mend it. In a main column, or one that the
// settings name, that refuses the list. Elsewhere it is a doubt, as is a likely column that was not used.
func (r *EmploymentReader) faults(columns []Column) (doubts, refusals diag.List) {
	file := func(problems diag.List, headers []table.Cell, isNamed bool, limit int, noun string) {
		var inMain, inOthers diag.List
		for _, problem := range problems {
			if isNamed || problem.Column == headers[0].Pos.Column {
				inMain = append(inMain, problem)
			} else {
				inOthers = append(inOthers, problem)
			}
		}
		refusals = append(refusals, firstOf(inMain, limit, noun)...)
		doubts = append(doubts, firstOf(inOthers, maxWarnings, noun)...)
	}
	file(r.unknownStatuses(columns), r.statuses, len(r.settings.Status) > 0, maxStatusesNamed, "other unknown value")
	withOrder := r.settings
	withOrder.Dates = cmp.Or(withOrder.Dates, "month-first")
	for i, problem := range r.badDates {
		if r.settings.Dates == "" && problem.Code == table.AmbiguousCode {
			r.badDates[i].Hint += "; or, for month-first or day-first, " + settingsHint(columns, withOrder)
		}
	}
	file(r.badDates, r.ends, len(r.settings.EndDate) > 0, maxWarnings, "other unreadable date")
	return append(doubts, r.unusedColumns(columns)...), refusals
}

// UnknownStatuses is for a caller that goes on with such rows, as if they had no status.
func (r *EmploymentReader) UnknownStatuses() diag.List {
	var columns []Column
	for _, header := range r.statuses {
		columns = append(columns, Column{forStatus, header.Text})
	}
	return firstOf(r.unknownStatuses(columns), maxWarnings, "other unknown value")
}

// unknownStatuses names each value of each column once.
func (r *EmploymentReader) unknownStatuses(columns []Column) (problems diag.List) {
	withWords := r.settings
	withWords.Current = append([]string{}, withWords.Current...)
	hint := `add it to current, as "on leave" would be, or to gone: ` + settingsHint(columns, withWords)
	sameValue := func(cell table.Cell) string { return fmt.Sprint(cell.Pos.Column, " ", strings.ToLower(cell.Text)) }
	for _, cells := range english.Group(r.unknown, sameValue) {
		first := cells[0]
		at := slices.IndexFunc(r.statuses, func(header table.Cell) bool {
			return header.Pos.Column == first.Pos.Column
		})
		problems = append(problems, first.Problem(fmt.Sprintf("unknown status %.100q under %q, in %s",
			first.Text, r.statuses[at].Text, english.Count(len(cells), "row")), hint))
	}
	return problems
}

// unusedColumns is quiet about a kind of column that the settings name, since someone has chosen then.
func (r *EmploymentReader) unusedColumns(columns []Column) (warnings diag.List) {
	for _, header := range r.Unread {
		isFilled := slices.ContainsFunc(r.sheet.Rows, func(row table.Row) bool { return row.Under(header).Text != "" })
		purpose, noun, named := forEndDate, "an end date", r.settings.EndDate
		if likeStatus.MatchString(header.Text) {
			purpose, noun, named = forStatus, "a status", r.settings.Status
		} else if !likeEndDate.MatchString(header.Text) {
			continue
		}
		if isFilled && len(named) == 0 && !likeNeither.MatchString(header.Text) {
			warnings = append(warnings, header.Problem(
				fmt.Sprintf("the column %.100q looks like %s, and was not used", header.Text, noun),
				"if it is one, "+settingsHint(append(slices.Clip(columns), Column{purpose, header.Text}), r.settings)))
		}
	}
	return warnings
}

func firstOf(problems diag.List, limit int, noun string) diag.List {
	if len(problems) <= limit {
		return problems
	}
	return append(problems[:limit:limit], diag.Problem{
		Pos: problems[limit].Pos, Message: "from here on, the column has " + english.Count(len(problems)-limit, noun),
	})
}
