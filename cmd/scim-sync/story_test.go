package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/internal/scaffold"
)

// story is a repository made by init, with its "GitHub" and its Braze.
type story struct {
	*world
	*runner
}

const here = "acme/access"

// init runs the real init in the repository.
func (w *world) init(args ...string) {
	w.t.Helper()
	if out, err := w.process(append([]string{"init"}, args...)...).CombinedOutput(); err != nil {
		w.t.Fatalf("%v\n%s", err, out)
	}
}

// filledIn are init's flags for this Braze.
func (w *world) filledIn() []string {
	return []string{"--url", w.env["SCIM_SYNC_URL"], "--origin", sandbox.Origin, "--repository", "acme/scim-sync", "--ref", strings.Repeat("a", 40)}
}

func newStory(t tester) story {
	w := newWorld(t)
	w.init(w.filledIn()...)
	w.remove("example.yaml")
	w.declare("ann", "bob")
	w.commit()
	// Only the first release's workflows read these.
	r := &runner{t: t, origin: tempDir(t), github: newFakeGitHub(t), token: w.server.Token, settings: contexts{
		"vars.SCIM_SYNC_URL": w.env["SCIM_SYNC_URL"], "vars.SCIM_SYNC_ORIGIN": sandbox.Origin,
		"vars.SCIM_SYNC_REPOSITORY": "acme/scim-sync", "vars.SCIM_SYNC_REF": "main",
	}}
	gitIn(t, r.origin, "init", "--bare", "-b", "main")
	w.git("push", r.origin, "main")
	return story{w, r}
}

// runningStory starts after the first apply.
func runningStory(t tester) story {
	s := newStory(t)
	s.seed("ann", "bob")
	gitIn(t, s.origin, "tag", "scim-sync/applied", "main")
	return s
}

// pushMain commits straight to main.
func (s story) pushMain() {
	s.commit()
	s.git("push", s.origin, "main")
}

// counted runs a workflow, and notes its requests to Braze.
func (s story) counted(name, event string, given contexts) result {
	before := len(s.server.Requests())
	r := s.trigger(name, event, given).lacks(s.server.Token, githubToken)
	r.requests = s.server.Requests()[before:]
	return r
}

func (s story) open(number int, from string) { s.git("checkout", "-b", fmt.Sprint("pr", number), from) }

// propose commits to a pull request, and returns its event.
func (s story) propose(number int, repository string) contexts {
	head := s.commit()
	s.git("push", s.origin, fmt.Sprintf("HEAD:refs/pull/%d/head", number))
	return contexts{
		"github.event.pull_request.number": strconv.Itoa(number), "github.event.pull_request.head.sha": head,
		"github.event.pull_request.head.repo.full_name": repository, "github.event.pull_request.state": "open",
	}
}

// push commits to a pull request, and runs the plan workflow.
func (s story) push(number int, repository string) result {
	return s.counted("plan", "pull_request_target", s.propose(number, repository))
}

// land merges a pull request.
func (s story) land(number int) {
	s.git("checkout", "main")
	s.git("merge", "--no-ff", "-m", "merge", fmt.Sprint("pr", number))
	s.landed(number, s.git("rev-parse", "HEAD"))
}

// landed pushes main, and tells GitHub which commits a pull request became.
func (s story) landed(number int, commits ...string) {
	s.git("push", s.origin, "main")
	s.github.With(func() {
		for _, commit := range commits {
			s.github.Merged[commit] = number
		}
	})
}

// merge merges a pull request, and runs the apply workflow.
func (s story) merge(number int) result {
	s.land(number)
	return s.counted("apply", "push", nil)
}

func (s story) tagIsAt(revision string) {
	s.world.t.Helper()
	if got, want := gitIn(s.world.t, s.origin, "rev-parse", "scim-sync/applied"), s.git("rev-parse", revision); got != want {
		s.world.t.Fatalf("the tag is at %s, want %s", got, want)
	}
}

