package main

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/audit/review"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func (r result) reviews(want string) result {
	r.t.Helper()
	var names []string
	for _, user := range decode[review.Report](r).Users {
		names = append(names, strings.TrimSuffix(user.UserName, "@example.com"))
	}
	if got := strings.Join(names, " "); got != want {
		r.fail("the review lists %q, want %q", got, want)
	}
	return r
}

// everyPath has one user for each way of holding export_user_data or view_pii, and two who hold neither.
func everyPath(t tester) *world {
	w := newWorld(t)
	entry := func(name, rest string) {
		w.write(name+".yaml", person(name)+"    - {appGroupName: Staging, "+rest+"}\n")
	}
	w.write("profiles/p.yaml", "permissions: {appGroup: [{appGroupName: Production, appGroupPermissions: [view_pii, dev_console]}]}\n")
	w.write("own.yaml", person("own", "view_pii"))
	w.write("profile.yaml", person("profile")+"profiles: [{name: p, expires: 2027-01-10}]\n")
	w.write("root.yaml", person("root")+"  companyPermissions: [admin]\n")
	w.write("role.yaml", person("role")+"  roles: [{roleName: Support}]\n")
	w.write("lapsed.yaml", person("lapsed", "view_pii")+"      expires: 2026-01-01\n")
	entry("set", "appGroupPermissionSets: [{appGroupPermissionSetName: Analyst}]")
	entry("stage", "appGroupPermissions: [admin]")
	w.write("team.yaml", person("team")+"      team: [{teamName: Growth, teamPermissions: [admin]}]\n")
	w.declare("plain")
	w.commit()
	w.converge()
	return w
}

func TestWhoHoldsAPermission(t *testing.T) {
	t.Parallel()
	w := everyPath(t)
	ask := func(args ...string) result {
		return w.run(0, append([]string{"access", "--format", "json"}, args...)...)
	}
	ask("--permission", "View_PII").reviews("own profile root stage team").has(`"what": "role Support"`, `"through": "admin"`).costs(0, 0)
	ask("--permission", "view_pii", "--live").reviews("own profile role root stage team").lacks("unseen").costs(9, 0)
	ask("--permission", "view_pii", "--live", "--workspace", "production").reviews("own profile role root team")
	ask("--permission", "export_user_data", "--live").reviews("root set stage team")
	ask("--permission", "edit_api_keys").reviews("profile root stage")
	ask("--permission", "manage_company_settings").reviews("root").lacks("unseen")
	ask("--permission", "view_pii", "--as-of", "2027-01-11").reviews("own root stage team")

	w.run(0, "access", "--permission", "view_pii").has("Cannot see into role Support, held by role@example.com.")
	w.run(0, "access", "--workspace", "Prodution").has(`did you mean "Production"?`)
	w.run(1, "access", "--permission", "view_pi").has(`did you mean "view_pii"?`)
	w.run(1, "access", "--dormant", "90").has("--dormant needs --live")
}

func TestOnePersonsAccess(t *testing.T) {
	t.Parallel()
	w := everyPath(t)
	w.run(0, "access", "Profile@example.com").has("workspace Production", "sensitive; profile p > legacy string dev_console (", "p.yaml:1), until 2027-01-10")
	w.run(0, "access", "role@example.com").has("(contents not visible)")
	w.grant("role", "view_tags")
	w.run(0, "access", "role@example.com", "--live").has("sensitive; role Support (", "role.yaml:8)", "view_tags                       not in the files").costs(1, 0)
	w.run(1, "access", "rolle@example.com").has(`did you mean "role@example.com"?`)
	w.run(1, "access", "nobody@example.com", "--live").has("has no account")

	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, UserName: "own@example.com"})
	w.run(1, "access", "--live").has("own@example.com could not be read, and is left out")
}

func TestDormantAccountsComeMostPrivilegedFirst(t *testing.T) {
	t.Parallel()
	w := everyPath(t)
	for name, times := range map[string][2]perm.Timestamp{
		"plain":   {"2026 Sep 21, 11:59 PM", "N/A"}, // 90 days
		"team":    {"2026 Sep 22, 12:00 AM", "N/A"},
		"root":    {"Monday, January 5, 2026 9:00:00 AM", "N/A"},
		"own":     {"Thursday, January 1, 1970 12:00:00 AM", "2025 Jan 1, 9:00 AM"},
		"lapsed":  {"yesterday", "N/A"},
		"profile": {"N/A", "2026 Dec 1, 9:00 AM"}, "role": {"2026 Dec 1, 9:00 AM"}, "set": {"2026 Dec 1, 9:00 AM"}, "stage": {"2026 Dec 1, 9:00 AM"},
	} {
		w.edit(name, func(u *perm.User) { u.LastSignInAt, u.CreatedAt = times[0], times[1] })
	}
	w.run(0, "access", "--live", "--dormant", "90", "--format", "json").reviews("root own plain lapsed")
	w.run(0, "access", "--live", "--dormant", "90").has("last sign-in: never", "last sign-in: unknown", "for 1 of them, the time is unknown")
}

func TestCSV(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "left")
	w.remove("left.yaml")
	w.seed("stranger")
	w.write("../roster.txt", "stranger@example.com\n")
	w.edit("a", func(u *perm.User) { u.Name = perm.Name{Given: "=cmd|'/c calc'!A1", Family: "Inês"} })
	w.edit("left", func(u *perm.User) { u.Permissions = perm.Permissions{} })
	r := w.run(0, "access", "--live", "--roster", w.path("../roster.txt"), "--format", "csv")
	text, hasMark := strings.CutPrefix(r.stdout, "\ufeff")
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	want := [][]string{
		{"user", "name", "department", "status", "last_sign_in", "scope", "workspace", "team", "permission", "sensitive", "source", "expires"},
		{"a@example.com", "'=cmd|'/c calc'!A1 Inês", "pm", "declared", "never", "workspace", "Production", "", "view_campaigns", "no", w.path("a.yaml") + ":7", ""},
		{"left@example.com", "left Test", "pm", "notDeleted", "never", "", "", "", "(no access)", "", "", ""},
		{"stranger@example.com", "stranger Test", "pm", "undeclared", "never", "workspace", "Production", "", "view_campaigns", "no", "not in the files", ""},
	}
	if err != nil || !hasMark || !strings.HasSuffix(text, "\r\n") || !slices.EqualFunc(rows, want, slices.Equal) {
		r.fail("%v", err)
	}
}
