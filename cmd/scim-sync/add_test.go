package main

import (
	"os"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/scim-sync/scim-sync/internal/edit/add"
)

func hiring(t *testing.T) *world {
	w := newWorld(t)
	for name, permission := range map[string]string{"viewer": "view_campaigns", "on-call": "view_segments", "pii": "view_pii"} {
		w.write("profiles/"+name+".yaml", "permissions:\n  appGroup:\n    - {appGroupName: Production, appGroupPermissions: ["+permission+"]}\n")
	}
	w.write("maya.yaml", person("maya", "view_reports")+"profiles: [viewer, {name: on-call, expires: 2027-06-30}]\n")
	w.write("scim-sync.yaml", "ignore: [bot@example.com]\nallowedDomains: [example.com]\nrules:\n  - {name: no-pii, forbid: [view_pii]}\n")
	return w
}

func TestAJoinerLikeAColleagueGetsOnlyWhatLasts(t *testing.T) {
	t.Parallel()
	w := hiring(t)
	w.run(0, "add", "Ana@example.com", "--name", "Ana van der Berg", "--like", "MAYA@example.com", "--expires", "14d").costs(0, 0).
		has(`took "Ana" for the given name and "van der Berg"`, "without profile on-call (until 2027-06-30) and the extras")
	want := "userName: Ana@example.com\nname: {givenName: Ana, familyName: van der Berg}\ndepartment: pm\nexpires: 2027-01-03\nprofiles: [viewer]\n"
	if got := w.read("ana@example.com.yaml"); got != want {
		t.Errorf("got:\n%s", got)
	}
	w.converge()
	w.run(1, "add", "ana@example.com", "--name", "A B", "--department", "pm").has("declared already")
}

func TestAJoinerLikeAColleagueGetsNoMoreThanTheColleague(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/p.yaml", profileOf("view_pii", "view_tags"))
	w.write("maya.yaml", member("maya", " [{name: p, without: [{appGroupName: Production, appGroupPermissions: [view_pii]}]}]"))
	w.run(0, "add", "ana@example.com", "--name", "Ana Berg", "--like", "maya@example.com")
	w.run(0, "access", "ana@example.com", "--format", "csv").has("view_tags").lacks("view_pii")
}

func TestJoinersFromAWorkbookWithFlagsForTheGaps(t *testing.T) {
	t.Parallel()
	w := hiring(t)
	book := excelize.NewFile()
	for cell, row := range map[string][]string{
		"A1": {"January"}, "A3": {"Surname", "First name", "E-mail", "Profile(s)", "End date", "Desk"},
		"A4": {"No", "Bo", "bo@example.com", "Viewer; on-call", "01/02/2027"}, "A5": {"null", "Cy", "cy@example.com", "", "31/03/2027"},
	} {
		must(t, book.SetSheetRow("Sheet1", cell, &row))
	}
	must(t, book.SaveAs(w.path("../joiners.xlsx")))
	r := w.run(0, "add", "--from", w.path("../joiners.xlsx"), "--department", "Marketing", "--profile", "on-call", "--format", "json").has(`not read: "Desk"`)
	added := decode[add.Report](r).Added
	if len(added) != 2 || added[0].Expires != "2027-02-01" || len(added[0].Profiles) != 2 || added[1].Profiles[0] != "on-call" || added[1].Department != "marketing" {
		t.Errorf("%+v", added)
	}
	w.converge()
	w.run(0, "import", "--roster", w.path("../joiners.xlsx")).has("2 already declared")
}

func TestOneBadRowWritesNothingAndEachIsNamed(t *testing.T) {
	t.Parallel()
	w := hiring(t)
	w.write("../j.csv", `email,name,department,profile,expires,like
good@example.com,A B,pm,viewer,,
maya@example.com,A B,pm,viewer,,
bot@example.com,A B,pm,viewer,,
a@other.example,A B,pm,veiwer,,
b@example.com,Cher,sales,viewer,2026-12-19,
c@example.com,A B,,viewer,03/04/2027,mya@example.com
d@example.com,A B,pm,pii,,
GOOD@example.com,A B,,viewer,,
`)
	w.run(1, "add", "--from", w.path("../j.csv")).has(":3:1: maya@example.com is declared already", ":4:1: bot@example.com is ignored",
		`:5:1: rule "allowedDomains"`, `:5:4: unknown profile "veiwer"`, `:6:2: "Cher" is only one name`, `:6:3: unknown department "sales"`,
		":6:5: the expiry 2026-12-19 has passed", ":7:5: the date", ":7:6: no file declares", `did you mean "maya@example.com"?`,
		`:8:1: rule "no-pii"`, ":9:1: GOOD@example.com is in row 2 too", ":9:3: GOOD@example.com has no department").lacks("j.csv:2:")
	w.run(1, "add", "d@example.com", "--name", "A B", "--department", "pm", "--profile", "pii").has(`rule "no-pii"`)
	if entries, _ := os.ReadDir(w.path("")); len(entries) != 3 {
		t.Errorf("files were written: %v", entries)
	}
}

func TestAJobTitleGivesItsProfileToAJoinerWithNoOther(t *testing.T) {
	t.Parallel()
	w := hiring(t)
	w.write("profiles/admin.yaml", "permissions: {companyPermissions: [admin]}\n")
	w.write("scim-sync.yaml", "allowedDomains: [example.com]\n")
	w.write("../j.csv", `email,name,job title,profile,like
a@example.com,A B,On Call,,
b@example.com,A B,On Call,viewer,
c@example.com,A B,On Call,,maya@example.com
d@example.com,A B,Senior Viewer,,
e@example.com,A B,Admin,,
`)
	w.run(0, "add", "--from", w.path("../j.csv"), "--department", "pm").
		has(`the job title "Senior Viewer" names no profile`, "profile admin makes a company admin").lacks("not read")
	w.file("a@example.com.yaml").has("profiles: [on-call]")
	w.file("b@example.com.yaml").has("profiles: [viewer]")
	w.file("c@example.com.yaml").has("profiles: [viewer]")
	w.file("d@example.com.yaml").lacks("profiles")
	w.file("e@example.com.yaml").lacks("profiles")

	w.write("../j.csv", "email,name,job title\nf@example.com,A B,On Call\n")
	w.run(0, "add", "--from", w.path("../j.csv"), "--department", "pm", "--profile", "viewer")
	w.file("f@example.com.yaml").has("profiles: [viewer]")
	w.converge()
}
