package main

import (
	"maps"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// withOnly is a user's file with the given permissions, in flow style.
func withOnly(name, permissions string) string {
	header, _, _ := strings.Cut(person(name), "permissions:")
	return header + "permissions: {" + permissions + "}\n"
}

// wantHeld judges an account by the oracle, since an empty plan is only the product's opinion.
func (w *world) wantHeld(name string, want perm.Permissions) {
	w.t.Helper()
	var held map[string]bool
	w.edit(name, func(u *perm.User) { held = judges[later].holdings(u.Permissions) })
	if !maps.Equal(held, judges[later].holdings(want)) {
		w.t.Fatalf("%s holds %v", name, held)
	}
}

func TestAccessGoesWhateverAPutDoesWithWorkspaces(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		behaviour sandbox.Behaviour
		writes    int
	}{
		"honoured":         {sandbox.Behaviour{}, 6},
		"kept":             {sandbox.Behaviour{PutKeepsWorkspaces: true, PutKeepsOmitted: true}, 10},
		"ignored":          {sandbox.Behaviour{NoWorkspaces: "ignored"}, 9},
		"refused":          {sandbox.Behaviour{NoWorkspaces: "refused"}, 11},
		"kept and refused": {sandbox.Behaviour{PutKeepsWorkspaces: true, NoWorkspaces: "refused"}, 12},
		"kept, with a default that grants": {
			sandbox.Behaviour{PutKeepsWorkspaces: true, DefaultWorkspaceGrants: []string{"view_pii"}}, 12,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := newWorld(t)
			w.behave(c.behaviour)
			w.seed("expired", "revoked", "role", "company", "bare")
			for _, name := range []string{"expired", "revoked", "role", "company"} {
				w.edit(name, func(u *perm.User) {
					u.Permissions.Workspaces = []perm.Workspace{
						{Name: "Production", Permissions: []string{"view_pii"}, Teams: []perm.Team{{Name: "Growth", Permissions: []string{"view_pii"}}}},
						{Name: "Staging", Sets: []perm.Set{{Name: "Analyst"}}},
					}
				})
			}
			w.edit("bare", func(u *perm.User) { u.Permissions = perm.Permissions{Company: []string{"manage_company_settings"}} })
			w.write("expired.yaml", person("expired", "view_pii")+"expires: 2026-12-19\n")
			w.write("revoked.yaml", person("revoked", "view_pii"))
			w.write("company.yaml", withOnly("company", "companyPermissions: [manage_company_settings]"))
			for _, name := range []string{"role", "bare", "joiner"} {
				w.write(name+".yaml", withOnly(name, "roles: [{roleName: Support}]"))
			}

			w.converge().has("only if Braze demands a workspace: Production, with no permissions").costs(6, c.writes)
			w.run(0, "drift").has("No drift.")
			w.wantHeld("expired", perm.Permissions{})
			w.wantHeld("revoked", perm.Permissions{Workspaces: []perm.Workspace{{Name: "Production", Permissions: []string{"view_pii"}}}})
			w.wantHeld("company", perm.Permissions{Company: []string{"manage_company_settings"}})
			for _, name := range []string{"role", "bare", "joiner"} {
				w.wantHeld(name, perm.Permissions{Roles: sample.Roles})
			}
			w.run(0, "access", "--live", "--permission", "view_pii").lacks("expired@", "company@")
		})
	}
}

func TestAnExpiryAloneEmptiesAWorkspaceThatIsKept(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.behave(sandbox.Behaviour{PutKeepsWorkspaces: true})
	w.write("a.yaml", person("a", "view_tags")+"    - {appGroupName: Staging, appGroupPermissions: [view_pii], expires: 2026-12-20}\n")
	base := w.commit()
	w.converge()
	w.now = w.now.AddDate(0, 0, 1)
	saved := w.path("../plan.json")
	w.run(0, "plan", "--since", base, "--out", saved)
	w.converge(saved).costs(1, 2)
	w.wantHeld("a", perm.Permissions{Workspaces: []perm.Workspace{{Name: "Production", Permissions: []string{"view_tags"}}}})
	w.converge(saved).has("already done").costs(1, 0)
	w.plans("", "--since", base)
}

