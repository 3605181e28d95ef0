package hr

import (
	"testing"

	"github.com/scim-sync/scim-sync/internal/table"
)

func TestAStatusIsReadWithItsHeader(t *testing.T) {
	for want, cases := range map[Employment][][2]string{
		Employed: {
			{"", ""}, {"Status", "ACTIVE"}, {"Status", "On-Leave"}, {"Status", "leave_of_absence"}, {"Status", "Pre Hire"}, {"Status", "Notice"},
			{"Active", "Yes"}, {"Is active?", "TRUE"}, {"Active Status", "1"}, {"Terminated", "No"}, {"Terminated", ""}, {"Employment Status", "Full-Time"},
		},
		Gone:        {{"Status", "Terminated"}, {"Status", "Inactive"}, {"Status", "retired"}, {"Active", "0"}, {"Terminated", "Yes"}, {"Is Terminated", "1"}},
		Resigned:    {{"Status", "Resigned"}},
		BlankStatus: {{"Status", ""}, {"Active", ""}},
		UnknownStatus: {
			{"Status", "Yes"}, {"Status", "0"}, {"Status", "Full-Time"}, {"Status", "Inactive (on leave)"},
			{"Terminated", "✓"}, {"Terminated", "2026-01-01"}, {"Active", "-1"},
		},
	} {
		for _, c := range cases {
			if got := (Employee{StatusHeader: c[0], Status: table.Cell{Text: c[1]}}).Employment(); got != want {
				t.Errorf("%q under %q is %d, want %d", c[1], c[0], got, want)
			}
		}
	}
}
