package perm

import (
	"fmt"
	"strings"
	"time"
)

// Date is a day in UTC, written YYYY-MM-DD, so that dates order as strings do.
// The empty Date is no date.
type Date string

// DateOf returns the day of t in UTC.
func DateOf(t time.Time) Date { return Date(t.UTC().Format(time.DateOnly)) }

// ParseDate reads a date that starts with its year or spells out its month.
// It refuses the likes of 03/04/2027, which mean different days to different people.
func ParseDate(text string) (Date, error) {
	for _, layout := range []string{
		"2006-1-2", "2006/1/2", "2006.1.2",
		"2 Jan 2006", "2 January 2006", "2-Jan-2006", "Jan 2, 2006", "January 2, 2006",
	} {
		if t, err := time.Parse(layout, text); err == nil {
			return DateOf(t), nil
		}
	}
	for _, separator := range "/.-" {
		var first, second, year int
		format := strings.ReplaceAll("%d_%d_%d", "_", string(separator))
		if _, err := fmt.Sscanf(text, format, &first, &second, &year); err == nil && first <= 12 && second <= 12 {
			return "", fmt.Errorf("the date %q could be read two ways, day first or month first", text)
		}
	}
	return "", fmt.Errorf("%q is not a date in the form YYYY-MM-DD", text)
}

// AddDays returns the date n days later.
func (d Date) AddDays(n int) Date {
	t, err := time.Parse(time.DateOnly, string(d))
	if err != nil {
		return d
	}
	return DateOf(t.AddDate(0, 0, n))
}

// Lapsed reports whether d is a date and today is past it.
func (d Date) Lapsed(today Date) bool { return d != "" && d < today }

// Earlier returns whichever date comes first, ignoring an empty one.
func (d Date) Earlier(other Date) Date {
	if d == "" || other != "" && other < d {
		return other
	}
	return d
}

// Timestamp is a time as Braze wrote it. Braze gives no zone; it is taken as UTC.
type Timestamp string

// Date returns the day of the timestamp. The date is empty when Braze says
// "never", and ok is false when the text is missing or in no known format.
func (t Timestamp) Date() (date Date, ok bool) {
	at, ok := t.Time()
	if at.IsZero() {
		return "", ok
	}
	return DateOf(at), true
}

// Time is Date with the time of day. It is zero for "never".
func (t Timestamp) Time() (at time.Time, ok bool) {
	text := strings.Join(strings.Fields(string(t)), " ")
	for _, layout := range []string{"2006 Jan 2, 3:04 PM", "Monday, January 2, 2006 3:04:05 PM", time.RFC3339} {
		if parsed, err := time.Parse(layout, text); err == nil {
			if parsed.Unix() == 0 {
				return time.Time{}, true
			}
			return parsed, true
		}
	}
	return time.Time{}, strings.EqualFold(text, "N/A")
}
