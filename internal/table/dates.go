package table

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

var (
	timeOfDay = regexp.MustCompile(
		`(?i)(?:T|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|[+-]\d\d:?\d\d)?$`)
	yearLast = regexp.MustCompile(`^(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4})$`)
)

// Dates reads the dates of one column. The zero value takes only dates that are clear by themselves.
type Dates struct{ dayFirst, monthFirst bool }

// Dates looks through a column for proof of its order, such as 31/03/2027.
func (t *Table) Dates(column string) Dates {
	var d Dates
	for _, row := range t.Rows {
		dayFirst, monthFirst := bothWays(dayOf(row.Cell(column).Text))
		d.dayFirst = d.dayFirst || dayFirst != "" && monthFirst == ""
		d.monthFirst = d.monthFirst || monthFirst != "" && dayFirst == ""
	}
	return d
}

// Read returns the day that a cell gives, or none for an empty cell. A time of day is dropped.
func (d Dates) Read(cell Cell) (perm.Date, error) {
	const hint = "write dates as YYYY-MM-DD, or give a workbook in which the cells are dates"
	text := dayOf(cell.Text)
	switch dayFirst, monthFirst := bothWays(text); {
	case text == "":
		return "", nil
	case dayFirst == "" && monthFirst == "":
	case dayFirst == "" || monthFirst == "" || dayFirst == monthFirst:
		return max(dayFirst, monthFirst), nil
	case d.dayFirst && !d.monthFirst:
		return dayFirst, nil
	case d.monthFirst && !d.dayFirst:
		return monthFirst, nil
	default:
		return "", cell.Problem(fmt.Sprintf("the date %q could be %s or %s", cell.Text, dayFirst, monthFirst), hint)
	}
	if date, err := perm.ParseDate(text); err == nil {
		return date, nil
	}
	for _, layout := range []string{
		"2-Jan-06", "20060102", "Jan 2 2006", "January 2 2006", "Monday, January 2, 2006", "Monday, 2 January 2006",
	} {
		// time.Parse takes a sign in a year of two digits.
		if at, err := time.Parse(layout, text); err == nil && !strings.Contains(text, "-+") &&
			!strings.Contains(text, "--") {
			return perm.DateOf(at), nil
		}
	}
	return "", cell.Problem(fmt.Sprintf("%.100q is not a date with a day, a month and a year of four digits",
		cell.Text), hint)
}

func dayOf(text string) string {
	return timeOfDay.ReplaceAllString(strings.Join(strings.Fields(text), " "), "")
}

// bothWays reads the likes of 03/04/2027. A reading that is no day is empty.
func bothWays(text string) (dayFirst, monthFirst perm.Date) {
	match := yearLast.FindStringSubmatch(text)
	if match == nil {
		return "", ""
	}
	dayFirst, _ = perm.ParseDate(match[3] + "-" + match[2] + "-" + match[1])
	monthFirst, _ = perm.ParseDate(match[3] + "-" + match[1] + "-" + match[2])
	return dayFirst, monthFirst
}
