package main

import (
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func TestANewNameCostsOneHolder(t *testing.T) {
	t.Parallel()
	const support = "  roles: [{roleName: Support}]\n"
	w := company(t, "a", "b")
	w.write("scim-sync.yaml", "rules: [{name: no-pii, except: [holder*], forbid: [view_pii]}]\n")
	w.write("holder1.yaml", person("holder1")+support)
	w.write("holder2.yaml", person("holder2")+support)
	w.commit()
	w.converge()

	w.write("a.yaml", person("a", "view_tags"))
	w.run(0, "plan", "--since", "HEAD").costs(1, 0)
	w.write("a.yaml", person("a")+support)
	w.run(1, "plan", "--since", "HEAD").has("holds view_pii in workspace Production through role Support").costs(2, 0)
	w.write("a.yaml", person("a")+"    - appGroupName: Nowhere\n")
	w.run(0, "plan", "--since", "HEAD").has("+ workspace Nowhere", "name not confirmed").costs(1, 0)
	w.declare("a", "new")
	w.converge("--since", "HEAD").lacks("not confirmed").costs(2, 1)
}

// withEveryName has users who each hold the sample's workspace, team, role and set, by the IDs that a rename keeps.
func withEveryName(t tester, names ...string) *world {
	w := company(t, "other")
	for _, name := range names {
		w.write(name+".yaml", person(name, "view_tags")+"      team: [{teamName: Growth, teamPermissions: [view_reports]}]\n"+
			"    - {appGroupName: Staging, appGroupPermissionSets: [{appGroupPermissionSetName: Analyst}]}\n  roles: [{roleName: Support}]\n")
	}
	w.commit()
	w.converge()
	w.server.Edit(func(c *sandbox.Company) {
		for i := 1; i < len(c.Users); i++ {
			tree := &c.Users[i].Permissions
			tree.Roles[0].ID, tree.Workspaces[0].Teams[0].ID = c.Roles[0].ID, c.Workspaces[0].Teams[1].ID
			tree.Workspaces[1].ID, tree.Workspaces[1].Sets[0].ID = c.Workspaces[1].ID, c.PermissionSets[0].ID
		}
	})
	return w
}

func TestARenameInBrazeIsOneFindingAndHoldsItsUsers(t *testing.T) {
	t.Parallel()
	for command, rename := range map[string]func(*sandbox.Company){
		"workspace Staging 'QA 2'":                 func(c *sandbox.Company) { c.Workspaces[1].Name = "QA 2" },
		"team Growth Sales --workspace Production": func(c *sandbox.Company) { c.Workspaces[0].Teams[1].Name = "Sales" },
		"role Support Care":                        func(c *sandbox.Company) { c.Roles[0].Name = "Care" },
		"set Analyst Data":                         func(c *sandbox.Company) { c.PermissionSets[0].Name = "Data" },
		"workspace Staging Old": func(c *sandbox.Company) {
			c.Workspaces[1].Name = "Old"
			c.Workspaces = append(c.Workspaces, perm.Workspace{Name: "Staging", ID: "new"})
		},
	} {
		for _, users := range []int{2, 12} {
			w := withEveryName(t, numbered(users)...)
			w.server.Edit(rename)
			r := w.run(2, "drift", "--format", "json")
			if findings := decode[reconcile.Drift](r).Findings; len(findings) != 1 || !strings.Contains(findings[0].Hint, "scim-sync rename "+command) ||
				len(findings[0].Holders) != users {
				r.fail("%s is not one finding", command)
			}
			w.write("other.yaml", person("other"))
			w.run(1, "apply", "--auto-approve").has("seems to have been renamed", "0 created, 1 updated").costs(users+1, 1)
		}
	}
}

func TestARenameHidesNoDriftAndMisplacesNoJoiner(t *testing.T) {
	t.Parallel()
	w := withEveryName(t, "a", "b", "c")
	w.server.Edit(func(c *sandbox.Company) {
		c.Workspaces[1].Name = "Old"
		c.Workspaces = append(c.Workspaces, perm.Workspace{Name: "Staging", ID: "new"})
	})
	w.grant("a", "view_pii")
	w.grant("b", "view_pii")
	r := w.run(2, "drift").has("Drift in 1 name and 2 accounts.", "the same for each of these 2 users")
	if strings.Count(r.stdout, "view_pii") != 1 {
		r.fail("identical findings are not grouped")
	}
	w.write("new.yaml", person("new")+"    - appGroupName: Staging\n")
	w.run(1, "apply", "--auto-approve", "--since", "HEAD").has("create of new@example.com is held").costs(3, 0)
}

func TestASwapByHandIsReportedAndRevertedUnderThePersonsName(t *testing.T) {
	t.Parallel()
	const hint = `if role "Viewer" was only renamed to "Support" in the dashboard, run: scim-sync rename role Viewer Support`
	for name, c := range map[string]struct {
		roles       map[string]string
		swapped     []string
		mayBeRename bool
	}{
		"to a name that the files use": {map[string]string{"ann": "Viewer", "al": "Viewer", "bo": "Support"}, []string{"ann", "al"}, false},
		"while the old name is seen":   {map[string]string{"ann": "Viewer", "al": "Viewer", "bo": "Viewer"}, []string{"ann", "al"}, false},
		"of the only holder":           {map[string]string{"ann": "Viewer"}, []string{"ann"}, true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := company(t, "other")
			w.server.Edit(func(c *sandbox.Company) {
				c.Roles = append(c.Roles[:1:1], perm.Role{Name: "Viewer", ID: "viewer"})
			})
			for name, role := range c.roles {
				w.write(name+".yaml", person(name)+"  roles: [{roleName: "+role+"}]\n")
			}
			w.commit()
			w.converge()
			for _, name := range c.swapped {
				w.edit(name, func(u *perm.User) { u.Permissions.Roles = []perm.Role{{Name: "Support"}} })
			}
			r := w.run(2, "drift").has("More access than declared", "~ ann@example.com", "+ role Support").lacks("seems to have been")
			if strings.Contains(r.stdout, hint) != c.mayBeRename {
				r.fail("the hint of a rename should be there: %t", c.mayBeRename)
			}
			w.converge("--target", "a*").has("- role Support")
		})
	}
}