func TestTheWholeLoop(t *testing.T) {
	t.Parallel()
	s := newStory(t)
	g := s.github

	// The first apply reads everyone, and only a person starts it.
	s.counted("apply", "push", nil).exits(1).has("run this workflow by hand").costs(0, 0)
	s.counted("apply", "schedule", nil).exits(1).costs(0, 0)
	g.issuesAre(t, "open").has("did not succeed")
	s.counted("apply", "workflow_dispatch", nil).exits(0).costs(4, 2)
	s.tagIsAt("main")
	first := s.git("rev-parse", "main")

	// A pull request gets one comment, edited on each push, at one request per user.
	s.open(1, "main")
	s.write("ann.yaml", person("ann", "view_pii"))
	s.push(1, here).exits(0).costs(1, 0)
	g.commentsOn(t, 1, 1).has("0 to create, 1 to update", "view_pii in Production")
	s.declare("cy")
	s.push(1, here).exits(0).costs(2, 0)
	g.commentsOn(t, 1, 1).has("1 to create, 1 to update")

	// On merge, one user fails. The other is applied, and the tag stays.
	s.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Method: "POST"})
	s.merge(1).exits(1)
	g.commentsOn(t, 1, 2).has("0 created, 1 updated", "create of cy@example.com failed")
	s.tagIsAt(first)
	if !slices.Equal(s.artifacts, []string{"plan.json", "result.json", "journal.jsonl"}) {
		t.Errorf("the artifacts are %v", s.artifacts)
	}

	// The next pull request, branched before that merge, is planned against today's main, and makes it up.
	s.server.SetFaults()
	s.open(2, first)
	s.remove("bob.yaml")
	s.push(2, here).exits(0)
	g.commentsOn(t, 2, 1).has("1 to create, 0 to update, 1 to delete")
	s.merge(2).exits(0)
	s.wantAccounts("ann cy")
	s.tagIsAt("main")
	s.plans("")
	g.commentsOn(t, 1, 3).has("1 created, 0 updated, 1 deleted").lacks("failed")

	// Re-running the oldest run brings nothing back, and the daily run costs nothing.
	s.counted("apply", "push", contexts{"github.sha": first, "github.run_attempt": "2"}).exits(0).costs(0, 0)
	s.counted("apply", "schedule", nil).exits(0).costs(0, 0)
	s.tagIsAt("main")
	g.commentsOn(t, 2, 2).has("1 deleted")

	// A hand-made change opens the issue, and the repair closes it.
	s.grant("cy", "export_user_data")
	s.counted("drift", "schedule", nil).exits(1)
	g.issuesAre(t, "closed", "open").has("cy@example.com", "export_user_data")
	s.counted("apply", "workflow_dispatch", contexts{"inputs.revert-drift": "true"}).exits(0)
	s.plans("")
	s.counted("drift", "schedule", nil).exits(0)
	g.issuesAre(t, "closed", "closed")

	// A fork is validated, with no request and no comment, and its workflows are not run.
	s.open(3, "main")
	s.write("dee.yaml", person("dee", "fly"))
	s.write("../.github/workflows/scim-sync-plan.yml", "jobs: {x: {steps: [{run: echo from the fork}]}}")
	s.push(3, "someone/access").exits(1).has("::error file=users/dee.yaml,line=7").lacks("from the fork").costs(0, 0)
	g.commentsOn(t, 3, 0)

	// A conflict is reported in the comment.
	s.open(4, first)
	s.remove("ann.yaml")
	s.push(4, here).exits(1).costs(0, 0)
	g.commentsOn(t, 4, 1).has("unresolved merge conflict")

	// A guard stops the apply and says so. Raising the cap by hand lets it through.
	s.open(5, "main")
	s.remove("cy.yaml")
	s.write("scim-sync.yaml", "maxDeletes: 0\n")
	s.push(5, here).exits(1)
	s.merge(5).exits(1).costs(1, 0)
	g.commentsOn(t, 5, 2).has("blocked", "guard maxDeletes")
	s.counted("apply", "workflow_dispatch", contexts{"inputs.max-deletes": "1; echo injected"}).exits(1).costs(0, 0)
	s.counted("apply", "workflow_dispatch", contexts{"inputs.max-deletes": "1"}).exits(0)
	g.commentsOn(t, 5, 2).has("1 deleted").lacks("blocked")
	s.plans("")

	// A user who cannot be read holds up nobody else, but keeps the tag where it is.
	s.open(6, "main")
	s.declare("eve", "flo")
	s.commit()
	s.server.SetFaults(sandbox.Fault{Kind: sandbox.HTMLFault, UserName: "flo@example.com"})
	s.merge(6).exits(1)
	s.wantAccounts("ann eve")
	s.tagIsAt("main~1")
}

