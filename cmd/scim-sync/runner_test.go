package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
)

// This file is a small GitHub Actions runner. It runs the workflows' own shell
// steps and the composite action, and stands in for the three actions from GitHub.

type workflowStep struct {
	ID, Name, If, Uses, Run string
	Dir                     string `yaml:"working-directory"`
	With, Env               map[string]string
	ContinueOnError         bool `yaml:"continue-on-error"`
}

type workflowJob struct {
	If, Environment      string
	Needs                []string
	Permissions, Outputs map[string]string
	Steps                []workflowStep
}

type workflowFile struct {
	On   map[string]yaml.Node
	Env  map[string]string
	Jobs map[string]workflowJob
	// These are an action's.
	Inputs  map[string]struct{ Default string }
	Outputs map[string]struct{ Value string }
	Runs    struct{ Steps []workflowStep }
}

// contexts holds the values of expressions by dotted name. False is the empty string.
type contexts map[string]string

var (
	expression = regexp.MustCompile(`\$\{\{(.*?)\}\}`)
	commitHash = regexp.MustCompile(`^[0-9a-f]{40}$`)
	hyphenated = regexp.MustCompile(`\.[a-z]+(-[a-z]+)+`)
)

// evaluate borrows Go's parser, whose operators GitHub's are a subset of.
func (c contexts) evaluate(t tester, text string) string {
	text = hyphenated.ReplaceAllStringFunc(text, func(name string) string { return strings.ReplaceAll(name, "-", "ー") })
	tree, err := parser.ParseExpr(strings.ReplaceAll(text, "'", `"`))
	must(t, err)
	truth := map[bool]string{true: "true"}
	var value func(ast.Expr) string
	value = func(e ast.Expr) string {
		switch e := e.(type) {
		case *ast.BasicLit:
			literal, _ := strconv.Unquote(e.Value)
			return literal
		case *ast.SelectorExpr:
			return c[strings.ReplaceAll(text[e.Pos()-1:e.End()-1], "ー", "-")]
		case *ast.CallExpr:
			return map[string]string{"always": "true", "cancelled": c["cancelled"]}[fmt.Sprint(e.Fun)]
		case *ast.ParenExpr:
			return value(e.X)
		case *ast.UnaryExpr:
			return truth[value(e.X) == ""]
		case *ast.BinaryExpr:
			x, y := value(e.X), value(e.Y)
			return map[token.Token]string{
				token.EQL: truth[x == y], token.NEQ: truth[x != y], token.LOR: cmp.Or(x, y), token.LAND: map[bool]string{true: y}[x != ""],
			}[e.Op]
		}
		t.Fatalf("cannot evaluate %q", text)
		return ""
	}
	return value(tree)
}

func (c contexts) expand(t tester, text string) string {
	return expression.ReplaceAllStringFunc(text, func(match string) string { return c.evaluate(t, match[3:len(match)-2]) })
}

func (c contexts) allows(t tester, condition string, failed bool) bool {
	if !strings.Contains(condition, "()") && (failed || c["cancelled"] != "") {
		return false
	}
	return condition == "" || c.evaluate(t, strings.Trim(condition, "${} ")) != ""
}

type runner struct {
	t      tester
	origin string // the repository on "GitHub"
	github *fakeGitHub
	// settings are the repository's variables; token is the secret of its two environments.
	settings contexts
	token    string
	// cold makes the action fetch or build scim-sync. Otherwise it finds the one on PATH in place.
	cold bool
	// refusesArtifacts makes upload-artifact fail, as it does on GitHub Enterprise Server.
	refusesArtifacts bool
	// before runs ahead of each shell step, and a send on cancel cancels the job.
	before func(step string)
	cancel chan struct{}

	workspace, temp string
	env             map[string]string
	log             strings.Builder
	artifacts       []string
	environments    []string // of the jobs that ran
	setUpGo         bool
	needs           contexts // the result and the outputs of each job
}

func parseWorkflow(t tester, data []byte) workflowFile {
	var file workflowFile
	must(t, yaml.Unmarshal(data, &file))
	return file
}

