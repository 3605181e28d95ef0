package main

import (
	"bytes"
	"maps"
	"regexp"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer/html"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// inActions makes the world a step of a workflow for pull request 7.
func (w *world) inActions() *fakeGitHub {
	g := newFakeGitHub(w.t)
	maps.Copy(w.env, g.Variables())
	w.write("../event.json", `{"pull_request": {"number": 7}}`)
	maps.Copy(w.env, map[string]string{
		"GITHUB_TOKEN": githubToken, "GITHUB_EVENT_NAME": "pull_request_target", "GITHUB_EVENT_PATH": w.path("../event.json"),
		"GITHUB_WORKSPACE": w.root, "GITHUB_STEP_SUMMARY": w.path("../summary.md"), "GITHUB_OUTPUT": w.path("../output.txt"),
	})
	return g
}

func (w *world) file(name string) result { return result{t: w.t, stdout: w.read(name)} }

func TestValidateAnnotatesWithoutAToken(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.inActions()
	delete(w.env, "GITHUB_TOKEN")
	w.write("x, 100%.yaml", person("x", "view_pi"))
	w.run(1, "validate", "--github").has(`::error file=users/x%2C 100%25.yaml,line=7,col=29::unknown workspace permission "view_pi"%0Ahint: did you mean "view_pii"?`)
	w.file("../summary.md").has("Not valid: 1 error.")
	w.file("../output.txt").has("errors=1\n")
	w.run(1, "apply", "--github", "--auto-approve").has("--github needs GITHUB_REPOSITORY and GITHUB_TOKEN").costs(0, 0)
}

func TestPlanKeepsOneCommentPerDirectory(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	g := w.inActions()
	const marker = "<!-- scim-sync:plan dir=users -->\n"
	g.With(func() {
		for i, who := range []author{{Login: "maya", Type: "User"}, {Login: "other[bot]", Type: "Bot"}, {Login: actionsBot.Login, Type: "User"}} {
			g.Comments = append(g.Comments, post{ID: i, Number: 7, Body: marker, User: who})
		}
	})
	w.run(2, "plan", "--github", "--detailed-exitcode")
	g.commentsOn(t, 7, 1).has(marker, "1 to create, 1 to update, 1 to delete", "Deleted permanently", "`view_pii in Production`", "<details>")
	w.file("../output.txt").has("create=1\nupdate=1\ndelete=1\nunchanged=1\n")
	w.file("../summary.md").has("Deleted permanently")

	w.write("bad.yaml", "[")
	w.run(1, "plan", "--github")
	g.commentsOn(t, 7, 1).has("The run failed", "bad.yaml:1").lacks("to create")
	w.remove("bad.yaml")
	w.converge()
	w.run(0, "plan", "--github")
	g.commentsOn(t, 7, 1).has("No changes.")

	w.dir = "users-->eu"
	w.declare("same")
	w.run(0, "plan", "--github")
	g.commentsOn(t, 7, 2).has("dir=users%2D%2D%3Eeu -->")
	g.With(func() {
		for _, comment := range g.Comments[:3] {
			if comment.Body != marker {
				t.Errorf("the comment of %v was edited", comment.User)
			}
		}
		g.Permissions = map[string]string{}
	})
	w.run(1, "plan", "--github").has("cannot comment on pull request 7", "pull-requests: write").lacks(githubToken)
}

func TestALongPlanKeepsItsCountsAndDeletions(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	g := w.inActions()
	var people []string
	for _, name := range numbered(600) {
		people = append(people, strings.Replace(person(name, "basic_access", "dev_console", "view_pii"), "Production", name+strings.Repeat("é", 20), 1))
	}
	w.write("many.yaml", strings.Join(people, "---\n"))
	w.run(0, "plan", "--github")
	g.commentsOn(t, 7, 1).has("601 to create", "`leaver@example.com`", "more not shown", "[the full plan](https://github.example/acme/access/actions/runs/42)").lacks("<details>")
	if summary := w.file("../summary.md").has("601 to create", "this job's log"); len(summary.stdout) > 1<<20 {
		t.Errorf("the summary has %d bytes", len(summary.stdout))
	}
}

func TestOnlyACompleteCleanCheckClosesTheDriftIssue(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b")
	g := w.inActions()
	g.With(func() {
		for i := range 3 {
			g.Issues = append(g.Issues, post{Number: firstIssue + i, State: "open", Body: "<!-- scim-sync:drift dir=users -->", User: author{Login: "maya", Type: "User"}})
		}
	})
	w.run(0, "drift", "--github")
	g.issuesAre(t)
	w.grant("a", "view_pii")
	w.run(2, "drift", "--github")
	w.grant("b", "view_tags")
	w.run(2, "drift", "--github")
	w.run(2, "drift", "--github", "--target", "a@*")
	g.issuesAre(t, "open").has("Drift in 2 accounts", "view_pii in Production")

	w.converge()
	w.run(0, "drift", "--github", "--target", "a@*")
	w.run(0, "drift", "--github", "--no-history")
	for _, fault := range []sandbox.Fault{{Kind: sandbox.HTMLFault, UserName: "b@example.com"}, {Kind: sandbox.StatusFault, Status: 401}} {
		w.server.SetFaults(fault)
		w.run(1, "drift", "--github")
	}
	g.issuesAre(t, "open")
	w.server.SetFaults()
	w.run(0, "drift", "--github")
	g.issuesAre(t, "closed")
}

func TestApplyKeepsItsJSONApartFromAnnotations(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	g := w.inActions()
	w.env["GITHUB_EVENT_NAME"], w.env["GITHUB_SHA"] = "push", "abc"
	g.With(func() { g.Merged["abc"] = 5 })
	if r := w.converge("--github", "--format", "json").has("::warning::"); decode[reconcile.Applied](r).Summary.Deleted != 1 {
		r.fail("the record is wrong")
	}
	g.commentsOn(t, 5, 1).has("1 created, 1 updated, 1 deleted")
	g.commentsOn(t, 99, 0)
}

const hostile = "@octocat <b>[x](https://evil.example) ``` `|\\| #1 </details>\n::error::boom\r\n```\n##[error]\x1b[2J\u009b\u202e=1"

var (
	codeInHTML      = regexp.MustCompile(`(?s)<code.*?</code>`)
	workflowCommand = regexp.MustCompile(`(?m)^\s*::error::boom|##\[`)
)

func TestHostileNamesStayTextInEveryFormat(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	g := w.inActions()
	w.server.Edit(func(c *sandbox.Company) {
		c.Workspaces = append(c.Workspaces, perm.Workspace{Name: hostile, ID: "x"})
		c.Roles = append(c.Roles, perm.Role{Name: hostile, ID: "y"})
	})
	w.edit("a", func(u *perm.User) {
		u.Name.Given, u.Permissions.Roles = hostile, []perm.Role{{ID: "y"}}
		u.Permissions.Workspaces = []perm.Workspace{{ID: "x", Permissions: []string{"view_pii", hostile}}}
	})
	w.write("@octocat `\n::error::boom\x1b.txt", "")

	inert := func(r result, markdown bool) {
		t.Helper()
		r.has("@octocat").lacks("\x1b", "\u009b", "\u202e")
		if found := workflowCommand.FindString(r.stdout + r.stderr); found != "" {
			r.fail("%q would be a workflow command", found)
		}
		if !markdown {
			return
		}
		var page bytes.Buffer
		must(t, goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithRendererOptions(html.WithUnsafe())).Convert([]byte(r.stdout), &page))
		outside := result{t: t, stdout: codeInHTML.ReplaceAllString(page.String(), "")}
		if outside.lacks("@", "evil", "<b>", "#1"); strings.Count(outside.stdout, "<details>") != strings.Count(outside.stdout, "</details>") {
			outside.fail("the fold was broken")
		}
	}
	for _, format := range reportFormats {
		inert(w.run(0, "plan", "--format", format), format == "markdown")
		inert(w.run(2, "drift", "--format", format, "--github"), format == "markdown")
		inert(w.run(0, "access", "--format", format, "--live"), format == "markdown")
	}
	inert(g.issuesAre(t, "open"), true)
	inert(w.file("../summary.md"), true)
	inert(w.run(0, "access", "--format", "csv", "--live").has(`,'@octocat`), false)
	inert(w.run(0, "import", "a@example.com", "--force"), false)
	w.file("a.yaml").lacks("\r", "\x1b", "\u202e")
	w.plans("")
}