func TestWorkflowsFailClearlyWhenUnconfigured(t *testing.T) {
	t.Parallel()
	s := newStory(t)
	s.token = ""
	s.counted("apply", "push", nil).exits(1).has("::error::Not set: the secret SCIM_SYNC_TOKEN").costs(0, 0)
	s.token = s.server.Token

	// The repository's variables are all set, and fill in nothing.
	must(t, os.RemoveAll(s.path("../.github")))
	s.init()
	s.pushMain()
	s.counted("apply", "workflow_dispatch", nil).exits(1).has("::error::Fill in BRAZE_URL").costs(0, 0)
	s.init("--update", "--url", s.world.env["SCIM_SYNC_URL"], "--origin", sandbox.Origin)
	s.pushMain()
	s.counted("drift", "schedule", nil).exits(1).has("::error::Fill in TOOL_REPOSITORY and TOOL_COMMIT").costs(0, 0)

	// An action that would ignore the input reviewed is refused.
	s.init(append(s.filledIn(), "--update", "--repository", here, "--ref", s.oldAction(t))...)
	s.pushMain()
	s.counted("apply", "workflow_dispatch", nil).exits(1).has("::error::TOOL_COMMIT is older").costs(0, 0)
}

func (s story) oldAction(t *testing.T) (commit string) {
	s.write("../action.yml", firstRelease.frozen(t, "action-interface.yml"))
	return s.commit()
}

func TestOurWorkflowsComeFromTheTemplates(t *testing.T) {
	files, err := scaffold.Workflows(scaffold.Setup{Dir: "examples/users", Sandbox: true})
	must(t, err)
	for name, want := range files {
		path := filepath.Join("../..", name)
		if *update {
			must(t, os.WriteFile(path, want, 0o644))
		}
		if got, _ := os.ReadFile(path); string(got) != string(want) {
			t.Errorf("%s is out of date; run go test ./cmd/scim-sync -run OurWorkflows -update", name)
		}
	}
}

func TestOurWorkflowsRunOnTheSandbox(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for _, dir := range []string{".github", "examples"} {
		must(t, os.CopyFS(filepath.Join(w.root, dir), os.DirFS("../../"+dir)))
	}
	action, err := os.ReadFile("../../action.yml")
	must(t, err)
	w.write("../action.yml", string(action))
	w.commit()
	s := story{w, &runner{t: t, origin: tempDir(t), github: newFakeGitHub(t)}}
	gitIn(t, s.origin, "init", "--bare", "-b", "main")
	w.git("push", s.origin, "main")

	s.trigger("apply", "push", nil).exits(0).has("Plan: 1 to create")
	s.tagIsAt("main")
	s.trigger("drift", "schedule", nil).exits(0).has("No drift.")
	s.open(1, "main")
	s.write("../examples/users/kim.yaml", person("kim"))
	s.push(1, "acme/access").exits(0)
	s.github.commentsOn(t, 1, 1).has("for `examples/users`", "1 to create")
}
