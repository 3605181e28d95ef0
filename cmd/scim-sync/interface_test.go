package main

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"
)

// frozenInterface is what scripts and workflows know of the first release. Never edit it: make the code keep it.
const frozenInterface = "testdata/v1-interface"

func frozen(t *testing.T, name string) string {
	data, err := os.ReadFile(filepath.Join(frozenInterface, name))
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

func TestCommandsOfTheFirstReleaseKeepTheirFlagsAndFormats(t *testing.T) {
	var released []frozenCommand
	must(t, json.Unmarshal([]byte(frozen(t, "commands.json")), &released))
	for _, c := range released {
		t.Run(c.Name, func(t *testing.T) {
			w := newWorld(t)
			t.Chdir(w.root)
			if c.Name != "init" {
				w.declare("ann")
				w.seed("ann")
				w.write("../roster.csv", "ann@example.com\n")
				w.commit()
				w.typed("plan", "--out", "plan.json").exits(0)
			}
			maps.Copy(w.env, newFakeGitHub(t).variables())
			w.env["GITHUB_TOKEN"] = githubToken
			values := map[string]string{
				"dir": "users", "format": "json", "as-of": "2027-03-01", "out": "plan.json", "target": "ann@*", "since": "HEAD", "max-deletes": "3",
				"url": w.env["SCIM_SYNC_URL"], "origin": w.env["SCIM_SYNC_ORIGIN"], "sandbox": "sandbox.yaml", "concurrency": "2",
				"roster": "roster.csv", "permission": "view_campaigns", "workspace": "Production", "dormant": "90",
			}
			needed := map[string][]string{"apply": {"--auto-approve"}, "show": {"plan.json"}, "import": {"ann@example.com"}, "access": {"--live"}}
			run := func(args ...string) result {
				t.Log(args)
				if c.Name == "init" {
					t.Chdir(t.TempDir()) // it never overwrites
				}
				return w.typed(slices.Concat([]string{c.Name}, args, needed[c.Name])...).works()
			}

			run()
			help := w.typed(c.Name, "--help").exits(0)
			for _, flag := range c.Flags {
				name, value := "--"+flag.Name, values[flag.Name]
				if flag.Type == "bool" {
					run(name)
					run(name + "=true")
				} else {
					run(name, value)
					run(name + "=" + value)
				}
				if flag.Type == "stringArray" {
					run(name, value, name, "*@example.com", "--format=json").has(`"`+value+`"`, `"*@example.com"`)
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
				if r := run("--format", format); r.stdout == "" || json.Valid([]byte(r.stdout)) != (format == "json") {
					r.fail("this is not %s", format)
				}
			}
		})
	}
}

func TestAccessKeepsTheCSVColumnsOfTheFirstRelease(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare("ann")
	w.seed("ann")
	for _, args := range [][]string{{"access"}, {"access", "--live"}} {
		r := w.run(0, append(args, "--format", "csv")...)
		header, _, _ := strings.Cut(r.stdout, "\n")
		// Scripts count columns, so a new one goes last.
		if want := strings.TrimSpace(frozen(t, "access.csv")); !strings.HasPrefix(strings.TrimSpace(header)+",", want+",") {
			r.fail("the header must start with %s", want)
		}
	}
}

func TestTheActionKeepsTheInputsAndOutputsOfTheFirstRelease(t *testing.T) {
	t.Parallel()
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
	must(t, yaml.Unmarshal([]byte(frozen(t, "action-interface.yml")), &released))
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

func TestWorkflowsOfTheFirstReleaseRunWithTodaysAction(t *testing.T) {
	t.Parallel()
	s := newStory(t)
	must(t, os.RemoveAll(s.path("../.github/workflows")))
	must(t, os.CopyFS(s.path("../.github/workflows"), os.DirFS(frozenInterface+"/workflows")))
	s.commit()
	s.git("push", s.origin, "main")
	s.counted("apply", "push", nil).exits(0)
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
