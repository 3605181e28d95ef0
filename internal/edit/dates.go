package edit

import (
	"fmt"
	"regexp"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var inDays = regexp.MustCompile(`(?i)^(\d{1,4}) ?d(?:ays?)?$`)

// LastDay reads the last day of new access, typed as a date or as days from today, such as "14d". It refuses a day
// that has passed. An empty cell gives no day. A flag is a cell with no place, and has the zero Dates.
func LastDay(typed table.Cell, dates table.Dates, today perm.Date) (perm.Date, diag.List) {
	if match := inDays.FindStringSubmatch(typed.Text); match != nil {
		days, _ := strconv.Atoi(match[1]) // at most four digits
		return today.AddDays(days), nil
	}
	date, err := dates.Read(typed)
	if err == nil && date == "" && typed.Text != "" { // a time of day alone must not pass for lasting access
		err = fmt.Errorf("%.100q is not a date", typed.Text)
	}
	switch {
	case err != nil:
		message := diag.Of(err)[0].Message
		if typed.Pos == (diag.Pos{}) {
			message = "--expires: " + message
		}
		const hint = "write the last day of access as YYYY-MM-DD, or as days from today, such as 14d"
		return "", diag.List{typed.Problem(message, hint)}
	case date.Lapsed(today):
		message := fmt.Sprintf("the expiry %s has passed", date)
		return "", diag.List{typed.Problem(message, fmt.Sprintf("give %s or a later day", today))}
	}
	return date, nil
}

// expiryOf returns the date that is written in a mapping, if there is one.
func expiryOf(mapping *yaml.Node) perm.Date {
	date, _ := perm.ParseDate(textOf(mapping, "expires")) // the loader has refused a bad date
	return date
}

// setExpiry writes a date in a mapping, or removes it if it is empty.
func setExpiry(mapping *yaml.Node, date perm.Date) {
	if date == "" {
		yamledit.Delete(mapping, "expires")
		return
	}
	yamledit.Set(mapping, "expires", yamledit.Bare(string(date)))
}
