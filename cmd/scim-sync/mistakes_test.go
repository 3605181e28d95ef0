package main

import (
	"strings"
	"testing"
)

func TestANameBesideAnIDIsNotTakenOnTrust(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.write("new.yaml", strings.Replace(person("new", "view_pii"), "Production", "Staging\n      appGroupId: "+sample.Workspaces[0].ID, 1))
	doubt := "sent as ID " + sample.Workspaces[0].ID + ", whose name is unconfirmed"
	w.run(0, "plan", "--since", "HEAD").has("+ workspace Staging", doubt)
	w.run(0, "plan", "--since", "HEAD", "--format", "markdown").has("Grants to check in the dashboard", "`workspace Staging ("+doubt)
	w.run(0, "access", "--permission", "view_pii", "--workspace", "Production").has("Cannot see into the workspace with ID")
	w.run(0, "plan").has("+ workspace Production", `is named "Production" in Braze, not "Staging"`).lacks("unconfirmed")
}

func TestPartOfADirectoryIsRefused(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.write("scim-sync.yaml", "protect: [a@example.com]\n")
	w.write("it/b.yaml", person("b"))
	w.dir = "users/it"
	w.run(1, "apply", "--auto-approve").has("lies below users/scim-sync.yaml", "--target").costs(0, 0)
}

func TestSettingsThatShieldNobodyGetAWarning(t *testing.T) {
	t.Parallel()
	w := company(t, "breakglass", "handed")
	w.remove("handed.yaml")
	w.write("scim-sync.yaml", "protect: [breakglas@example.com]\nignore: [handed@exmple.com]\n")
	w.commit()
	w.run(0, "validate").has("protect lists breakglas@example.com, which does not cover breakglass@example.com")
	w.run(0, "plan").has("ignore lists handed@exmple.com, which does not cover handed@example.com")

	w.write("scim-sync.yaml", "protect: [breakglass@example.com]\nignore: [handed@example.com]\n")
	w.run(0, "plan").lacks("warning")
	w.remove("scim-sync.yaml")
	w.run(0, "plan", "--since", "HEAD").has("had a settings file and now has none")
	w.write("scim-sync.yaml", "")
	w.run(0, "plan").lacks("warning")

	w.write("scim-sync.yaml", "protect: [breakglass@example.com]\n")
	w.save(0)
	w.write("breakglass.yaml", "{userName: breakglass@example.com, state: absent}")
	w.run(0, "validate").has("both protected and declared absent")
	w.run(1, "plan", "--out", w.path("../plan.json")).has("The file there is an older plan.")
}
