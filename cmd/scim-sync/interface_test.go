package main

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"
)

// release is one whose interface and stored files keep working. Its fixtures were written by its own binary.
// Never edit them: make the code keep them.
type release struct {
	commit string
	// stored is the folder of files that people keep. What scripts and workflows know is in the folder beside it.
	stored string
}

var (
	firstRelease  = release{commit: "9a4f4f1", stored: "testdata/v1"}
	secondRelease = release{commit: "86d1e4f", stored: "testdata/v1-86d1e4f"}
	releases      = []release{firstRelease, secondRelease}
)

func forEachRelease(t *testing.T, test func(*testing.T, release)) {
	for _, rel := range releases {
		t.Run(rel.commit, func(t *testing.T) { test(t, rel) })
	}
}

func (rel release) interfacePath(name string) string { return rel.stored + "-interface/" + name }

// frozen returns one file of the release's interface.
func (rel release) frozen(t *testing.T, name string) string {
	data, err := os.ReadFile(rel.interfacePath(name))
	must(t, err)
	return string(data)
}

type frozenCommand struct {
	Name    string
	Formats []string
	Flags   []struct{ Name, Type, Default string }
}

// typed runs a command line exactly as given, on the world's clock.
func (w *world) typed(args ...string) result {
	var stdout, stderr bytes.Buffer
	code := execute(context.Background(), args, host{
		stdout: stream{&stdout, false}, stderr: stream{&stderr, false},
		getenv: func(name string) string { return w.env[name] }, now: func() time.Time { return w.now },
	})
	return result{t: w.t, code: code, stdout: stdout.String(), stderr: stderr.String()}
}

func (r result) works() result {
	r.t.Helper()
	if r.code != 0 && r.code != 2 {
		r.fail("exit code %d, want 0 or 2", r.code)
	}
	return r
}

var statedDefault = regexp.MustCompile(`\(default "?([^")]*)"?\)`)

// flagValues has a value for each flag that takes one, by "flag" or, where commands differ, by "command flag".
func flagValues(w *world) map[string]string {
	return map[string]string{
		"dir": "users", "format": "json", "as-of": "2027-03-01", "out": "plan.json", "target": "ann@*",
		"since": "HEAD", "max-deletes": "3", "url": w.env["SCIM_SYNC_URL"], "origin": w.env["SCIM_SYNC_ORIGIN"],
		"sandbox": "sandbox.yaml", "concurrency": "2", "roster": "roster.csv", "permission": "view_campaigns",
		"workspace": "Production", "dormant": "90", "staff": "staff.csv", "journal": "journal.jsonl",
		"repository": "acme/scim-sync", "ref": strings.Repeat("a", 40), "runner": "fixed-ip",
		"archive": "https://example.com/scim-sync.tar.gz", "sha256": strings.Repeat("b", 64),
		"name": "Bo Lind", "profile": "viewer", "department": "pm", "expires": "14d", "like": "ann@example.com",
		"at": "HEAD", "from": "2026-01-01", "to": "2026-12-01", "event": "joined,left", "record": "record.json",
		"add from": "joiners.csv", "access out": "access.xlsx", "log out": "log.xlsx", "certify out": "workbooks",
	}
}

// neededArguments has what else a command needs to run, by "command" or, where flags differ, by "command flag".
var neededArguments = map[string]string{
	"apply":          "--auto-approve",
	"apply reviewed": "--auto-approve --github",
	"show":           "plan.json",
	"import":         "ann@example.com",
	"access":         "--live",
	"access at":      "",
	"access out":     "--format=xlsx",
	"log out":        "--format=xlsx",
	"init force":     "--update",
	"init archive":   "--sha256=" + strings.Repeat("b", 64),
	"init sha256":    "--archive=https://example.com/scim-sync.tar.gz",
	"add":            "bo@example.com --name=Lind,Bo --department=pm",
	"add from":       "",
	"rename":         "team Lifecycle Retention",
	"certify":        "--staff=staff.csv --out=workbooks --live",
	"certify write":  "handed-out",
	"certify record": "handed-out --write",
	"completion":     "bash",
}

// secondValues are for the flags that may be repeated.
var secondValues = map[string]string{"target": "*@example.com", "profile": "builder"}

// mostSpecific prefers the entry for "command flag" to the general one.
func mostSpecific(entries map[string]string, command, flag, general string) string {
	if entry, ok := entries[command+" "+flag]; ok {
		return entry
	}
	return entries[general]
}

