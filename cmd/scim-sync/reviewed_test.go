package main

import (
	"fmt"
	"strings"
	"testing"
)

// asPullRequest plans the working tree for a pull request. afterMerge then makes the world the run that follows its merge.
func (w *world) asPullRequest(number int) {
	w.t.Helper()
	w.write("../.git/event.json", fmt.Sprintf(`{"pull_request": {"number": %d}}`, number))
	w.env["GITHUB_EVENT_NAME"], w.env["GITHUB_EVENT_PATH"] = "pull_request_target", w.path("../.git/event.json")
	w.run(0, "plan", "--github", "--since", "applied")
}

func (w *world) afterMerge(g *fakeGitHub, number int) {
	commit := w.commit()
	w.env["GITHUB_EVENT_NAME"], w.env["GITHUB_SHA"], w.env["GITHUB_EVENT_PATH"] = "push", commit, ""
	if number != 0 {
		g.With(func() { g.Merged[commit] = number })
	}
}

func reviewedWorld(t *testing.T) (*world, *fakeGitHub) {
	w := company(t, "a", "b", "c")
	w.git("tag", "applied")
	return w, w.inActions()
}

var applyReviewed = []string{"apply", "--auto-approve", "--github", "--reviewed", "--since", "applied"}

func TestOnlyWhatAPlanCommentShowedIsApplied(t *testing.T) {
	t.Parallel()
	w, g := reviewedWorld(t)
	w.run(1, "apply", "--reviewed").has("--reviewed needs --github")
	w.write("a.yaml", person("a", "view_pii"))
	w.asPullRequest(1)
	// These come after the plan.
	w.write("b.yaml", person("b", "view_campaigns")+"  roles: [{roleName: Support}]\n")
	w.remove("c.yaml")
	w.declare("new")
	w.afterMerge(g, 1)
	w.run(1, applyReviewed...).has("1 created, 1 updated, 0 deleted. 2 held.", "showed role Support", "showed the deletion", "run the apply workflow by hand")
	g.commentsOn(t, 1, 2).has("2 held", "delete of c@example.com is held")

	// Any later pull request shows them, though it touches no user.
	w.asPullRequest(2)
	w.afterMerge(g, 2)
	g.With(func() { g.Faults = []githubFault{{Match: "issues/2/comments", Status: 500, Times: 4}} })
	w.run(1, applyReviewed...).has("GitHub could not be asked", "2 held")
	w.converge(applyReviewed[2:]...).has("1 updated, 1 deleted")
}

func TestWhatIsNoReview(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(*world, *fakeGitHub){
		"a direct push": func(w *world, g *fakeGitHub) { w.asPullRequest(1); w.afterMerge(g, 0) },
		"a plan after the merge": func(w *world, g *fakeGitHub) {
			g.With(func() { g.Late[1] = true })
			w.asPullRequest(1)
			w.afterMerge(g, 1)
		},
		"a copy by someone else": func(w *world, g *fakeGitHub) {
			w.asPullRequest(1)
			g.With(func() { g.Comments[0].User = author{Login: "maya", Type: "User"} })
			w.afterMerge(g, 1)
		},
		"a grant in another place": func(w *world, g *fakeGitHub) {
			meant := w.read("a.yaml")
			w.write("a.yaml", strings.Replace(meant, "Production", "Staging", 1))
			w.asPullRequest(1)
			w.write("a.yaml", meant)
			w.afterMerge(g, 1)
		},
	} {
		t.Run(name, func(t *testing.T) {
			w, g := reviewedWorld(t)
			w.write("a.yaml", person("a", "view_pii"))
			spoil(w, g)
			w.run(1, applyReviewed...).has("no plan on a merged pull request showed view_pii in Production").costs(1, 0)
		})
	}
}

func TestOldWarningsAreFoldedAndCutFirst(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	var incomplete []string
	for _, name := range numbered(400) {
		incomplete = append(incomplete, "userName: "+name+"@example.com\n")
	}
	w.write("old.yaml", strings.Join(incomplete, "---\n"))
	w.commit()
	w.git("tag", "applied")
	g := w.inActions()
	w.write("a.yaml", strings.Replace(person("a", "view_tags"), "department: pm\n", "", 1))
	w.asPullRequest(1)
	body := g.commentsOn(t, 1, 1).has("view_tags", "400 warnings about files that this change does not touch", "more not shown")
	if before, _, _ := strings.Cut(body.stdout, "<details>"); !strings.Contains(before, "a@example.com has no department") || strings.Contains(before, "u00000") {
		body.fail("the wrong warnings are folded")
	}
}

func TestEveryoneKeepsTheChecksOfTheRef(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.declare("dropped")
	w.commit()
	w.converge()
	w.git("tag", "applied")
	w.git("reset", "--hard", "HEAD~1")
	w.commit()
	w.grant("a", "view_pii")
	w.run(1, "apply", "--auto-approve", "--since", "applied", "--everyone").has("1 updated", "delete of dropped@example.com is held").lacks("narrowed")
}
