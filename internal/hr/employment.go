package hr

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Standing is what all the statuses and dates of one row amount to.
type Standing struct {
	Answer Answer
	// Reason names the cells behind any answer but Current. It never quotes a status, which may say why someone left.
	Reason string
	// Status is the main status cell, and End that of the earliest end date, or of a main one that cannot be read.
	Status, End table.Cell
	// LastDay is End's day; of several readings, the latest.
	LastDay perm.Date
	// IsPastLastDay is set if the list's main end date has passed.
	IsPastLastDay bool
}

// EmploymentReader reads every column of a table that says whether someone works here.
type EmploymentReader struct {
	// Unread are the headers that neither it nor the table has a use for.
	Unread []table.Cell

	sheet    *table.Table
	settings desired.StaffSettings
	today    perm.Date
	// These are headers, the main one first.
	statuses, ends, rehires []table.Cell
	// words and dates are by column number.
	words map[int]map[string]status
	dates map[int]table.Dates
	// What could not be read in the rows so far.
	unknown  []table.Cell
	badDates diag.List
}

// NewEmploymentReader finds the columns among those that the table did not read.
func NewEmploymentReader(sheet *table.Table, settings desired.StaffSettings, today perm.Date) *EmploymentReader {
	r := &EmploymentReader{
		Unread: slices.Clone(sheet.Unread), sheet: sheet, settings: settings, today: today,
		words: map[int]map[string]status{}, dates: map[int]table.Dates{},
	}
	r.statuses = r.take(statusColumn, settings.Status)
	r.ends = r.take(endDateColumn, settings.EndDate)
	r.rehires = r.take(rehireColumn, nil)
	for _, header := range r.statuses {
		r.words[header.Pos.Column] = r.wordsOf(header)
	}
	for _, header := range slices.Concat(r.ends, r.rehires) {
		order := table.Dates{DayFirst: settings.Dates == "day-first", MonthFirst: settings.Dates == "month-first"}
		if settings.Dates == "" {
			order = sheet.Dates(header)
		}
		r.dates[header.Pos.Column] = order
	}
	return r
}

// take moves the headers of a column out of Unread, the best first. Those that the settings name replace the guesses.
func (r *EmploymentReader) take(column table.Column, named []string) (headers []table.Cell) {
	if len(named) > 0 {
		column.Headers = nil
		for _, header := range slices.Backward(named) {
			column = column.Preferring(header)
		}
	}
	r.Unread = slices.DeleteFunc(r.Unread, func(header table.Cell) bool {
		if column.Rank(header.Text) >= 0 {
			headers = append(headers, header)
		}
		return column.Rank(header.Text) >= 0
	})
	slices.SortStableFunc(headers, func(a, b table.Cell) int { return column.Rank(a.Text) - column.Rank(b.Text) })
	return headers
}

// wordsOf adds that a blank means no in a column such as "Active" that has a yes and never says no.
func (r *EmploymentReader) wordsOf(header table.Cell) map[string]status {
	words := maps.Clone(wordsUnder(header.Text))
	said := map[status]bool{}
	for _, row := range r.sheet.Rows {
		if text := row.Under(header).Text; text != "" {
			said[words[table.HeaderKey(text)]] = true
		}
	}
	if words["no"] == inactive && said[employed] && len(said) == 1 {
		words[""] = inactive
	}
	return words
}

// DatesOf returns how to read a cell that Read gave as an End.
func (r *EmploymentReader) DatesOf(cell table.Cell) table.Dates { return r.dates[cell.Pos.Column] }

// voices holds, for each thing that a row can say, the first cell that says it, in words.
type voices struct {
	here, onLeave, leaving, inactive, gone, suspended string
	past, future, rehired                             string
	// noEnd is a main end date that is empty.
	noEnd string
}

// Read takes what it cannot read for saying nothing, and notes it for faults.
func (r *EmploymentReader) Read(row table.Row) Standing {
	var v voices
	var standing Standing
	r.readStatuses(row, &v)
	r.readDates(row, &v, &standing)
	standing.Answer, standing.Reason = v.answer()
	if len(r.statuses) > 0 {
		standing.Status = row.Under(r.statuses[0])
		isBlank := func(header table.Cell) bool { return row.Under(header).Text == "" }
		if standing.Answer == Current && v.here+v.onLeave+v.leaving+v.inactive+v.gone == "" &&
			!slices.ContainsFunc(r.statuses, func(header table.Cell) bool { return !isBlank(header) }) {
			standing.Answer, standing.Reason = Blank, cellName(r.statuses[0], standing.Status)+" is empty"
		}
	}
	return standing
}