// worldForFlags has every file that flagValues and neededArguments name, and is the current directory.
func worldForFlags(t *testing.T, command string) *world {
	w := newWorld(t)
	t.Chdir(w.root)
	if command != "init" {
		w.declare("ann")
		w.seed("ann")
		w.write("profiles/viewer.yaml", "permissions: {roles: [{roleName: Support}]}\n")
		w.write("profiles/builder.yaml", "permissions: {appGroup: [{appGroupName: Production,\n"+
			"  team: [{teamName: Lifecycle, teamPermissions: [edit_campaigns]}]}]}\n")
		w.write("../roster.csv", "ann@example.com\n")
		w.write("../staff.csv", "Email,Manager Email,Job Title\nann@example.com,boss@example.com,Analyst\n")
		w.write("../joiners.csv", "email,name,department\nbo@example.com,Bo Lind,pm\n")
		w.write("../journal.jsonl", "")
		w.commit()
		w.typed("plan", "--out", "plan.json").exits(0)
	}
	if command == "certify" {
		w.typed("certify", "--staff=staff.csv", "--out=handed-out").exits(0)
	}
	maps.Copy(w.env, newFakeGitHub(t).variables())
	w.env["GITHUB_TOKEN"] = githubToken
	return w
}

// startAfresh undoes the last run of a command that cannot do the same thing twice.
func (w *world) startAfresh(t *testing.T, command, flag string) {
	switch command {
	case "init":
		t.Chdir(t.TempDir())
		if flag == "update" || flag == "force" {
			w.typed("init").exits(0)
		}
	case "add":
		w.git("clean", "--force", "users")
	case "rename":
		w.git("checkout", "users")
	case "certify":
		must(t, os.RemoveAll("workbooks"))
	}
}

func TestCommandsKeepTheirReleasedFlagsAndFormats(t *testing.T) {
	forEachRelease(t, func(t *testing.T, rel release) {
		var commands []frozenCommand
		must(t, json.Unmarshal([]byte(rel.frozen(t, "commands.json")), &commands))
		for _, c := range commands {
			t.Run(c.Name, func(t *testing.T) { checkCommand(t, c) })
		}
	})
}

func checkCommand(t *testing.T, c frozenCommand) {
	w := worldForFlags(t, c.Name)
	run := func(flag string, args ...string) result {
		t.Log(args)
		w.startAfresh(t, c.Name, flag)
		needed := strings.Fields(mostSpecific(neededArguments, c.Name, flag, c.Name))
		return w.typed(slices.Concat([]string{c.Name}, args, needed)...).works()
	}

	run("")
	help := w.typed(c.Name, "--help").exits(0)
	for _, flag := range c.Flags {
		name := "--" + flag.Name
		value := mostSpecific(flagValues(w), c.Name, flag.Name, flag.Name)
		if flag.Type == "bool" {
			run(flag.Name, name)
			run(flag.Name, name+"=true")
		} else {
			run(flag.Name, name, value)
			run(flag.Name, name+"="+value)
		}
		if flag.Type == "stringArray" {
			second := secondValues[flag.Name]
			run(flag.Name, name, value, name, second, "--format=json").has(`"`+value+`"`, `"`+second+`"`)
		}
		line := regexp.MustCompile(`(?m)^ +(-\w, )?` + name + `\s.*`).FindString(help.stdout)
		stated := ""
		if match := statedDefault.FindStringSubmatch(line); match != nil {
			stated = match[1]
		}
		if line == "" || stated != flag.Default {
			help.fail("the help must list %s with the default %q", name, flag.Default)
		}
	}
	for _, format := range c.Formats {
		r := run("format", "--format", format)
		if r.stdout == "" || json.Valid([]byte(r.stdout)) != (format == "json") {
			r.fail("this is not %s", format)
		}
	}
}

func TestCSVKeepsItsReleasedColumns(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare("ann")
	w.seed("ann")
	w.commit()
	for _, c := range []struct {
		release       release
		file, command string
	}{
		{firstRelease, "access.csv", "access"},
		{firstRelease, "access.csv", "access --live"},
		{secondRelease, "access.csv", "access"},
		{secondRelease, "access.csv", "access --live"},
		{secondRelease, "access-summary.csv", "access --summary"},
		{secondRelease, "access-summary-live.csv", "access --summary --live"},
		{secondRelease, "log.csv", "log"},
	} {
		r := w.run(0, strings.Fields(c.command+" --format csv")...)
		header, _, _ := strings.Cut(r.stdout, "\n")
		want := strings.TrimSpace(c.release.frozen(t, c.file))
		// Scripts count columns, so a new one goes last.
		if !strings.HasPrefix(strings.TrimSpace(header)+",", want+",") {
			r.fail("the header of %s must start with %s", c.command, want)
		}
	}
}

func TestTheActionKeepsItsReleasedInputsAndOutputs(t *testing.T) {
	t.Parallel()
	forEachRelease(t, checkAction)
}

func checkAction(t *testing.T, rel release) {
	var released, today struct {
		Inputs map[string]struct {
			Required bool
			Default  string
		}
		Outputs map[string]struct{ Value string }
	}
	data, err := os.ReadFile("../../action.yml")
	must(t, err)
	must(t, yaml.Unmarshal(data, &today))
	must(t, yaml.Unmarshal([]byte(rel.frozen(t, "action-interface.yml")), &released))
	for name, want := range released.Inputs {
		if got, ok := today.Inputs[name]; !ok || got.Default != want.Default {
			t.Errorf("the action must have the input %s, with the default %q", name, want.Default)
		}
	}
	for name, input := range today.Inputs {
		if input.Required && !released.Inputs[name].Required {
			t.Errorf("the input %s is required, and released workflows may not give it", name)
		}
	}
	for name := range released.Outputs {
		if today.Outputs[name].Value == "" {
			t.Errorf("the action must have the output %s", name)
		}
	}
}

