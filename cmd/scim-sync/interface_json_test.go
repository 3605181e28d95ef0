package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

// jsonKeys is a set of lines such as "plan .changes[].action string".
type jsonKeys map[string]bool

func (keys jsonKeys) add(t tester, path string, value json.RawMessage) {
	kind := "number"
	switch value[0] {
	case '{':
		kind = "object"
		var members map[string]json.RawMessage
		must(t, json.Unmarshal(value, &members))
		for name, member := range members {
			keys.add(t, strings.TrimSuffix(path, ".")+"."+name, member)
		}
	case '[':
		kind = "array"
		var items []json.RawMessage
		must(t, json.Unmarshal(value, &items))
		for _, item := range items {
			keys.add(t, path+"[]", item)
		}
	case '"':
		kind = "string"
	case 't', 'f':
		kind = "boolean"
	case 'n':
		kind = "null"
	}
	keys[path+" "+kind] = true
}

// printedKeys takes the files of testdata/v1 through enough changes and failures to bring out the optional keys.
// json-keys.txt is what the first release printed for the same steps.
func printedKeys(t *testing.T, w *world, run func(...string) result) jsonKeys {
	must(t, os.CopyFS(w.root, os.DirFS("testdata/v1")))
	t.Chdir(w.root)
	keys := jsonKeys{}
	note := func(lines ...string) {
		for _, line := range lines {
			args := strings.Fields(line)
			keys.add(t, args[0]+" .", decode[json.RawMessage](run(append(args, "--format=json")...)))
		}
	}
	replace := func(file, old, text string) { w.write(file, strings.Replace(w.read(file), old, text, 1)) }
	const box = " --sandbox=sandbox.yaml"
	company := strings.Replace(w.read("../sandbox.yaml"), "quota: 100", "quota: 1000", 1)
	reset := func(faults string) { w.write("../sandbox.yaml", company+faults) }
	w.write("../roster.csv", "zoe@example.com\nmaya@example.com\nnobody@example.com\nstaff@braze.example\n")
	reset("")
	w.commit()
	note("version", "permissions", "validate", "show plan.json", "migrate", "access", "access --live --roster=roster.csv"+box,
		"access --live --dormant=90"+box, "access maya@example.com --permission=view_campaigns --workspace=Production", "access --permission=view_pii")

	// Every kind of change, in full and narrowed.
	w.write("kim.yaml", person("kim", "view_pii")+"  companyPermissions: [manage_company_settings]\n  roles: [{roleName: Support}]\n")
	replace("li.yaml", "Wei", "Wu")
	w.write("ids.yaml", "userName: ids@example.com\nname: {givenName: I, familyName: D}\ndepartment: pm\npermissions:\n  roles: [{roleId: 23125dad23dfaae7}]\n"+
		"  appGroup:\n    - appGroupId: 5f1c0a77e3b94d20a1c\n      appGroupPermissionSets: [{appGroupPermissionSetId: dfa385109bc38}]\n"+
		"      team: [{teamId: 63b7f0c2d41a, teamPermissions: [view_campaigns]}]\n")
	const narrowed = " --since=HEAD --target=*@example.com"
	for _, command := range []string{"plan", "drift"} {
		note(command+box, command+narrowed+box, command+" --no-history --as-of=2030-01-01"+box, command+" --max-deletes=0"+box, command)
	}
	note("access", "drift --roster=roster.csv"+box, "plan --out=saved.json"+box, "show saved.json", "plan --out=saved.json"+narrowed, "show saved.json",
		"apply --auto-approve --max-deletes=0"+box, "apply --auto-approve --no-history"+box, "plan"+box)
	reset("")
	note("apply --auto-approve"+narrowed+box, "apply --auto-approve")

	// An address changes in a commit, and Braze drops a permission that it is sent.
	reset("")
	w.commit()
	replace("li.yaml", "li@example.com", "li.wu@example.com")
	replace("li.yaml", "Wu", "Wei")
	w.write("pat.yaml", person("pat", "publish_cards", "view_campaigns"))
	w.commit()
	note("plan --since=HEAD~1 --out=saved.json"+box, "show saved.json", "drift --since=HEAD~1"+box, "apply --auto-approve --since=HEAD~1"+box)

	// Someone cannot be read, and a write is refused.
	reset("- {kind: status, status: 403, method: POST}\n- {kind: html, userName: omar@example.com}\n")
	note("plan"+box, "drift"+box, "access --live"+box, "import omar@example.com --force"+box, "apply --auto-approve"+box)

	// Braze holds what the rules forbid, and strings that it has not published.
	reset("")
	replace("../sandbox.yaml", "  department: pm\n", "  department: agency\n")
	replace("../sandbox.yaml", "      - view_pii\n  userName: zoe", "      - view_pii\n      - unpublished_string\n  userName: zoe")
	replace("../sandbox.yaml", "      - archive_segments\n", "      - approve_deny_campaigns\n")
	note("drift --roster=roster.csv"+box, "import maya@example.com --force"+box, "import --roster=roster.csv"+box, "migrate --write")

	w.write("joined.yaml", person("joined", "manage_apps", "edit_segments")+"profiles: [on-call]\n")
	note("migrate")
	w.write("broken.yaml", person("broken", "view_campains"))
	note("validate")
	return keys
}

func TestJSONKeepsTheKeysOfTheFirstRelease(t *testing.T) {
	released := frozen(t, "json-keys.txt")
	w := newWorld(t)
	keys := printedKeys(t, w, w.typed)
	for line := range strings.Lines(released) {
		if key := strings.TrimSpace(line); !keys[key] {
			t.Errorf("no longer printed: %s", key)
		}
	}
}