func TestAMoveInTheFilesIsNoRename(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b")
	for _, name := range []string{"a", "b"} {
		w.write(name+".yaml", strings.Replace(person(name, "view_campaigns"), "Production", "Staging", 1))
	}
	w.plans("update a, update b", "--since", "HEAD")
	w.commit()
	w.converge().has("2 updated")
}

func TestIdenticalFailuresAreToldOnce(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for _, name := range numbered(30) {
		w.write(name+".yaml", strings.Replace(person(name), "Production", "Nowhere", 1))
	}
	if r := w.run(1, "apply", "--auto-approve").has("and 25 more failed", "30 failed"); strings.Count(r.stdout+r.stderr, "there is no workspace") != 2 {
		r.fail("want the cause once in the results and once in the errors")
	}
}

func TestAnAccountStaysInItsOwnOfTwoWorkspacesWithOneName(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "bo")
	w.server.Edit(func(c *sandbox.Company) {
		c.Workspaces = append(c.Workspaces, perm.Workspace{Name: "Production", ID: "second"})
	})
	w.edit("bo", func(u *perm.User) { u.Permissions.Workspaces[0].ID = "second" })
	w.write("bo.yaml", strings.Replace(person("bo", "view_campaigns"), "pm", "bi", 1))
	w.converge("--since", "HEAD")
	w.edit("bo", func(u *perm.User) {
		if id := u.Permissions.Workspaces[0].ID; id != "second" {
			t.Errorf("bo was sent to workspace %q", id)
		}
	})
	w.declare("new")
	w.run(1, "apply", "--auto-approve").has(`more than one workspace named "Production"`, "add appGroupId").costs(3, 0)
}
