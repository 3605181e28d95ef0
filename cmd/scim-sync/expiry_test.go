package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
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

func TestAnExpiryOnlyTakesWhatLapsed(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/p.yaml", "permissions: {appGroup: [{appGroupName: Production, appGroupPermissions: [view_pii, view_tags]}]}\n")
	for _, name := range []string{"cut", "edited"} {
		w.write(name+".yaml", person(name, "view_campaigns", "view_tags")+"    - {appGroupName: Staging, expires: 2026-12-20}\nprofiles: [{name: p, expires: 2026-12-20}]\n")
	}
	w.commit()
	w.converge()
	w.now = w.now.AddDate(0, 0, 1)
	w.server.Edit(func(c *sandbox.Company) {
		c.Users = slices.DeleteFunc(c.Users, func(u perm.User) bool { return u.UserName == "cut@example.com" })
	})
	w.edit("edited", func(u *perm.User) {
		u.Department, u.Permissions.Workspaces[0].Permissions = "bi", []string{"view_pii", "view_tags", "edit_tags"}
	})
	w.run(0, "apply", "--auto-approve", "--since", "HEAD").costs(2, 1).
		has("- view_pii", "- workspace Staging", "an expiry creates none").lacks("view_campaigns", "edit_tags", "view_tags", "department")
	w.plans("", "--since", "HEAD")
	w.run(2, "drift").has("+ edit_tags", "- view_campaigns", "pm -> bi", "- cut@example.com").lacks("view_pii")
}

func TestANarrowedPlanLeadsWithEveryLoosening(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/root.yaml", "permissions: {companyPermissions: [admin]}\n")
	w.write("temp.yaml", person("temp")+"profiles: [{name: root, expires: 2027-03-01}]\n")
	w.write("jo.yaml", person("jo")+"expires: 2027-03-01\n")
	w.write("scim-sync.yaml", "protect: [x@example.com]\nallowedDomains: [example.com]\nrules: [{name: gone, departments: [bi], forbid: [view_pii]}]\n")
	w.commit()
	w.converge()

	w.write("temp.yaml", person("temp")+"profiles: [root]\n")
	w.write("jo.yaml", person("jo")+"expires: 2028-03-01\n")
	w.write("scim-sync.yaml", "maxDeletes: 50\nignore: ['*@agency.example']\n")
	for _, format := range []string{"text", "json", "markdown"} {
		r := w.run(0, "plan", "--since", "HEAD", "--format", format).lacks("No changes").has(
			"maxDeletes rises from 5 to 50", "protect no longer lists x@example.com", "ignore now lists *@agency.example", "allowedDomains is removed", "is removed",
			"jo@example.com: the expiry 2027-03-01 on all access is extended to 2028-03-01", "temp@example.com: the expiry 2027-03-01 on admin in the company is removed")
		if format == "text" && !strings.HasPrefix(r.stdout, "Loosened by this change:") {
			r.fail("the loosenings do not lead")
		}
	}
	w.commit()
	w.git("revert", "--no-edit", "HEAD")
	w.run(0, "plan", "--since", "HEAD~1").has("1 loosening.", "ignore no longer lists")
}