// useWorkflows replaces the story's workflows with released ones, and points them at the story's Braze.
// Values that init left empty are filled in as a person would.
func (s story) useWorkflows(t *testing.T, folder string) {
	fillIn := strings.NewReplacer(
		"https://braze.example", s.world.env["SCIM_SYNC_URL"],
		`BRAZE_URL: ""`, "BRAZE_URL: "+s.world.env["SCIM_SYNC_URL"],
		`BRAZE_ORIGIN: ""`, "BRAZE_ORIGIN: "+s.world.env["SCIM_SYNC_ORIGIN"],
		`TOOL_REPOSITORY: ""`, "TOOL_REPOSITORY: acme/scim-sync",
		`TOOL_COMMIT: ""`, "TOOL_COMMIT: "+strings.Repeat("a", 40),
	)
	must(t, os.RemoveAll(s.path("../.github/workflows")))
	entries, err := os.ReadDir(folder)
	must(t, err)
	for _, entry := range entries {
		text, err := os.ReadFile(folder + "/" + entry.Name())
		must(t, err)
		s.write("../.github/workflows/"+entry.Name(), fillIn.Replace(string(text)))
	}
}

func TestReleasedWorkflowsRunWithTodaysAction(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		release release
		folder  string
		// firstApply is the event on which these workflows apply for the first time.
		firstApply string
	}{
		{firstRelease, "workflows", "push"},
		{secondRelease, "workflows", "workflow_dispatch"},
		{secondRelease, "workflows-with-options", "workflow_dispatch"},
	} {
		t.Run(c.release.commit+"/"+c.folder, func(t *testing.T) {
			t.Parallel()
			checkWorkflows(t, c.release.interfacePath(c.folder), c.firstApply)
		})
	}
}

func TestUpdateKeepsTheValuesOfReleasedWorkflows(t *testing.T) {
	value := regexp.MustCompile(`(?m)^(  [A-Z_0-9]+| +dir|    environment): .*$|^    runs-on: ".*$`)
	for folder, dirs := range map[string][]string{
		"workflows":              {"users"},
		"workflows-with-options": {"users", "eu/users"},
	} {
		t.Run(folder, func(t *testing.T) {
			w := newWorld(t)
			released := os.DirFS(secondRelease.interfacePath(folder))
			must(t, os.CopyFS(w.path("../.github/workflows"), released))
			t.Chdir(w.root)
			entries, err := os.ReadDir(".github/workflows")
			must(t, err)
			values := map[string][]string{}
			for _, entry := range entries {
				values[entry.Name()] = value.FindAllString(w.read("../.github/workflows/"+entry.Name()), -1)
			}
			// A new value makes init rewrite each file, which it refuses for one that it takes for edited.
			for _, dir := range dirs {
				w.typed("init", "--update", "--dir", dir, "--url", "EU-02").exits(0).lacks("kept")
			}
			for name, lines := range values {
				lines = slices.DeleteFunc(lines, func(line string) bool { return strings.Contains(line, "BRAZE_URL") })
				result{t: t, stdout: w.read("../.github/workflows/" + name)}.has(lines...).has("EU-02")
			}
		})
	}
}

func checkWorkflows(t *testing.T, folder, firstApply string) {
	s := newStory(t)
	s.useWorkflows(t, folder)
	s.write("../hr/roster.csv", "ann@example.com\n")
	s.write("../hr/staff.csv", "Email,Status\nann@example.com,active\ncy@example.com,active\n")
	s.pushMain()
	s.counted("apply", firstApply, nil).exits(0)
	s.wantAccounts("ann bob")

	s.open(1, "main")
	s.write("ann.yaml", person("ann", "view_pii"))
	s.remove("bob.yaml")
	s.declare("cy")
	s.push(1, "acme/access").exits(0).costs(3, 0)
	s.github.commentsOn(t, 1, 1).has("1 to create, 1 to update, 1 to delete")
	s.merge(1).exits(0)
	s.github.commentsOn(t, 1, 2).has("1 created, 1 updated, 1 deleted")
	s.wantAccounts("ann cy")
	s.tagIsAt("main")
	s.plans("")

	s.grant("cy", "export_user_data")
	s.counted("drift", "schedule", nil).exits(1)
	s.github.issuesAre(t, "open").has("cy@example.com", "export_user_data")
	s.counted("apply", "workflow_dispatch", contexts{"inputs.revert-drift": "true"}).exits(0)
	s.plans("")
	s.counted("drift", "schedule", nil).exits(0)
	s.github.issuesAre(t, "closed")
}
