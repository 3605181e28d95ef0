package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// aliased repeats a value under a key of Braze's replies, which is otherwise ignored.
func aliased(value, use string, times int) string {
	return "id: &a " + value + "\nschemas: [" + strings.Repeat(use+",", times) + "]\n"
}

var longText = strings.Repeat("x", 100_000)

func each(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

// sharedTeams gives every workspace the same list of teams.
func sharedTeams(workspaces, teams int) string {
	return "permissions:\n  appGroup:\n  - {appGroupName: first, team: &t [" + each(teams, "{teamName: t%d},") + "]}\n" +
		each(workspaces-1, "  - {appGroupName: w%d, team: *t}\n")
}

func bare(name string) string {
	head, _, _ := strings.Cut(person(name), "permissions:")
	return head
}

func TestAliasesAreLimitedByTheirText(t *testing.T) {
	t.Parallel()
	const refusal = "aliases expand to more than the limit of 32 MiB of text"
	w := newWorld(t)
	for _, content := range []string{
		person("ann") + aliased(longText, "*a", 30_000),
		person("ann") + aliased(longText, "{*a : 1}", 400),
		person("ann") + aliased("{k: "+longText+"}", "{<<: *a}", 400),
		person("ann") + aliased(longText, "*a", 200) + "---\n" + person("bob") + aliased(longText, "*a", 200),
	} {
		w.write("ann.yaml", content)
		w.run(1, "validate").has("ann.yaml:", refusal)
	}
	for _, command := range []string{"plan", "drift", "access", "migrate", "tidy", "import bob@example.com", "rename workspace Production Live", "add cy@example.com --like ann@example.com"} {
		w.run(1, strings.Fields(command)...).has(refusal).costs(0, 0)
	}
	w.write("ann.yaml", person("ann")+aliased(longText, "*a", 300))
	w.run(0, "validate")
	w.write("../box.yaml", "formatVersion: 1\n"+aliased(longText, "*a", 400))
	w.run(1, "plan", "--sandbox", w.path("../box.yaml")).has("box.yaml:", refusal)
}

func TestAnOldFileOverTheLimitLosesNoLeaver(t *testing.T) {
	t.Parallel()
	w := staffedWorld(t, "ann", "bob", "cy")
	w.remove("cy.yaml")
	w.write("bob.yaml", person("bob")+aliased(longText, "*a", 30_000)+"---\n"+person("cy"))
	w.commit()
	w.remove("bob.yaml")
	w.commit()
	w.plans("delete bob, delete cy")
	w.plans("delete bob, delete cy", "--since", "HEAD~1")
}

func TestFilesThatAreEachWithinTheLimitsAreLimitedTogether(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for i, name := range numbered(8) {
		if i == 6 {
			w.run(0, "validate")
		}
		w.write(name+".yaml", person(name)+aliased("["+strings.Repeat("x,", 999)+"]", "*a", 490))
	}
	w.run(1, "validate").has("the aliases of all files together").lacks("declares no user")

	must(t, os.RemoveAll(w.path("")))
	w.write("profiles/wide.yaml", sharedTeams(100, 100))
	w.write("all.yaml", each(1000, "---\nuserName: u%d@example.com\nprofiles: [wide]\n"))
	w.run(1, "validate").has("more than the limit of 10,000,000 workspaces, teams, roles and sets")
}

func TestRulesFindTheOneTeamAmongMany(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("scim-sync.yaml", "rules:\n- {name: apart, forbidTogether: [edit_campaigns, approve_deny_campaigns], except: ["+each(50, "gone%d@example.com,")+"bob@example.com]}\n")
	const last = "  - {appGroupName: alone, appGroupPermissions: [edit_campaigns]}\n" +
		"  - {appGroupName: both, appGroupPermissions: [approve_deny_campaigns], team: [{teamName: t1, teamPermissions: [edit_campaigns]}]}\n"
	for _, name := range []string{"ann", "bob"} {
		w.write(name+".yaml", bare(name)+sharedTeams(50, 20)+last)
	}
	w.run(1, "validate").has("ann@example.com holds edit_campaigns in team t1 of workspace both").lacks("workspace alone", "bob@example.com holds")
}
