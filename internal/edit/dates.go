package edit

import (
	"regexp"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var inDays = regexp.MustCompile(`(?i)^(\d{1,4}) ?d(?:ays?)?$`)

// DaysAhead reads a last day that is typed as days from today, such as "14d".
func DaysAhead(typed string, today perm.Date) (perm.Date, bool) {
	match := inDays.FindStringSubmatch(typed)
	if match == nil {
		return "", false
	}
	days, _ := strconv.Atoi(match[1]) // at most four digits
	return today.AddDays(days), true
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