func onPath(t tester) string {
	binary, err := exec.LookPath("scim-sync")
	must(t, err)
	return binary
}

func (f workflowFile) startsOn(t tester, event, action string) bool {
	node, ok := f.On[event]
	if !ok || action == "" {
		return ok
	}
	filter := struct{ Types []string }{[]string{"opened", "synchronize", "reopened"}}
	must(t, node.Decode(&filter))
	return slices.Contains(filter.Types, action)
}

// trigger runs a workflow as it is on main. The result's code is 1 if a job failed.
func (r *runner) trigger(name, event string, given contexts) result {
	r.t.Helper()
	r.log.Reset()
	r.artifacts, r.environments, r.setUpGo = nil, nil, false
	outcome := result{t: r.t}
	workflow := parseWorkflow(r.t, []byte(gitIn(r.t, r.origin, "show", "refs/heads/main:.github/workflows/scim-sync-"+name+".yml")))
	if !workflow.startsOn(r.t, event, given["github.event.action"]) {
		r.t.Fatalf("%s does not start on %s %s", name, event, given["github.event.action"])
	}
	r.needs = contexts{}
	// No job that needs others is itself needed, so it is enough that those come last.
	byNeeds := func(a, b string) int { return len(workflow.Jobs[a].Needs) - len(workflow.Jobs[b].Needs) }
	for _, id := range slices.SortedFunc(maps.Keys(workflow.Jobs), byNeeds) {
		job := workflow.Jobs[id]
		r.workspace, r.temp = tempDir(r.t), tempDir(r.t)
		c := contexts{"github.repository": "acme/access", "github.ref": "refs/heads/main", "github.token": githubToken, "runner.temp": r.temp, "github.event_name": event}
		for name, value := range workflow.Env {
			c["env."+name] = value
		}
		maps.Copy(c, r.settings)
		maps.Copy(c, given)
		if job.Environment != "" {
			c["secrets.SCIM_SYNC_TOKEN"] = r.token
		}
		maps.Copy(c, r.needs)
		blocked := slices.ContainsFunc(job.Needs, func(need string) bool { return r.resultOf(need) != "success" })
		if !c.allows(r.t, job.If, blocked) {
			r.needs["needs."+id+".result"] = "skipped"
			continue
		}
		r.github.With(func() { r.github.Permissions = job.Permissions })
		r.environments = append(r.environments, job.Environment)
		r.env = r.github.Variables()
		maps.Copy(r.env, workflow.Env)
		maps.Copy(r.env, map[string]string{
			"GITHUB_EVENT_NAME": event, "GITHUB_EVENT_PATH": r.temp + "/event.json", "GITHUB_WORKSPACE": r.workspace, "RUNNER_TEMP": r.temp,
			"GITHUB_SHA": cmp.Or(c["github.sha"], gitIn(r.t, r.origin, "rev-parse", "refs/heads/main")), "GITHUB_RUN_ATTEMPT": cmp.Or(c["github.run_attempt"], "1"),
			"GITHUB_ACTION_PATH": r.workspace + "/tool", "SCIM_SYNC_RETRY_WAIT": "1ms",
		})
		payload := fmt.Sprintf(`{"pull_request": {"number": %s}}`, cmp.Or(c["github.event.pull_request.number"], "0"))
		must(r.t, os.WriteFile(r.env["GITHUB_EVENT_PATH"], []byte(payload), 0o600))
		if !r.cold {
			must(r.t, os.Symlink(onPath(r.t), r.temp+"/scim-sync"))
		}
		r.needs["needs."+id+".result"] = "success"
		if !r.steps(job.Steps, c) {
			r.needs["needs."+id+".result"] = "failure"
			outcome.code = 1
		}
		for name, value := range job.Outputs {
			r.needs["needs."+id+".outputs."+name] = c.expand(r.t, value)
		}
	}
	outcome.stdout = r.log.String()
	return outcome
}

func (r *runner) resultOf(job string) string { return r.needs["needs."+job+".result"] }

