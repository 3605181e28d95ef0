package review

import (
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/scim-sync/scim-sync/internal/access/accesstest"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// smallTeam has a profile with a member of each kind, and people without one.
func smallTeam(t *testing.T) Input {
	t.Helper()
	files := fstest.MapFS{
		"profiles/editor.yaml": {Data: []byte("permissions: {appGroup: [{appGroupName: EU, appGroupPermissions: [view_campaigns, view_tags, view_pii]}]}")},
	}
	for name, rest := range map[string]string{
		"exact":  "department: pm\nprofiles: [editor]",
		"less":   "department: bi\nprofiles: [{name: editor, without: [{appGroupName: EU, appGroupPermissions: [view_pii, view_tags]}]}]",
		"more":   "department: pm\nprofiles: [editor]\npermissions: {appGroup: [{appGroupName: US, appGroupPermissions: [dev_console], expires: 2027-02-01}]}",
		"lapsed": "department: pm\nprofiles: [{name: editor, expires: 2026-01-01}]",
		"role":   "expires: 2027-03-01\npermissions: {roles: [{roleName: Support}]}",
		"set":    "department: bi\npermissions: {appGroup: [{appGroupName: US, appGroupPermissionSets: [{appGroupPermissionSetName: Analyst}]}]}",
		"root":   "department: engineering\npermissions: {companyPermissions: [admin]}",
		"team":   "department: bi\npermissions: {appGroup: [{appGroupName: US, team: [{teamName: T, teamPermissions: [view_campaigns]}]}]}",
		"gone":   "state: absent",
	} {
		files[name+".yaml"] = &fstest.MapFile{Data: []byte("userName: " + name + "@example.com\n" + rest + "\n")}
	}
	config, err := desired.Load(files, "users")
	if err != nil {
		t.Fatal(err)
	}
	return Input{
		Input: plan.Input{Desired: config, Today: "2026-12-20"}, Now: time.Date(2026, 12, 20, 9, 0, 0, 0, time.UTC),
		Provenance: audit.Provenance{Dir: "users", Commit: "abc123", Uncommitted: true},
	}
}

func accountInEU(name, department string, permissions ...string) observed.Lookup {
	user := perm.User{UserName: name + "@example.com", Department: department}
	user.Permissions.Workspaces = []perm.Workspace{{Name: "EU", Permissions: permissions}}
	return observed.Lookup{UserName: user.UserName, User: &user}
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func listedIn(r Report) string {
	var names []string
	for _, user := range r.Users {
		names = append(names, strings.TrimSuffix(user.UserName, "@example.com"))
	}
	return strings.Join(names, " ")
}

func TestFiltersCombineAndAreNamed(t *testing.T) {
	for _, c := range []struct {
		question     Question
		want, phrase string
	}{
		{Question{Profile: "EDITOR"}, "exact less more", "3 users of profile editor,"},
		{Question{Department: "bi / analytics"}, "less set team", "no department: role@example.com. --live"},
		{Question{Profile: "editor", Department: "PM"}, "exact more", "2 users in department pm of profile editor,"},
		{Question{Profile: "editor", Permission: "view_pii", Targets: []string{"l*", "M*"}}, "more", "1 user matching l* or M* of profile editor with view_pii,"},
		{Question{Department: "bi", Workspace: "us"}, "set team", "in department bi in workspace us,"},
		{Question{UserName: "root@example.com", Profile: "editor"}, "", "0 users named root@example.com of profile editor,"},
	} {
		in := smallTeam(t)
		in.Question = c.question
		if err := in.Question.Check(in.Desired, TodaysFiles); err != nil {
			t.Fatal(err)
		}
		if r := Build(in); listedIn(r) != c.want || !strings.Contains(r.Notes(), c.phrase) {
			t.Errorf("%+v lists %q, want %q and %q in\n%s", c.question, listedIn(r), c.want, c.phrase, r.Notes())
		}
	}
}

func TestAQuestionAboutNothingIsRefused(t *testing.T) {
	config := smallTeam(t).Desired
	for want, question := range map[string]Question{
		`did you mean "editor"?`:     {Profile: "edtor"},
		"the profiles are editor":    {Profile: "something else"},
		`did you mean "marketing"`:   {Department: "marketng"},
		`unknown department " "`:     {Department: " "},
		"who should have an account": {Targets: []string{"gone@*"}},
	} {
		if got := diag.Of(question.Check(config, TodaysFiles)); len(got) != 1 || !strings.Contains(got[0].Message+got[0].Hint, want) {
			t.Errorf("%+v gives %v, want %q", question, got, want)
		}
	}
}

func TestSummaryOfTheFiles(t *testing.T) {
	var got []string
	for row := range Build(smallTeam(t)).Summary().sheet().Rows {
		got = append(got, strings.Join(slices.Concat(row[:1], row[3:10]), "|"))
	}
	want := []string{
		"exact@example.com|editor|0|0|EU|view_pii||",
		"lapsed@example.com||0|0||none||",
		"less@example.com|editor|0|2|EU|none||",
		"more@example.com|editor|1|0|EU, US|edit_api_keys, view_api_keys, view_pii||2027-02-01",
		"role@example.com||1|0|unknown: role Support|unknown: role Support|2027-03-01|",
		"root@example.com||1|0|all|company admin||",
		"set@example.com||1|0|US|unknown: permission set Analyst||",
		"team@example.com||1|0|US|none||",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestANarrowQuestionHidesNothingSensitiveFromTheSummary(t *testing.T) {
	in := smallTeam(t)
	in.Question = Question{UserName: "more@example.com", Permission: "view_tags"}
	text := written(t, Build(in).Summary().WriteText)
	for _, want := range []string{"profile editor (1 user)", "API keys, PII; part until 2027-02-01", "covers all of their access"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestLiveAccounts(t *testing.T) {
	in := smallTeam(t)
	in.Live, in.Observed = true, observed.Snapshot{
		accountInEU("exact", "finance", "view_campaigns", "view_tags", "view_pii", "export_user_data"),
		accountInEU("lapsed", "pm", "view_pii"), accountInEU("less", "pm", "view_campaigns"), accountInEU("more", "pm", "view_tags"),
		accountInEU("role", "pm"), accountInEU("gone", "PM"), accountInEU("stranger", "pm"), accountInEU("other", "bi"), accountInEU("nowhere", ""),
	}
	in.Question = Question{Department: "pm"}
	if r := Build(in); listedIn(r) != "exact gone lapsed more role stranger" || !slices.Equal(r.NoDepartment, []string{"nowhere@example.com"}) {
		t.Errorf("pm has %q, and %q have no department", listedIn(r), r.NoDepartment)
	}
	in.Question = Question{Profile: "editor"}
	extras := map[string]int{}
	for _, line := range Build(in).Summary().Lines {
		extras[line.UserName] = line.Extras
	}
	// What was added by hand is an extra, and what Braze lacks is none.
	if diff := cmp.Diff(map[string]int{"exact@example.com": 1, "lapsed@example.com": 0, "less@example.com": 0, "more@example.com": 0}, extras); diff != "" {
		t.Error(diff)
	}
}

func TestEveryFormHasTheSameConclusion(t *testing.T) {
	r := Build(smallTeam(t))
	page := written(t, r.WriteHTML)
	plain := strings.NewReplacer("`", "").Replace
	forms := map[string]string{
		"text": written(t, r.WriteText), "markdown": plain(written(t, r.WriteMarkdown)), "notes": r.Notes(), "html": page, "workbook": strings.Join(slices.Concat(slices.Collect(r.Sheets()[2].Rows)...), "\n"),
		"summary": written(t, r.Summary().WriteText), "summary markdown": plain(written(t, r.Summary().WriteMarkdown)), "summary notes": r.Summary().Notes(),
	}
	for name, form := range forms {
		for _, want := range []string{
			"8 users, according to the files as of 2026-12-20.",
			"Made on 2026-12-20 09:00 UTC from the files in users at commit abc123, with uncommitted changes.",
			"Cannot see into role Support, held by role@example.com.",
		} {
			if !strings.Contains(form, want) {
				t.Errorf("%s lacks %q", name, want)
			}
		}
	}
}

func TestDormancyStartsOnTheCutoffDay(t *testing.T) {
	for _, c := range []struct {
		signIn, created perm.Timestamp
		shown           string
		want            Activity
	}{
		{"2026 Sep 21, 11:59 PM", "", "2026-09-21", Dormant},
		{"2026 Sep 22, 12:00 AM", "", "2026-09-22", Active},
		{"N/A", "2026 Sep 22, 9:00 AM", "never", Active},
		{"N/A", "N/A", "never", UnknownActivity},
		{"yesterday", "2020 Jan 1, 9:00 AM", "unknown", UnknownActivity},
	} {
		account := perm.User{LastSignInAt: c.signIn, CreatedAt: c.created}
		if shown, got := audit.LastSignIn(account), activityOf(account, "2026-09-21"); shown != c.shown || got != c.want {
			t.Errorf("%+v gives %s, %s", c, shown, got)
		}
	}
}

func TestTheManualListsWhatIsSensitive(t *testing.T) {
	page, err := os.ReadFile("../../../docs/reference/access.md")
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(page), "\n## Sensitive permissions\n")
	section, _, _ = strings.Cut(section, "\n## ")
	for _, entry := range perm.Catalog() {
		if listed := strings.Contains(section, "`"+entry.String+"`"); listed != entry.Sensitive {
			t.Errorf("%s: listed is %t, and sensitive is %t", entry.String, listed, entry.Sensitive)
		}
	}
}

func TestTwoWorkspacesOfOneNameStayApartInEveryForm(t *testing.T) {
	in := smallTeam(t)
	in.Desired = accesstest.Load(t, map[string]string{
		"jo.yaml": "userName: jo@example.com\npermissions: {ws: [{at: P, wsId: one, has: [view_pii]}, {at: P, wsId: two, has: [view_pii]}]}",
	})
	answer := Build(in)
	if grants := slices.Collect(answer.people())[0].Grants; len(grants) != 2 || grants[1].Workspace != "P" || grants[1].WorkspaceID != "two" {
		t.Errorf("%+v", grants)
	}
	page := written(t, answer.WriteHTML)
	for _, form := range []string{written(t, answer.WriteText), written(t, answer.WriteMarkdown), written(t, answer.Summary().WriteMarkdown), page} {
		if !strings.Contains(form, "ID one") || !strings.Contains(form, "ID two") {
			t.Errorf("the two are not told apart in\n%.2000s", form)
		}
	}
}

func TestACountThatRolesCouldRaiseSaysAtLeastInEveryForm(t *testing.T) {
	in := smallTeam(t)
	in.Question.Permission = "view_pii"
	answer := Build(in)
	page, grants, people := written(t, answer.WriteHTML), written(t, answer.WriteCSV), written(t, answer.Summary().WriteCSV)
	if !answer.AtLeast || len(answer.MightHold) != 2 {
		t.Fatalf("%+v", answer.MightHold)
	}
	for _, form := range []string{written(t, answer.WriteText), written(t, answer.WriteMarkdown), written(t, answer.Summary().WriteText), page, answer.Notes() + grants, answer.Notes() + people} {
		for _, want := range []string{"At least 3 users", "role@example.com", "role Support", "set@example.com", "permission set Analyst"} {
			if !strings.Contains(form, want) {
				t.Errorf("no %q in\n%.3000s", want, form)
			}
		}
	}
	if !strings.Contains(grants, "(might hold it),unknown,role Support") || !strings.Contains(people, ",permission set Analyst\r\n") {
		t.Errorf("%s\n%s", grants, people)
	}
	in.Question.Permission = "manage_company_settings" // no role or set can hold it
	if answer := Build(in); answer.AtLeast {
		t.Error(written(t, answer.WriteText))
	}
}

func TestANameThatOnlyALaterPersonSharesIsToldApartFromTheStart(t *testing.T) {
	in := smallTeam(t)
	in.Desired = accesstest.Load(t, map[string]string{
		"al.yaml": "userName: al@example.com\npermissions: {roles: [{roleName: R, roleId: one}]}",
		"zo.yaml": "userName: zo@example.com\npermissions: {roles: [{roleName: R, roleId: two}]}",
	})
	al, rest, _ := strings.Cut(written(t, Build(in).WriteText), "zo@example.com")
	if !strings.Contains(al, "role R (ID one)") || !strings.Contains(rest, "into role R (ID one), held by al@") {
		t.Error(al, rest)
	}
}
