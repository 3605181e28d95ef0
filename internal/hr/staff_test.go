package hr

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func open(t *testing.T, content string, settings desired.StaffSettings) (*List, string, error) {
	path := filepath.Join(t.TempDir(), "staff.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	list, warnings, err := Open(path, settings, "2026-12-20")
	var said []string
	for _, problem := range append(warnings, diag.Of(err)...) {
		said = append(said, problem.Pos.String()+": "+problem.Message+"; "+problem.Hint)
	}
	return list, strings.Join(said, "\n"), err
}

// answerFor puts a@x.example before some cells. Further rows are written whole.
func answerFor(t *testing.T, headers, cells string, settings desired.StaffSettings) (Answer, string, error) {
	list, said, err := open(t, "Email,"+headers+"\na@x.example,"+cells+"\n", settings)
	if err != nil {
		return 0, said, err
	}
	answer, _ := list.Ask("A@x.example")
	return answer, said, nil
}

func TestEveryColumnThatSpeaksCounts(t *testing.T) {
	for want, cases := range map[Answer][][2]string{
		Current: {
			{"Note", "x"}, {"Status", "ACTIVE"}, {"Status", "On-Leave"}, {"Status", "leave_of_absence"}, {"Status", "Pre Hire"},
			{"Status [READ ONLY]", "PASSWORD_EXPIRED"}, {"Active", "Yes"}, {"Is active?", "TRUE"}, {"Active Status", "1"},
			{"Terminated", "No"}, {"Terminated", ""}, {"Employment Status", "Full-Time"},
			{"Status,Lifecycle status", "Inactive,Parental leave"}, {"Status,End date", "Terminated,2026-12-20"},
			{"Status,Termination Date,Rehire Date", "Active,2020-01-31,2024-05-01"},
			{"Status,End date", "Terminated,2020-01-01\na@x.example,Active,"}, {"Status,End date", "Active,0000-00-00"},
			{"End date", "31-Dec-99"}, {"End date", "03/04/2027"}, {"End date,Hire Date", "12/21/26,01/31/2020"},
		},
		Left: {
			{"Status", "Terminated"}, {"Status", "retired"}, {"Status", "Resigned"}, {"Active", "0"}, {"Is Terminated", "1"},
			{"Status,Employment Status", "Inactive,Full-Time"}, {"Status,End date", ",2026-12-19"},
			{"Worker Active", "\nb@x.example,Yes"}, {"End date", "03/04/2024"}, {"End date", "11/30/26"},
			{"Status,End date", "Terminated,9999-12-31"}, {"Status,Austrittsdatum", "Inaktiv,30.11.2026"},
			{"Status,End of employment,Contract end date", "Inactive,,2026-01-01"},
		},
		Disputed: {
			{"Status,Employment Status", "Active,Terminated"}, {"Termination Date,Contract End Date", ",2026-01-31"},
			{"Termination Date,Last Day of Work", "2027-01-31,2026-12-01"}, {"Status,End date", "Active,2026-12-19"},
			{"Status,Lifecycle status", "Terminated,Parental leave"},
			{"Status,Termination Date,Rehire Date", "Terminated,2020-01-31,2024-05-01"},
		},
		Suspended: {{"Status", "Suspended"}, {"accountEnabled", "False"}, {"Status,Blocked", "Active,yes"}},
		Blank:     {{"Status", ""}, {"Active", ""}, {"Active", "\nb@x.example,Yes\nc@x.example,No"}},
	} {
		for _, c := range cases {
			if got, said, _ := answerFor(t, c[0], c[1], desired.StaffSettings{}); got != want || said != "" {
				t.Errorf("%q under %q is %d, want %d: %s", c[1], c[0], got, want, said)
			}
		}
	}
}

func TestWhatCannotBeReadIsRefused(t *testing.T) {
	for _, c := range [][2]string{
		{"Status", "Yes"}, {"Status", "0"}, {"Status", "Full-Time"}, {"Status", "Inactive (on leave)"}, {"Terminated", "✓"},
		{"Terminated", "2026-01-01"}, {"Active", "-1"}, {"End date", "soon"}, {"End date", "01-Jan-85"},
	} {
		if _, _, err := answerFor(t, c[0], c[1], desired.StaffSettings{}); err == nil {
			t.Errorf("%q under %q was read", c[1], c[0])
		}
	}
}

func TestTheSettingsMendWhatTheHintsName(t *testing.T) {
	const headers, cells = "Badge Status,Final Day", "Away,2026-12-01"
	_, said, _ := answerFor(t, headers, cells, desired.StaffSettings{})
	for _, want := range []string{`staff: {columns: {email: "Email", status: "Badge Status"}}`, `"Final Day" looks like an end date`} {
		if !strings.Contains(said, want) {
			t.Errorf("no %s in:\n%s", want, said)
		}
	}
	settings := desired.StaffSettings{Status: []string{"badge status"}, EndDate: []string{"Final Day"}}
	if _, said, err := answerFor(t, headers, cells, settings); err == nil || !strings.Contains(said, "current: [], gone: []") {
		t.Errorf("an unknown status: %s", said)
	}
	settings.Gone = []string{"away"}
	if got, said, _ := answerFor(t, headers, cells, settings); got != Left || said != "" {
		t.Errorf("with the settings: %d, %s", got, said)
	}
	if _, said, err := answerFor(t, "Status", "Active", settings); err == nil || !strings.Contains(said, `no column "Final Day"`) {
		t.Errorf("a named column that is missing: %s", said)
	}
}

func TestTheSettingsChooseBetweenTwoHeadersThatFit(t *testing.T) {
	const list = "Email,E-mail address\na@x.example,b@x.example\n"
	if _, said, err := open(t, list, desired.StaffSettings{}); err == nil || !strings.Contains(said, "staff: {columns: {email:") {
		t.Errorf("with no settings: %s", said)
	}
	staff, said, err := open(t, list, desired.StaffSettings{Email: "E-mail address"})
	if err != nil || staff.People()[0].UserName != "b@x.example" {
		t.Errorf("with the settings: %s", said)
	}
}

func TestAManagerOrPrivateAddressIsNoEmployee(t *testing.T) {
	const unusual = "Name,Manager Email,Personal Email,Kontakt\nA,b@x.example,a@home.example,a@x.example\n"
	if _, said, err := open(t, unusual, desired.StaffSettings{}); err == nil || !strings.Contains(said, "staff: {columns: {email:") {
		t.Error(said)
	}
	if list, said, err := open(t, unusual, desired.StaffSettings{Email: "kontakt"}); err != nil || list.People()[0].UserName != "a@x.example" {
		t.Error(said)
	}
	list, said, _ := open(t, "Email,Manager Email\n,b@x.example\nTotal: 1,\na@x.example,b@x.example\n", desired.StaffSettings{})
	if len(list.People()) != 1 || !strings.Contains(said, ":2:1: this row has no address") || !strings.Contains(said, `:3:1: "Total: 1" is not`) {
		t.Error(said)
	}
}

func TestTheListSaysHowItWasRead(t *testing.T) {
	list, said, err := open(t, "Workers\nAs of,2027-01-01\n\nWorker,Email - Home,Manager Email,Email - Primary Work,Business Title,"+
		"Job Profile,Active Status,Employee #\nZo\xeb O,m@home.example,b@x.example,m@gmail.com,Guru,Marketer,Yes,7\n", desired.StaffSettings{})
	const want = `email from "Email - Primary Work"; status from "Active Status"; manager from "Manager Email"; ` +
		`job from "Job Profile"; id from "Employee #"`
	if err != nil || Describe(list.Columns) != want || !strings.Contains(said, "not UTF-8") {
		t.Fatalf("%v: %s", list, said)
	}
	if answer, _ := list.Ask("other@gmail.com"); answer != NotCovered {
		t.Errorf("a public mail domain is covered: %d", answer)
	}
}

func TestWhoReviewsWhom(t *testing.T) {
	rows := strings.NewReplacer("@", "@x.example").Replace(`Email,Name,Manager,Status,ID,Job
ana@,Ana Silva (On Leave),,Active,007
bo1@,Bo Lind,,Active
bo2@,bo lind,,Active
cy@,Cy B. Moss,,Active
byname@,,"SILVA, Ana",Active
byid@,,7,Active
initial@,,Ana M. Silva,Active
short@,,Cy Moss,Active
otherinitial@,,Cy C. Moss,Active
namesake@,,Bo Lind,Active
stranger@,,Ed Park,Active
self@,,Self@,Active
selfbyname@,Di Ray,Di Ray,Active
ana+admin@,,ana@,Active
twice@,,ana@,Active
twice@,,Ana Silva,Active
back@,,bo1@,Terminated,,Old
back@,,ana@,Active,,New
gone@,,,Terminated
orphan@,,gone@,Active
torn@,,ana@,Active
torn@,,bo1@,Active
blank@,,,
unsure@,,blank@,Active
`)
	staff, said, err := open(t, rows, desired.StaffSettings{})
	if err != nil || staff.JobOf("back@x.example") != "New" {
		t.Fatal(said)
	}
	const ana = "ana@x.example"
	for name, want := range map[string]string{
		"ByName": ana, "twice": ana, "byid": ana, "initial": ana, "back": ana, "short": "cy@x.example", "otherinitial": "",
		"ana": "", "namesake": "", "stranger": "", "self": "", "selfbyname": "", "ana+admin": "", "torn": "", "orphan": "", "unsure": "", "unlisted": "",
	} {
		if got, why := staff.ManagerOf(name + "@x.example"); got != want || (why == "") != (want != "") {
			t.Errorf("%s: got %q (%s), want %q", name, got, why, want)
		}
	}
}
