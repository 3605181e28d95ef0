package main

import (
	"encoding/json"
	"maps"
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

// recorder returns a function that runs command lines, and adds the keys that they print.
func (keys jsonKeys) recorder(t tester, run func(...string) result) func(lines ...string) {
	return func(lines ...string) {
		for _, line := range lines {
			args := strings.Fields(line)
			keys.add(t, args[0]+" .", decode[json.RawMessage](run(append(args, "--format=json")...)))
		}
	}
}

// printedKeys takes the files of testdata/v1 through enough changes and failures to bring out the optional keys.
func printedKeys(t *testing.T, w *world, run func(...string) result) jsonKeys {
	must(t, os.CopyFS(w.root, os.DirFS(firstRelease.stored)))
	t.Chdir(w.root)
	keys := jsonKeys{}
	note := keys.recorder(t, run)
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

// laterKeys does the same for the commands and keys that came with the second release.
func laterKeys(t *testing.T, w *world, run func(...string) result) jsonKeys {
	g := w.restore(t)
	keys := jsonKeys{}
	note := keys.recorder(t, run)
	replace := func(file, old, text string) { w.write(file, strings.Replace(w.read(file), old, text, 1)) }
	undo := func() {
		w.git("checkout", "users")
		w.git("clean", "--force", "-d", "users")
	}
	const box = " --sandbox=sandbox.yaml"
	company := w.read("../sandbox.yaml")

	g.with(func() {
		approval := pullReview{User: author{"ana", "User"}, State: "APPROVED", Commit: "head"}
		approval.SubmittedAt = mergedAt.AddDate(0, 0, -1)
		g.reviews = map[int][]pullReview{1: {approval}}
	})
	note("show plan.json", "log --approvals --journal=journal.jsonl",
		"log omar@example.com --permission=view_pii --workspace=Production --from=2026-01-01 --to=2026-12-19",
		"log --event=left", "access", "access --at=2026-12-02", "access --summary", "access --summary --live"+box,
		"access --profile=marketer --department=pm --target=*@example.com", "access --live --roster=staff.csv"+box,
		"plan --since=applied --everyone"+box, "drift --since=applied --everyone --staff=staff.csv"+box)

	w.write("../names.csv", "Email\nmaya@example.com\n")
	note("drift --staff=names.csv" + box)

	// The commands that edit the files.
	w.write("../joiners.csv", "email,name,department,like\nana@example.com,Ana Maria Silva,pm,kim@example.com\n")
	for _, line := range []string{
		"add bo@example.com --name=Lind,Bo --like=maya@example.com --expires=14d",
		"add --from=joiners.csv",
		"rename team Lifecycle Retention --workspace=Production",
		"rename profile marketer marketing/member",
		"tidy --write",
		"certify workbooks --write --record=new.json",
	} {
		note(line)
		undo()
	}
	note("certify workbooks", "certify --staff=staff.csv --out=again --live"+box)
	replace("li.yaml", "the ID decides", "not committed")
	must(t, os.Rename(w.path("li.yaml"), w.path("never-committed.yaml")))
	note("certify workbooks --record=other.json")
	must(t, os.Rename(w.path("never-committed.yaml"), w.path("li.yaml")))
	replace("li.yaml", "Support", "Helpdesk")
	note("certify workbooks", "certify --staff=staff.csv --out=uncommitted", "access", "plan"+box)
	undo()

	// A deletion is held, an account is taken over, and the settings allow more.
	must(t, os.Rename(w.path("zoe.yaml"), w.path("zoe.json")))
	replace("scim-sync.yaml", "maxDeletes: 5", "maxDeletes: 50")
	note("plan --since=applied"+box, "drift"+box, "apply --auto-approve"+box)
	undo()

	// A workspace is renamed in Braze, and then in the files.
	w.write("../sandbox.yaml", strings.ReplaceAll(company, "Staging", "Testing"))
	note("plan"+box, "drift"+box, "rename workspace Staging Testing")
	w.commit()
	note("log", "migrate --write")
	w.commit()
	note("log", "plan"+box, "drift"+box)

	// Another rename comes as someone else's branch, and Braze still holds a legacy string.
	w.git("checkout", "-b", "branch")
	note("rename workspace Production Live")
	w.git("commit", "--all", "--message=Rename", "--author=Bo <bo@example.com>")
	w.git("checkout", "main")
	w.git("merge", "--no-ff", "--message=Merge", "branch")
	note("log", "plan --since=applied"+box)
	w.git("reset", "--hard", "HEAD~3")
	w.write("../sandbox.yaml", company)
	note("migrate --write", "plan"+box, "drift"+box)
	undo()

	// The admins hand over to one who has no department, and a write may or may not have been made.
	w.write("it/admins.yaml", "userName: breakglass@example.com\nstate: absent\n---\nuserName: ines@example.com\n")
	w.write("zoe.yaml", "userName: zoe@example.com\npermissions: {companyPermissions: [admin]}\n")
	w.remove("scim-sync.yaml")
	replace("profiles/marketer.yaml", ", edit_banner_templates", "")
	note("access --department=pm", "plan --since=applied"+box)
	w.write("../sandbox.yaml", company+"faults: [{kind: status, status: 500, method: DELETE}]\n")
	note("apply --auto-approve" + box)
	return keys
}

// Each json-keys.txt is what its release printed for these steps. The first had only those of printedKeys.
func TestJSONKeepsItsReleasedKeys(t *testing.T) {
	keys := jsonKeys{}
	for _, steps := range []func(*testing.T, *world, func(...string) result) jsonKeys{printedKeys, laterKeys} {
		// A test of its own gives the current directory back.
		t.Run("steps", func(t *testing.T) {
			w := newWorld(t)
			maps.Copy(keys, steps(t, w, w.typed))
		})
	}
	forEachRelease(t, func(t *testing.T, rel release) {
		for line := range strings.Lines(rel.frozen(t, "json-keys.txt")) {
			key := strings.TrimSpace(line)
			if !keys[key] {
				t.Errorf("no longer printed: %s", key)
			}
		}
	})
}
