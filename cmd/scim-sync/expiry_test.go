package main

import (
	"strings"
	"testing"
)

func TestExpiry(t *testing.T) {
	t.Parallel()
	w := company(t, "steady")
	w.write("profiles/on-call.yaml", "permissions: {appGroup: [{appGroupName: Production, appGroupPermissions: [view_pii, view_campaigns]}]}\n")
	w.write("a.yaml", person("a", "view_campaigns")+"    - {appGroupName: Staging, expires: 2027-01-04}\n"+
		"  roles: [{roleName: Support, expires: 2027-02-01}]\nprofiles: [{name: on-call, expires: 2027-01-03}]\nexpires: 2027-03-01\n")
	w.write("never.yaml", person("never")+"expires: 2026-12-19\n")
	w.commit()
	saved := w.save(0)
	w.converge().has("a@example.com loses access through profile on-call when it expires after 2027-01-03", "so none is created").lacks("loses workspace Staging")
	w.wantAccounts("a steady")

	w.plans("", "--as-of", "2027-01-03")
	w.run(0, "plan", "--as-of", "2027-01-04").has("- view_pii", "sensitive, expired 2027-01-03", "preview as of 2027-01-04").lacks("- view_campaigns", "- workspace")
	w.run(0, "plan", "--as-of", "2027-02-02").has("- role Support", "expired 2027-02-01", "- workspace Staging")

	w.now = w.now.AddDate(0, 6, 0)
	w.run(1, "apply", saved).has("a grant in this plan expired after 2027-01-03").costs(0, 0)
	w.run(2, "drift").has("More access than declared", "expired 2027-03-01")
	w.converge("--since", "HEAD").costs(2, 1)
	w.wantAccounts("a steady")
	w.run(0, "access", "a@example.com", "--live").has("no access")
}

func TestAProfileEditReadsOnlyItsUsersAndIsShownOnce(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b", "c", "other")
	const profile = "permissions: {appGroup: [{appGroupId: 5f1c0a77e3b94d20a1c, appGroupPermissions: [view_tags]}]}\n"
	w.write("profiles/tagger.yaml", profile)
	for _, name := range []string{"a", "b", "c"} {
		w.write(name+".yaml", person(name, "view_campaigns")+"profiles: [Tagger]\n")
	}
	w.commit()
	w.converge() // the profile's ID and the users' name are one workspace

	w.write("profiles/tagger.yaml", "description: Only words.\n"+profile)
	w.plans("", "--since", "HEAD").costs(0, 0)
	w.write("profiles/tagger.yaml", strings.Replace(profile, "view_tags", "view_tags, edit_tags", 1))
	r := w.converge("--since", "HEAD").costs(3, 3).has("~ a@example.com", "~ c@example.com", "the same for each of these 3 users", "profile tagger")
	if strings.Count(r.stdout, "edit_tags") != 1 {
		r.fail("the change is shown more than once")
	}
}
