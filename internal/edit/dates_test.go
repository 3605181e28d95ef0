package edit_test

import (
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestLastDay(t *testing.T) {
	const today = "2026-12-20"
	for typed, want := range map[string]perm.Date{
		"": "", "0d": today, "14 Days": "2027-01-03", today: today, "31/03/2027": "2027-03-31", "3 Jan 2027": "2027-01-03",
	} {
		if got, problems := edit.LastDay(table.Cell{Text: typed}, table.Dates{}, today); got != want || problems != nil {
			t.Errorf("%q: got %q and %v, want %q", typed, got, problems, want)
		}
	}
	for typed, cause := range map[string]string{
		"2026-12-19": "has passed", "03/04/2027": "could be", "14": `--expires: "14" is not a date`, "-1d": "not a date",
		"2027-02-30": "not a date", "17:00": "not a date", "T17:00": "not a date",
	} {
		_, problems := edit.LastDay(table.Cell{Text: typed}, table.Dates{}, today)
		if len(problems) != 1 || !strings.Contains(problems[0].Message, cause) {
			t.Errorf("%q: got %v, want %q", typed, problems, cause)
		}
	}
}
