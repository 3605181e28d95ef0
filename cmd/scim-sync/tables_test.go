package main

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

func TestRulesAccessAndSensitivityCountBothTables(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("a.yaml", person("a", "manage_external_integrations"))
	w.write("viewer.yaml", person("viewer", "view_campaigns", "edit_global_control_group"))
	w.run(0, "plan", "--format", "markdown").has("Sensitive grants", "`unsure (legacy): edit_api_keys in Production`")
	w.run(0, "access", "--permission", "edit_api_keys", "--format", "json").reviews("a")
	w.run(0, "access", "--permission", "view_global_control_group", "--format", "json").reviews("viewer")
	w.run(0, "access", "--permission", "send_campaigns_canvases", "--format", "json").reviews("")
	w.write("scim-sync.yaml", "rules: [{name: no-keys, forbid: [edit_api_keys]}]\n")
	w.run(1, "validate").has("through legacy string manage_external_integrations", "edit_global_control_group needs edit_campaigns, which the files do not give viewer@example.com")
}

func TestEitherTableConvergesAndAWriteSaysWhatItRespells(t *testing.T) {
	t.Parallel()
	for _, laterTable := range []bool{false, true} {
		w := newWorld(t)
		w.behave(sandbox.Behaviour{ExpandLegacy: true, LaterTable: laterTable, ShowImplied: laterTable})
		w.write("a.yaml", person("a", "basic_access", "edit_segments"))
		w.converge()
		w.grant("a", "view_pii")
		w.run(2, "drift").has("+ view_pii").lacks("unsure", "strings replaced")
		w.converge().has("- view_pii", "strings replaced in Production:", "-> basic_access", " unsure (legacy): ", "use_operator", "View Canvas Templates")
	}
}

func TestMigrateFollowsTheLaterTableAndSummarises(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for _, name := range numbered(20) {
		w.write(name+".yaml", person(name, "basic_access", "manage_apps")+"      team: [{teamName: Growth, teamPermissions: [manage_media_library]}]\n")
	}
	w.converge()
	w.run(2, "migrate", "--diff").has("+++ " + w.path("u00019.yaml"))
	for _, args := range [][]string{{"migrate"}, {"migrate", "--write"}} {
		r := w.run(2, args...).has("basic_access          workspace  20", "here and in 19 more places", "import --force")
		if strings.Count(r.stdout, "\n") > 20 || strings.Count(r.stdout, "View Canvas Templates") != 1 {
			r.fail("the output does not fit a person")
		}
	}
	w.file("u00000.yaml").has("view_whatsapp_settings", "[view_media_library_assets, edit_media_library_assets, delete_media_library_assets]").lacks("use_operator")
	w.plans("")
	w.write("u00000.yaml", strings.Replace(w.read("u00000.yaml"), "department: pm", "department: bi", 1))
	w.converge().has("strings replaced in Production: basic_access ->", "+ unsure (legacy): edit_content_blocks", "use_operator")
}

func TestTeamsHoldWhatBrazesPagesSay(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	team := func(permission string) {
		w.write("a.yaml", person("a")+"      team: [{teamName: Growth, teamPermissions: ["+permission+"]}]\n")
	}
	team("view_api_keys")
	w.run(1, "validate").has("cannot limit it to one team").lacks("appGroupPermissions")
	team("view_pii")
	w.behave(sandbox.Behaviour{RejectInferred: true})
	w.run(1, "apply", "--auto-approve").has("+ view_pii", "sensitive", "not a valid team permission")
	w.behave(sandbox.Behaviour{})
	w.converge()
}

// respell writes some lists as one table would expand them, and edits a few, so that equal lists in other words are common.
func respell(t *rapid.T, tree perm.Permissions) perm.Permissions {
	vary := func(scope perm.Scope, list []string) []string {
		switch rapid.IntRange(0, 4).Draw(t, "spelling") {
		case 0:
			return judges[earlier].means(scope, list)
		case 1:
			return judges[later].means(scope, list)
		case 2:
			return slices.Concat(list, drawStrings(t, scope))
		}
		return list
	}
	tree.Workspaces = slices.Clone(tree.Workspaces)
	for i := range tree.Workspaces {
		entry := &tree.Workspaces[i]
		if len(entry.Sets) == 0 {
			entry.Permissions = vary(perm.WorkspaceScope, entry.Permissions)
		}
		entry.Teams = slices.Clone(entry.Teams)
		for j := range entry.Teams {
			entry.Teams[j].Permissions = vary(perm.TeamScope, entry.Teams[j].Permissions)
		}
	}
	return tree
}

func TestAWriteChangesOnlyWhatThePlanShowed(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		user := drawUser(t, "a")
		live, declared := user, user
		live.Permissions, declared.Permissions = respell(t, user.Permissions), respell(t, user.Permissions)
		declared.Name.Given += "x" // so that there is a write
		for table, judge := range judges {
			for _, expands := range []bool{false, true} {
				w := newWorld(t)
				w.behave(sandbox.Behaviour{ExpandLegacy: expands, LaterTable: table == later, ShowImplied: rapid.Bool().Draw(t, "implied")})
				w.seedUser(live)
				w.declareUser(declared)
				saved := w.save(0)
				shown := map[string]bool{}
				for _, d := range decode[plan.Plan](w.run(0, "show", saved, "--format", "json")).Changes[0].Diff {
					place := strings.TrimSuffix(d.Workspace+"/"+d.Team, "/")
					shown[string(d.Op)+" "+place+"/"+d.Value] = true
				}
				w.converge(saved)
				before, after := judge.holdings(live.Permissions), map[string]bool{}
				w.edit("a", func(u *perm.User) { after = judge.holdings(u.Permissions) })
				for op, sides := range map[string][2]map[string]bool{"add": {after, before}, "remove": {before, after}} {
					for held := range sides[0] {
						if !sides[1][held] && !shown[op+" "+held] {
							t.Fatalf("by the %s table the write would %s %s, and the plan showed %v", table, op, held, shown)
						}
					}
				}
			}
		}
	})
}

func TestMigrateListsAFewPlacesToChangeByHand(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("a.yaml", person("a", "manage_apps"))
	w.write("b.yaml", person("b", "manage_apps"))
	w.run(2, "migrate").has("a.yaml:7:29", "also: "+w.path("b.yaml")+":7:29").lacks("lists every place")
}
