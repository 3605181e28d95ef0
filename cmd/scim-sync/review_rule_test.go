package main

import (
	"net/http"
	"testing"

	"github.com/scim-sync/scim-sync/internal/github/githubtest"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// The tag "applied" never moves in these tests, as when one user fails for good.

func TestAReviewEndsWhenItsChangeIsWithdrawn(t *testing.T) {
	t.Parallel()
	w, g := reviewedWorld(t)
	w.write("a.yaml", person("a", "view_pii"))
	w.write("b.yaml", person("b", "view_pii"))
	w.remove("c.yaml")
	w.asPullRequest(1)
	w.afterMerge(g, 1)
	w.declare("a", "c")
	w.afterMerge(g, 0)
	w.write("a.yaml", person("a", "view_campaigns", "view_pii"))
	w.remove("c.yaml")
	w.afterMerge(g, 0)
	w.run(1, applyReviewed...).has("0 created, 1 updated, 0 deleted. 2 held.", "since it was last made or withdrawn")
	w.plans("update a, delete c")
}

func TestAReviewIsSpentOnceItsChangeIsMade(t *testing.T) {
	t.Parallel()
	w, g := reviewedWorld(t)
	w.write("a.yaml", person("a", "view_pii"))
	w.afterMerge(g, 0)
	w.asPullRequest(1) // it changes no user, so only its use as a review brings it the record
	w.afterMerge(g, 1)
	w.env["GITHUB_EVENT_NAME"] = "schedule"
	w.converge(applyReviewed[2:]...).has("1 updated")

	w.edit("a", func(account *perm.User) { account.Permissions = perm.Permissions{} })
	w.run(1, applyReviewed...).has("0 updated, 0 deleted. 1 held.", "since it was last made")
	w.asPullRequest(2)
	w.afterMerge(g, 2)
	w.converge(applyReviewed[2:]...).has("1 updated")
}

func TestARemovalDoesNotWaitForAnUnreviewedGrant(t *testing.T) {
	t.Parallel()
	w, g := reviewedWorld(t)
	w.edit("a", func(account *perm.User) { account.Permissions.Company = []string{"admin"} })
	w.edit("b", func(account *perm.User) { account.Permissions.Company = []string{"admin"} })
	w.write("profiles/on-call.yaml", "permissions: {companyPermissions: [admin]}\n")
	w.write("a.yaml", person("a", "view_campaigns", "view_pii")+"profiles: [{name: on-call, expires: 2026-12-19}]\n")
	w.write("b.yaml", person("b", "view_campaigns")+"  companyPermissions: [admin]\n")
	w.afterMerge(g, 0)
	w.run(1, applyReviewed...).has("1 updated, 0 deleted. 1 held.", "only the removals", "showed view_pii")
	w.run(0, "plan").has("+ view_pii", "1 to update").lacks("- admin")
}

func TestARoleThatWasHarmlessInReviewNeedsNoSecondOne(t *testing.T) {
	t.Parallel()
	w, g := reviewedWorld(t)
	w.server.Edit(func(c *sandbox.Company) {
		contents := []perm.Workspace{{Name: "Production", Permissions: []string{"view_tags"}}}
		c.Roles = append(c.Roles, perm.Role{Name: "Viewer", ID: "viewer", Workspaces: contents})
	})
	const role = "  roles: [{roleName: Viewer}]\n"
	w.write("a.yaml", person("a", "view_campaigns")+role)
	w.converge()
	w.commit()
	w.git("tag", "--force", "applied")
	w.declare("a")
	w.write("bo.yaml", person("bo", "view_campaigns")+role)
	w.asPullRequest(1)
	w.afterMerge(g, 1)
	w.run(0, "apply", "--auto-approve", "--target", "a@example.com") // as if the create had met an outage
	w.converge(applyReviewed[2:]...).has("1 created")
}

func TestAPullRequestThatGitHubLinksLateStillCounts(t *testing.T) {
	t.Parallel()
	w, g := reviewedWorld(t)
	w.remove("c.yaml")
	w.asPullRequest(1)
	w.afterMerge(g, 1)
	g.With(func() { g.Faults = []githubFault{{Match: "/pulls", Times: 2, Body: "[]"}} })
	w.converge(applyReviewed[2:]...).has("1 deleted")
}

func TestAnOldPlanLeavesTheCommentAlone(t *testing.T) {
	t.Parallel()
	w, g := reviewedWorld(t)
	planOf := func(head string) result {
		w.write("../.git/event.json", `{"pull_request": {"number": 1, "head": {"sha": "`+head+`"}}}`)
		w.env["GITHUB_EVENT_NAME"], w.env["GITHUB_EVENT_PATH"] = "pull_request_target", w.path("../.git/event.json")
		return w.run(0, "plan", "--github", "--since", "applied")
	}
	w.remove("c.yaml")
	g.With(func() { g.Pulls = map[int]githubtest.Pull{1: {Head: "new"}} })
	planOf("new")
	w.declare("c")
	planOf("old").has("has moved on to commit new")
	g.With(func() { g.Pulls[1] = githubtest.Pull{Head: "new", IsClosed: true} })
	planOf("new").has("is merged or closed")
	g.commentsOn(t, 1, 1).has("c@example.com", "for commit `new`")
}

func TestACleanCompanyLeavesAnothersDriftIssueOpen(t *testing.T) {
	t.Parallel()
	drifted, g := reviewedWorld(t)
	drifted.grant("a", "view_pii")
	drifted.run(2, "drift", "--github")
	clean := company(t, "a")
	clean.inActions()
	clean.env["GITHUB_API_URL"] = drifted.env["GITHUB_API_URL"]
	clean.run(0, "drift", "--github")
	g.issuesAre(t, "open")
	drifted.converge()
	drifted.run(0, "drift", "--github")
	g.issuesAre(t, "closed")
}

func TestARenamedRepositoryIsNotBlamedOnTheNetwork(t *testing.T) {
	t.Parallel()
	w, g := reviewedWorld(t)
	w.grant("a", "view_pii")
	g.With(func() { g.Faults = []githubFault{{Match: "issues", Status: http.StatusMovedPermanently, Times: 9}} })
	w.run(1, "drift", "--github").has("renamed or moved").lacks("network")
}
