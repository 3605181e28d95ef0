package main

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestATemporaryGrantShowsItsLastDay(t *testing.T) {
	t.Parallel()
	w := company(t, "ana")
	w.write("profiles/pii.yaml",
		"permissions: {appGroup: [{appGroupName: Production, appGroupPermissions: [view_pii, view_tags]}]}\n")
	w.write("ana.yaml", person("ana", "view_campaigns", "view_tags")+"profiles: [{name: pii, expires: 2027-03-01}]\n")
	r := w.run(0, "plan").has("sensitive, last day 2027-03-01, profile pii")
	if strings.Count(r.stdout, "last day") != 1 {
		r.fail("view_tags lasts, and is shown with a last day")
	}
	w.run(0, "plan", "--format", "markdown").has("`view_pii in Production (last day 2027-03-01)`")
	w.run(0, "plan", "--format", "json").has(`"expires": "2027-03-01"`)
	w.converge()
}

func TestANewOrEarlierEndDateIsShownThoughNothingIsWritten(t *testing.T) {
	t.Parallel()
	w := company(t, "ana", "bob")
	w.write("ana.yaml", person("ana", "view_campaigns")+"expires: 2027-03-01\n")
	w.write("bob.yaml", person("bob", "view_campaigns")+"      expires: 2027-03-01\n")
	for _, format := range []string{"text", "json", "markdown"} {
		w.run(0, "plan", "--since", "HEAD", "--format", format).has(
			"ana@example.com: the last day of all access is now 2027-03-01; there was none",
			"bob@example.com: the last day of view_campaigns in workspace Production is now 2027-03-01")
	}
	w.commit()
	w.write("scim-sync.yaml", "")
	w.commit()
	w.run(0, "plan").lacks("last day")
	w.write("ana.yaml", person("ana", "view_campaigns")+"expires: 2027-02-01\n")
	w.write("bob.yaml", person("bob", "view_campaigns")+"      expires: 2027-04-01\n")
	w.run(0, "plan").has("is now 2027-02-01; it was 2027-03-01", "1 new end date.").lacks("bob@")
}

func TestAMoverIsShownWithTheSensitiveExtrasThatTheyKeep(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	const profile = "permissions: {appGroup: [{appGroupName: Production, appGroupPermissions: [%s]}]}\n"
	w.write("profiles/old.yaml", fmt.Sprintf(profile, "view_campaigns"))
	w.write("profiles/new.yaml", fmt.Sprintf(profile, "view_segments, view_pii"))
	w.write("ana.yaml", person("ana", "export_user_data", "view_pii", "view_tags")+"profiles: [old]\n")
	w.write("bob.yaml", person("bob", "export_user_data")+"profiles: [old]\n")
	w.commit()
	w.converge()
	w.write("scim-sync.yaml", "")
	w.commit()

	w.write("ana.yaml", person("ana", "export_user_data", "view_pii", "view_tags")+"profiles: [new]\n")
	w.write("bob.yaml", person("bob", "export_user_data", "view_tags")+"profiles: [old]\n")
	r := w.run(0, "plan").has("keeps the extra export_user_data in workspace Production")
	if strings.Count(r.stdout, "keeps") != 1 {
		r.fail("only one person moves, with one sensitive extra")
	}
	w.run(0, "plan", "--since", "HEAD", "--format", "markdown").
		has("Sensitive extras kept", "`ana@example.com`: `export_user_data in workspace Production`")
	w.converge()
	w.run(0, "plan").lacks("keeps")
}

func TestAPlanGivesOneLineToEachKindOfWarning(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b", "c")
	for _, name := range []string{"a", "b", "c"} {
		w.write(name+".yaml", strings.Replace(person(name, "view_campaigns"), "department: pm\n", "", 1))
	}
	w.write("profiles/idle.yaml", "permissions: {companyPermissions: [admin]}\n")
	w.write("scim-sync.yaml", "protect: [a@exampel.com]\n")
	for _, format := range []string{"text", "markdown"} {
		w.run(0, "plan", "--format", format).lacks("b@example.com has no", "every write").has(
			`a@example.com has no department (2 more like it; see "scim-sync validate")`,
			`nobody has profile "idle"`, "correct it in scim-sync.yaml if it is a typo")
	}
	w.run(0, "plan", "--format", "json").has("c@example.com has no department")
	w.run(0, "validate").has("c@example.com has no department", "every write")
}

func TestOnlyARecentRevertSaysThatTheAccountIsOlderThanItsFile(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b")
	for _, name := range []string{"a", "b"} {
		w.edit(name, func(u *perm.User) { u.CreatedAt = "2021 Sep 3, 12:00 PM" })
	}
	w.now = time.Now()
	w.remove("a.yaml")
	w.run(0, "plan").has("deleted permanently").lacks("older")
	w.remove("b.yaml")
	w.declare("c")
	w.run(0, "plan").has("is older than its file")
	w.now = w.now.AddDate(0, 2, 0)
	w.run(0, "plan").has("deleted permanently").lacks("older")
}