func cellName(header, cell table.Cell) string {
	return fmt.Sprintf("%.60q at %s", header.Text, cell.Pos)
}

func (r *EmploymentReader) readStatuses(row table.Row, v *voices) {
	for _, header := range r.statuses {
		cell := row.Under(header)
		say := func(voice *string, word string) { *voice = cmp.Or(*voice, cellName(header, cell)+" reads as "+word) }
		switch statusOf(cell.Text, r.words[header.Pos.Column], r.settings) {
		case unknownStatus:
			r.unknown = append(r.unknown, cell)
		case employed:
			say(&v.here, "active")
		case onLeave:
			say(&v.onLeave, "active")
		case leaving:
			say(&v.leaving, "leaving")
		case inactive:
			say(&v.inactive, "inactive")
		case gone:
			say(&v.gone, "terminated")
		case suspended:
			say(&v.suspended, "suspended")
		case silent:
		}
	}
}

func (r *EmploymentReader) readDates(row table.Row, v *voices, standing *Standing) {
	for i, header := range r.ends {
		cell := row.Under(header)
		faults := len(r.badDates)
		days := r.endDays(cell)
		if len(r.badDates) > faults && i == 0 {
			standing.End = cell
			return
		}
		if len(days) == 0 {
			if i == 0 {
				v.noEnd = cellName(header, cell) + " gives no last day"
			}
			continue
		}
		last, shown := slices.Max(days), string(days[0])
		if len(days) > 1 {
			shown = cell.Text
		}
		if rehired := r.rehiredAfter(row, last); rehired != "" {
			v.rehired = rehired
			continue
		}
		if standing.LastDay == "" || last < standing.LastDay {
			standing.End, standing.LastDay = cell, last
		}
		said := fmt.Sprintf("last day %s under %s", shown, cellName(header, cell))
		if last.Lapsed(r.today) {
			v.past, standing.IsPastLastDay = cmp.Or(v.past, said), standing.IsPastLastDay || i == 0
		} else {
			v.future = cmp.Or(v.future, said)
		}
	}
}

// What exports write for a date that is not set.
var noDate = []string{"0000-00-00", "-", "–", "—", "n/a", "none", "null"}

// endDays returns the days that an end date could mean. It refuses readings of which only some have passed.
func (r *EmploymentReader) endDays(cell table.Cell) []perm.Date {
	if slices.Contains(noDate, strings.ToLower(cell.Text)) {
		return nil
	}
	days, err := r.DatesOf(cell).Readings(cell)
	r.badDates = append(r.badDates, diag.Of(err)...)
	isPlaceholder := func(day perm.Date) bool { return day >= "2099-12-31" || day <= "1900-01-01" }
	if len(days) == 0 || slices.ContainsFunc(days, isPlaceholder) {
		return nil
	}
	if slices.Min(days).Lapsed(r.today) != slices.Max(days).Lapsed(r.today) {
		r.badDates = append(r.badDates, table.Ambiguous(cell, []perm.Date{slices.Min(days), slices.Max(days)}))
	}
	return days
}

// rehiredAfter words the cell, if any, that surely has a start after a last day.
func (r *EmploymentReader) rehiredAfter(row table.Row, last perm.Date) string {
	for _, header := range r.rehires {
		cell := row.Under(header)
		days, _ := r.DatesOf(cell).Readings(cell) // one that cannot be read proves nothing
		if len(days) > 0 && slices.Min(days) > last && slices.Max(days) < "2099-12-31" {
			return cellName(header, cell) + " is after the last day"
		}
	}
	return ""
}

func (v voices) answer() (Answer, string) {
	if v.onLeave != "" {
		v.inactive = ""
	}
	here, gone := cmp.Or(v.here, v.onLeave, v.rehired), cmp.Or(v.gone, v.inactive)
	dispute := func(one, other string) (Answer, string) { return Disputed, one + ", but " + other }
	switch {
	case v.past != "" && v.future != "":
		return dispute(v.past, v.future)
	case v.past != "" && here != "":
		return dispute(v.past, here)
	case v.past != "" && v.noEnd != "" && gone+v.leaving == "":
		return dispute(v.past, v.noEnd)
	case v.past != "":
		return Left, v.past
	case v.suspended != "" && (gone == "" || v.future != ""):
		return Suspended, v.suspended
	case v.future != "":
		return Current, ""
	case gone != "" && here != "":
		return dispute(gone, here)
	case gone != "", v.leaving != "" && here == "":
		return Left, cmp.Or(gone, v.leaving)
	}
	return Current, ""
}
