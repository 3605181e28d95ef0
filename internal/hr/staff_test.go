package hr

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func staffOf(t *testing.T, content string) (staff, warnings string, err error) {
	path := filepath.Join(t.TempDir(), "staff.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	employees, problems, err := Read(path)
	var lines []string
	for _, e := range employees {
		lines = append(lines, fmt.Sprintf("%s|%s|%s|%s|%s|%s=%s|%s|%t", e.UserName, e.Name, e.Job, e.Manager, e.ManagerName, e.StatusHeader, e.Status.Text, e.EndDate, e.EndDateErr != nil))
	}
	return strings.Join(lines, "\n"), problems.Error(), err
}

func TestStaffListsAsHRExportsThem(t *testing.T) {
	for content, want := range map[string]string{
		"Workers\nAs of,2027-01-01\n\nWorker,Email - Home,Manager Email,Email - Primary Work,Business Title,Job Profile,Active Status\nMaya O,m@home.example,b@x.example,m@x.example,Guru,Marketer,Yes\n": "m@x.example|Maya O|Marketer|b@x.example||Active Status=Yes||false",
		"First Name,Last Name,Home Email,Work Email,Job Title,Reporting to,Employment Status,Status,Termination Date\nZo\xeb,C,z@home.example,z@x.example,PM,Bo B,Full-Time,Active,0000-00-00\n":          "z@x.example|Zo\ufffd C|PM||Bo B|Status=Active||false",
		"Email;Position;Supervisor;Status;Contract ends\nm@x.example;PM;Bo <b@x.example>;inactive;01.02.2027\nm@x.example;PM;;active;31.03.2027\n":                                                        "m@x.example||PM|b@x.example||Status=inactive|2027-02-01|false\nm@x.example||PM|||Status=active|2027-03-31|false",
		"Email,Work email,End date\nm@home.example,m@x.example,01/02/2027\n":                                                                                                                              "m@x.example|||||=||true",
	} {
		if got, warnings, err := staffOf(t, content); got != want || (warnings != "") != strings.Contains(want, "\ufffd") || err != nil {
			t.Errorf("%q:\n got %q, %q, %v\nwant %q", content, got, warnings, err, want)
		}
	}
}

func TestAManagerOrPrivateAddressIsNoEmployee(t *testing.T) {
	if _, _, err := staffOf(t, "Name,Manager Email,Personal Email\nA,b@x.example,a@home.example\n"); err == nil || !strings.Contains(err.Error(), `no column "email"`) {
		t.Error(err)
	}
	got, warnings, _ := staffOf(t, "Email,Manager Email\n,b@x.example\nTotal: 1,\na@x.example,b@x.example\n")
	if got != "a@x.example|||b@x.example||=||false" || !strings.Contains(warnings, ":2:1: this row has no address") || !strings.Contains(warnings, `:3:1: "Total: 1" is not`) {
		t.Errorf("%q, %q", got, warnings)
	}
}