func TestAnEmptyEntryIsNoDriftButNoWriteDropsItUnseen(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.edit("a", func(u *perm.User) { u.Department = "finance" })
	saved := w.save(0)
	w.edit("a", func(u *perm.User) {
		u.Permissions.Workspaces = append(u.Permissions.Workspaces, perm.Workspace{Name: "Staging"})
	})
	w.run(1, "apply", saved).has("the plan is stale", "+ workspace Staging").costs(1, 0)
	w.run(0, "plan").has("- workspace Staging")
	w.write("scim-sync.yaml", "rules: [{name: brief, workspaces: [Staging], expireWithinDays: 30}]\n")
	w.run(2, "drift").has("Another name or department", "for a@example.com; that is not counted as drift").lacks("workspace Staging")
	w.run(0, "access", "--live").has("workspace Staging")

	w.run(0, "import", "--force", "a@example.com")
	if file := w.read("a.yaml"); strings.Contains(file, "Staging") || !strings.Contains(file, "finance") {
		t.Errorf("imported as\n%s", file)
	}
	w.plans("")
}

func TestAJoinerIsToldWhenNoWorkspaceIsKnown(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.behave(sandbox.Behaviour{NoWorkspaces: "refused"})
	w.write("a.yaml", withOnly("a", "roles: [{roleName: Support}]"))
	w.run(1, "apply", "--auto-approve").has("400", "with appGroupPermissions: []").costs(1, 1)
	w.write("a.yaml", withOnly("a", "roles: [{roleName: Support}], appGroup: [{appGroupName: Staging, appGroupPermissions: []}]"))
	w.converge()
}

func TestA403ForEveryoneStopsEarlyAndOneForOneUserDoesNot(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare(numbered(60)...)
	w.behave(sandbox.Behaviour{ForbidWrongOrigin: true})
	w.env["SCIM_SYNC_ORIGIN"] = "https://other.example"
	w.run(1, "drift").has("403", "origin", "allowlist", "edition", "proxy", "3 requests used").lacks("No drift")

	w.env["SCIM_SYNC_ORIGIN"] = sandbox.Origin
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.HTMLFault, Status: 403, UserName: "u00000@example.com"})
	w.run(1, "apply", "--auto-approve").has("59 created", "1 unknown").costs(60, 59)
	w.server.SetFaults()
	w.converge()
}

func TestActiveFalseIsShownAndActiveTrueIsNot(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	w.seed("stranger")
	w.write("../roster.csv", "email\nstranger@example.com\n")
	w.save(0)
	plain := w.read("../plan.json")
	w.behave(sandbox.Behaviour{ShowActive: true})
	if w.save(0); w.read("../plan.json") != plain {
		t.Error("active: true changed the saved plan")
	}

	w.server.Edit(func(c *sandbox.Company) { c.Suspended = []string{"*@example.com"} })
	const fact = "active: false, perhaps suspended)"
	saved := w.save(0)
	for _, c := range []struct {
		r     result
		lines int
	}{
		{w.run(0, "plan"), 2}, {w.run(0, "show", saved), 2},
		{w.run(2, "drift", "--roster", w.path("../roster.csv")), 3}, {w.run(0, "access", "--live"), 3},
	} {
		if c.r.has("Braze shows active: false for", "same@example.com, which may mean suspended"); strings.Count(c.r.stdout, fact) != c.lines {
			c.r.fail("want it on %d lines", c.lines)
		}
	}
	for _, format := range []string{"markdown", "csv", "html"} {
		w.run(0, "access", "--live", "--format", format).has("which may mean suspended")
	}
	w.run(0, "access", "--live", "--summary").has("none; active: false")
	w.run(0, "access", "--live", "--summary", "--format", "json").has(`"active": false`)
	w.run(2, "drift", "--format", "json").has(`"active": false`)
	w.converge(saved)
	w.run(0, "import", "stranger@example.com").has("active: false for stranger@example.com")
}

func TestA409NamesFormerAndSuspendedAccounts(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.behave(sandbox.Behaviour{DeletedStayTaken: true})
	w.seed("a")
	w.write("a.yaml", "userName: a@example.com\nstate: absent\n")
	w.converge()
	w.declare("a")
	w.run(1, "apply", "--auto-approve").has("409", "a suspended account", "a former one")
}

func TestAnInferredStringIsNotCalledNoString(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("a.yaml", person("a", "basic_access"))
	w.converge()
	w.run(0, "migrate", "--write").has("View Audience Sync Settings", "Its string is probably view_reports").lacks("View Dashboard Reports,")
	w.edit("a", func(u *perm.User) { u.Department = "finance" })
	w.run(0, "plan").has("- unsure (probably view_reports): View Dashboard Reports\n").lacks("View Dashboard Reports,")
	w.write("a.yaml", strings.Replace(w.read("a.yaml"), "view_campaigns", "view_campaigns, view_reports", 1))
	w.run(0, "plan").has("unsure (no published string)").lacks("View Dashboard Reports")

	w.write("a.yaml", person("a", "basic_access", "view_reports"))
	w.run(0, "migrate", "--write").lacks("View Dashboard Reports")
}