func (r *runner) steps(steps []workflowStep, c contexts) (succeeded bool) {
	failed := false
	for _, step := range steps {
		if !c.allows(r.t, step.If, failed) {
			continue
		}
		with := map[string]string{}
		for key, value := range step.With {
			with[key] = c.expand(r.t, value)
		}
		switch action, _, _ := strings.Cut(step.Uses, "@"); action {
		case "":
			failed = !r.shell(step, c) || failed
		case "./tool":
			failed = !r.composite(step.ID, with, c) || failed
		case "actions/checkout":
			r.checkout(with)
		case "actions/upload-artifact":
			if r.refusesArtifacts {
				failed = failed || !step.ContinueOnError
				continue
			}
			for _, path := range strings.Fields(with["path"]) {
				if _, err := os.Stat(path); err == nil {
					r.artifacts = append(r.artifacts, filepath.Base(path))
				}
			}
		case "actions/setup-go":
			r.setUpGo = true
		default:
			r.t.Fatalf("unknown action %s", step.Uses)
		}
	}
	return !failed
}

func (r *runner) checkout(with map[string]string) {
	if with["repository"] == "acme/scim-sync" {
		source, err := filepath.Abs("../..")
		must(r.t, cmp.Or(err, os.Symlink(source, filepath.Join(r.workspace, with["path"]))))
		return
	}
	if commitHash.MatchString(with["ref"]) {
		gitIn(r.t, r.workspace, "clone", "--quiet", "--no-checkout", r.origin, with["path"])
		gitIn(r.t, filepath.Join(r.workspace, with["path"]), "checkout", "--quiet", with["ref"])
		return
	}
	args := []string{"clone", "--quiet", "--branch", strings.TrimPrefix(with["ref"], "refs/heads/"), "file://" + r.origin, with["path"]}
	if with["fetch-depth"] != "0" {
		args = append(args, "--depth=1")
	}
	gitIn(r.t, r.workspace, args...)
}

func (r *runner) composite(id string, with map[string]string, outer contexts) bool {
	data, err := os.ReadFile(r.workspace + "/tool/action.yml")
	must(r.t, err)
	action, c := parseWorkflow(r.t, data), contexts{}
	for name, input := range action.Inputs {
		c["inputs."+name] = outer.expand(r.t, input.Default)
	}
	for name, value := range with {
		if !slices.Contains(slices.Collect(maps.Keys(action.Inputs)), name) {
			r.t.Fatalf("the action has no input %q", name)
		}
		c["inputs."+name] = value
	}
	succeeded := r.steps(action.Runs.Steps, c)
	for name, output := range action.Outputs {
		outer["steps."+id+".outputs."+name] = c.expand(r.t, output.Value)
	}
	outer["cancelled"] = cmp.Or(outer["cancelled"], c["cancelled"])
	return succeeded
}

func (r *runner) shell(step workflowStep, c contexts) bool {
	if expression.MatchString(step.Run) {
		r.t.Fatalf("step %q puts an expression into its shell", step.Name)
	}
	outputs := filepath.Join(tempDir(r.t), "output")
	cmd := exec.Command("bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step.Run)
	cmd.Dir, cmd.Stdout, cmd.Stderr = filepath.Join(r.workspace, c.expand(r.t, step.Dir)), &r.log, &r.log
	cmd.Env = append(os.Environ(), "GITHUB_OUTPUT="+outputs, "GITHUB_STEP_SUMMARY="+outputs+".md")
	for name, value := range r.env {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	for name, value := range step.Env {
		cmd.Env = append(cmd.Env, name+"="+c.expand(r.t, value))
	}
	if r.before != nil {
		r.before(step.Name)
	}
	must(r.t, cmd.Start())
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	var err error
	select {
	case err = <-done:
	case <-r.cancel:
		c["cancelled"] = "true"
		must(r.t, cmd.Process.Signal(os.Interrupt))
		kill := time.AfterFunc(7500*time.Millisecond, func() { _ = cmd.Process.Kill() })
		err = <-done
		kill.Stop()
	}
	written, _ := os.ReadFile(outputs)
	for _, line := range strings.Fields(string(written)) {
		name, value, _ := strings.Cut(line, "=")
		c["steps."+step.ID+".outputs."+name] = value
	}
	return err == nil
}
