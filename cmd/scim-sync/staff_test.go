package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func (w *world) staff(code int, list string, args ...string) result {
	w.t.Helper()
	w.write("../staff.csv", list)
	return w.run(code, append([]string{"drift", "--staff", w.path("../staff.csv")}, args...)...)
}

func (r result) finds(want string) result {
	r.t.Helper()
	var found []string
	for _, finding := range decode[reconcile.Drift](r).Findings {
		found = append(found, string(finding.Status)+" "+strings.TrimSuffix(finding.UserName, "@example.com"))
	}
	if got := strings.Join(found, ", "); got != want {
		r.fail("found %q, want %q", got, want)
	}
	return r
}

func staffedWorld(t *testing.T, names ...string) *world {
	w := newWorld(t)
	w.declare(names...)
	w.seed(names...)
	return w
}

func TestStaffRowsDecideWhoHasLeft(t *testing.T) {
	t.Parallel()
	w := staffedWorld(t, "ann")
	for rows, want := range map[string]string{
		"ANN@Example.com,Active,,":                                       "",
		"ann@example.com,On leave,2026-12-20,":                           "",
		"ann@example.com,Active,2026-12-19,":                             "left ann",
		"ann@example.com,Terminated,2027-01-31,":                         "",
		"ann@example.com,Suspended,,":                                    "suspended ann",
		"ann@example.com,Resigned,2027-01-31,":                           "",
		"ann@example.com,Resigned,,":                                     "left ann",
		"ann@example.com,,2026-01-31,":                                   "left ann",
		"ann@example.com,Terminated,2024-01-31,\nann@example.com,Active": "",
		"ann@example.com,Active\nann@example.com,Terminated,2024-01-31,": "",
		"ann@example.com,Active\nbob@example.com,,,":                     "",
		"bob@example.com,Active,,ann@example.com":                        "notListed ann",
	} {
		code := 2
		if want == "" {
			code = 0
		}
		w.staff(code, "Email,Status,End date,Manager email\n"+rows+"\n", "--format=json").finds(want).costs(1, 0)
	}
	w.staff(2, "Email,End date\nann@example.com,2027-01-31\n", "--as-of=2027-02-01").has("last day 2027-01-31", "staff.csv:2").lacks("No drift")
	w.staff(0, "Email\nann@example.com\n").has("No drift.", "everyone on it counts as current")
	w.run(0, "drift", "--format=json").lacks(`"staff"`)
}

func TestABadStaffListCostsNoRequest(t *testing.T) {
	t.Parallel()
	w := staffedWorld(t, "ann")
	w.staff(1, "Email,Status\nann@example.com,Active\nx@example.com,Seconded\ny@example.com,seconded\nz@example.com,Yes\n").costs(0, 0).
		has(`staff.csv:3:2: unknown status "Seconded" under "Status", in 2 rows`, `staff.csv:5:2: unknown status "Yes"`, `"on leave"`).lacks(":4:2")
	w.staff(1, "Email,Status\nann@example.com,\n").costs(0, 0).has("staff.csv:2:2: the status is blank")
	w.staff(1, "Email,End date\nann@example.com,03/04/2027\n", "--as-of=2027-03-20").costs(0, 0).
		has("staff.csv:2:2:", "could be", "dates: month-first")
	w.run(1, "drift", "--staff", w.path("../none.csv")).costs(0, 0).has("cannot be read")
}

func TestTheSettingsThatAHintGivesCanBePasted(t *testing.T) {
	t.Parallel()
	w := staffedWorld(t, "ann")
	const list = "Email,Status,Badge status\nann@example.com,Active,Terminated\n"
	doubted := w.staff(0, list).has(`"Badge status" looks like a status`, `email from "Email"; status from "Status"`)
	w.write("scim-sync.yaml", regexp.MustCompile(`staff: \{.*\}`).FindString(doubted.stderr)+"\n")
	w.staff(2, list).has("contradicts itself", "staff.csv:2:2", "staff.csv:2:3").lacks("scim-sync remove", "looks like")
	w.staff(2, list, "--format=json").finds("disputed ann")
}

