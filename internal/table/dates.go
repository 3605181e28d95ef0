package table

import (
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode"

	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var (
	timeOfDay = regexp.MustCompile(
		`(?i)(?:T|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|[+-]\d\d:?\d\d)?$`)
	shortYear = regexp.MustCompile(`^(\d{1,2}[-/.](?:\d{1,2}|[A-Za-z]{3})[-/.])(\d\d)$`)
	yearLast  = regexp.MustCompile(`^(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4})$`)
)

// Dates reads the dates of one column. The zero value takes only dates that are clear by themselves.
type Dates struct{ DayFirst, MonthFirst bool }

// Dates looks for proof of the order in the column under a header, such as 31/03/2027. Where that has none, the
// other columns may.
func (t *Table) Dates(header Cell) Dates {
	var own, all Dates
	for _, row := range t.Rows {
		own.learn(row.Under(header).Text)
	}
	if own != (Dates{}) {
		return own
	}
	for _, row := range t.Rows {
		for _, text := range row.texts {
			all.learn(text)
		}
	}
	return all
}

func (d *Dates) learn(text string) {
	if text == "" || !unicode.IsDigit(rune(text[0])) {
		return
	}
	dayFirst, monthFirst := bothWays(dayOf(text))
	d.DayFirst = d.DayFirst || dayFirst != "" && monthFirst == ""
	d.MonthFirst = d.MonthFirst || monthFirst != "" && dayFirst == ""
}

const dateHint = "write dates as YYYY-MM-DD, or give a workbook in which the cells are dates"

// Read returns the day that a cell gives, or none for an empty cell. A time of day is dropped.
func (d Dates) Read(cell Cell) (perm.Date, error) {
	days, err := d.Readings(cell)
	switch {
	case len(days) == 0:
		return "", err
	case len(days) > 1:
		return "", Ambiguous(cell, days)
	}
	return days[0], nil
}

// Ambiguous is the problem of a cell with several readings.
func Ambiguous(cell Cell, days []perm.Date) diag.Problem {
	message := fmt.Sprintf("the date %q could be %s or %s", cell.Text, days[0], days[len(days)-1])
	return diag.Problem{Pos: cell.Pos, Code: AmbiguousCode, Message: message, Hint: dateHint}
}

// Readings returns each day that a cell could mean, or none for an empty cell.
func (d Dates) Readings(cell Cell) ([]perm.Date, error) {
	text := dayOf(cell.Text)
	if text == "" {
		return nil, nil
	}
	var days []perm.Date
	for _, spelled := range withCentury(text) {
		days = append(days, d.readingsOf(spelled)...)
	}
	if len(days) == 0 {
		return nil, cell.Problem(fmt.Sprintf("%.100q is not a date with a day, a month and a year", cell.Text),
			dateHint)
	}
	return days, nil
}

// withCentury writes out a year of two digits. From 70 on, it may be of either century.
func withCentury(text string) []string {
	match := shortYear.FindStringSubmatch(text)
	switch {
	case match == nil:
		return []string{text}
	case match[2] >= "70":
		return []string{match[1] + "19" + match[2], match[1] + "20" + match[2]}
	}
	return []string{match[1] + "20" + match[2]}
}

func (d Dates) readingsOf(text string) []perm.Date {
	switch dayFirst, monthFirst := bothWays(text); {
	case dayFirst == "" && monthFirst == "":
	case dayFirst == "" || monthFirst == "" || dayFirst == monthFirst:
		return []perm.Date{max(dayFirst, monthFirst)}
	case d.DayFirst && !d.MonthFirst:
		return []perm.Date{dayFirst}
	case d.MonthFirst && !d.DayFirst:
		return []perm.Date{monthFirst}
	default:
		return []perm.Date{dayFirst, monthFirst}
	}
	if date, err := perm.ParseDate(text); err == nil {
		return []perm.Date{date}
	}
	for _, layout := range []string{
		"2-Jan-2006", "20060102", "Jan 2 2006", "January 2 2006", "Monday, January 2, 2006", "Monday, 2 January 2006",
	} {
		if at, err := time.Parse(layout, text); err == nil {
			return []perm.Date{perm.DateOf(at)}
		}
	}
	return nil
}

func dayOf(text string) string {
	return timeOfDay.ReplaceAllString(strings.Join(strings.Fields(text), " "), "")
}

// bothWays reads the likes of 03/04/2027. A reading that is no day is empty.
func bothWays(text string) (dayFirst, monthFirst perm.Date) {
	match := yearLast.FindStringSubmatch(withCentury(text)[0])
	if match == nil {
		return "", ""
	}
	dayFirst, _ = perm.ParseDate(match[3] + "-" + match[2] + "-" + match[1])
	monthFirst, _ = perm.ParseDate(match[3] + "-" + match[1] + "-" + match[2])
	return dayFirst, monthFirst
}
