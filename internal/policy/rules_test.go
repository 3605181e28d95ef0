package policy

import (
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/access/accesstest"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const piiInA = "permissions: {ws: [{at: A, has: [view_pii]}]}"

func rule(body string) string { return "rules: [{name: r, " + body + "}]" }

// says reports whether there is exactly the one problem wanted, or none for "".
func says(problems diag.List, want string) bool {
	if want == "" {
		return len(problems) == 0
	}
	return len(problems) == 1 && strings.Contains(problems[0].Message, want)
}

func TestEachRule(t *testing.T) {
	forbid, together := rule("forbid: [view_pii]"), rule("forbidTogether: [view_tags, edit_campaigns]")
	agency, expiry := rule("departments: [agency], forbid: [view_pii]"), rule("expireWithinDays: 30")
	for _, c := range []struct{ name, settings, user, broken, warning string }{
		{"an allowed domain", "allowedDomains: [example.com]", "", "", ""},
		{"another domain", `allowedDomains: ["*.example.com"]`, "", "outside the allowed domains", ""},
		{"nobody to check", "allowedDomains: [example.org]", "state: absent", "", ""},
		{"forbidden", forbid, piiInA, "a@example.com holds view_pii in workspace A", ""},
		{"through admin", forbid, "permissions: {company: [admin]}", "in the company through admin", ""},
		{"through a role", forbid, "permissions: {roles: [{roleName: R}]}", "in workspace B through role R", ""},
		{"an unseen role", forbid, "permissions: {roles: [{roleName: X}]}", "", "cannot see into role X"},
		{"lapsed", forbid, "permissions: {ws: [{at: A, has: [view_pii], expires: 2026-12-31}]}", "", ""},
		{"ignored", "ignore: [a@*]\n" + forbid, piiInA, "", ""},
		{"excepted", rule("except: [A@example.com], forbid: [view_pii]"), piiInA, "", ""},
		{"another workspace", rule("workspaces: [B], forbid: [view_pii]"), piiInA, "", ""},
		{"a workspace that nobody has", rule("workspaces: [Z], forbid: [view_pii]"), piiInA, "", `selects workspace "Z"`},
		{"an unknown ID", rule("workspaces: [A], forbid: [view_pii]"), "permissions: {ws: [{wsId: z, has: [view_pii]}]}", "", "has the ID z"},
		{"the department", agency, "department: agency\n" + piiInA, "holds view_pii", ""},
		{"another department", agency, "department: pm\n" + piiInA, "", ""},
		{"no department", agency, piiInA, "", "department of a@example.com is not known"},
		{"together with a team", together, "permissions: {ws: [{at: A, has: [view_tags], team: [{teamName: T, teamPermissions: [edit_campaigns]}]}]}",
			"together with edit_campaigns in team T", ""},
		{"apart", together, "permissions: {ws: [{at: A, has: [view_tags]}, {at: B, has: [edit_campaigns]}]}", "", ""},
		{"together everywhere, said once", together, "permissions: {company: [admin], ws: [{at: A, has: [view_pii]}]}", "together with", ""},
		{"at the limit", rule("limit: {permission: view_pii, users: 1}"), piiInA, "", ""},
		{"over the limit", rule("limit: {permission: view_pii, users: 0}"), piiInA, "the limit is 0", ""},
		{"a workspace admin", rule("limit: {permission: admin, users: 0}"), "permissions: {ws: [{at: A, has: [admin]}]}", "", ""},
		{"a selected workspace's admin", rule("workspaces: [A], limit: {permission: admin, users: 0}"), "permissions: {ws: [{at: A, has: [admin]}]}", "the limit is 0", ""},
		{"no expiry, said once", expiry, "permissions: {ws: [{at: A, has: [view_pii, view_tags]}]}", "with no expiry", ""},
		{"the last day allowed", expiry, "expires: 2027-01-31\n" + piiInA, "", ""},
		{"a day later", expiry, "expires: 2027-02-01\n" + piiInA, "until 2027-02-01", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			config := accesstest.Load(t, map[string]string{"scim-sync.yaml": c.settings, "a.yaml": "userName: a@example.com\n" + c.user})
			violations, warnings := CheckDeclared(config, accesstest.Seen(t), nil, today)
			var broken diag.List
			for _, violation := range violations {
				broken = append(broken, violation.Problem())
			}
			if broken = broken.Sorted(); !says(broken, c.broken) || !says(warnings, c.warning) {
				t.Errorf("broken %v and warnings %v, want %q and %q", broken, warnings, c.broken, c.warning)
			}
		})
	}
}

func TestTheFilesDepartmentDecidesForALiveAccount(t *testing.T) {
	settings := desired.Settings{Rules: []desired.Rule{{Name: "r", Departments: []string{"agency"}, Forbid: []string{"view_pii"}}}}
	for _, c := range []struct {
		declared, live string
		violations     int
	}{{"agency", "pm", 1}, {"pm", "agency", 0}, {"", "Agency", 1}, {"", "pm", 0}} {
		checker := NewChecker(settings, &access.Company{}, today)
		checker.AddLive(perm.User{UserName: "a@example.com", Department: c.live, Permissions: accesstest.Tree(t, "ws: [{at: A, has: [view_pii]}]")},
			desired.User{Department: c.declared})
		if got := checker.Violations(); len(got) != c.violations {
			t.Errorf("declared %q, live %q: %+v", c.declared, c.live, got)
		}
	}
}

func TestALiveViolationSaysWhetherAFileGivesIt(t *testing.T) {
	config := accesstest.Load(t, map[string]string{"scim-sync.yaml": rule("forbid: [view_pii]"), "a.yaml": "userName: a@example.com\n" + piiInA})
	checker := NewChecker(config.Settings, accesstest.Seen(t), today)
	checker.AddLive(perm.User{UserName: "a@example.com", Permissions: accesstest.Tree(t, "ws: [{wsId: a, has: [view_pii]}, {wsId: b, has: [view_pii]}]")}, config.Users[0])
	if v := checker.Violations(); len(v) != 2 || v[0].Pos.File != "users/a.yaml" || v[0].Pos.Line != 2 || v[1].Holdings[0].IsDeclared() {
		t.Errorf("%+v", v)
	}
}

const today perm.Date = "2027-01-01"