func TestJoinersFromHRsOwnList(t *testing.T) {
	t.Parallel()
	w := staffedWorld(t, "ann")
	w.write("../staff.csv", "Worker,Work Email,Department,Status,End of employment\n"+
		"Di Rossi (On Leave),di@example.com,Lifecycle Marketing,Leave,\n\"Sam Reed, PhD\",sam@example.com,bi,Active,01/15/27\n"+
		"Bo Lind,bo@example.com,Lifecycle Marketing,Terminated,\n")
	w.run(0, "add", "--from", w.path("../staff.csv"), "--department", "marketing").
		has("Di Rossi; department marketing", "Sam Reed; department bi; until 2027-01-15", "bo@example.com is not added")
	w.converge()
	w.wantAccounts("ann di sam")
	w.write("../staff.csv", "Name,Email,Status,End date\nEd Park,ed@example.com,Seconded,soon\n")
	w.run(1, "add", "--from", w.path("../staff.csv"), "--department", "pm").has(`unknown status "Seconded"`, `"soon" is not a date`)
	w.write("../staff.csv", "Email\nann@example.com\n")
	w.run(0, "tidy", "--staff", w.path("../staff.csv")).has("no job column was found")
}

func TestStaffJudgesOnlyThePeopleItCovers(t *testing.T) {
	t.Parallel()
	w := staffedWorld(t, "ann", "bob", "robot", "ignored")
	w.write("scim-sync.yaml", "protect: [robot@example.com]\nignore: [ignored@example.com]\n")
	w.write("absent.yaml", "userName: absent@example.com\nstate: absent\n")
	w.write("lapsed.yaml", person("lapsed")+"expires: 2026-01-01\n")
	for name, domain := range map[string]string{"jo": "@agency.example", "kim": "@gmail.com", "lee": "@gmail.com"} {
		w.write(name+".yaml", strings.Replace(person(name), "@example.com", domain, 1))
	}
	w.converge()
	const list = "Email,Active,Manager\nann@example.com,yes,boss@agency.example\nlee@gmail.com,no,\nrobot@example.com,no,\nother@unrelated.example,yes,\n"
	w.staff(2, list, "--format=json").finds("left lee@gmail.com, notListed bob")
	w.staff(2, list).has("3 users judged at example.com, 1 current. Not judged: 2 at agency.example and gmail.com, which it does not cover; 1 protected.").lacks("unrelated")
	w.staff(0, list, "--target=ann@*")
	w.staff(0, list, "--target=jo@*")

	// A leaver who was deleted by hand must not be advised back into Braze.
	w.declare("cy")
	w.staff(2, list, "--format=json", "--target=cy@*").finds("notListed cy, missing cy").lacks("scim-sync apply")
}

func TestAWrongStaffListIsDoubted(t *testing.T) {
	t.Parallel()
	w := staffedWorld(t, "ann", "bob", "cy", "dee")
	w.staff(2, "Email\nann@example.com\n").has("lacks 3 of the 4 declared users", "before you remove anyone", "dee@example.com")
	w.staff(1, "Email\nann@other.example\n").has("covers the domain of no declared user", "incomplete").lacks("No drift", "Part of the directory")
}

func TestTheNightlyDriftReadsHRsList(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.init("--update", "--staff", "hr/all staff.csv")
	night := func(bob string) result {
		s.write("../hr/all staff.csv", "Name,Email,Job,Status\nAnn,ann@example.com,PM,Active\nZed,Zed Secret,Spy,Active\nBob,bob@example.com,Spy,"+bob+"\n")
		s.pushMain()
		return s.counted("drift", "schedule", nil)
	}
	night("Dismissed").exits(1).costs(2, 0).has("Zed Secret")
	s.github.issuesAre(t, "open").has("bob@example.com", "all staff.csv:4", "remove the user from the files").lacks("Dismissed", "Spy", "Secret")
	night("Active").exits(0)
	s.github.issuesAre(t, "closed")
	night("Fired for fraud").exits(1).costs(0, 0).has("Fired for fraud")
	s.github.issuesAre(t, "closed", "open").has("all staff.csv:4:4").lacks("fraud")
	s.wantAccounts("ann bob")
}
