package main

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/audit/accesslog"
	"github.com/scim-sync/scim-sync/internal/github/githubtest"
)

// reviewedOnGitHub gives the world a GitHub on which ana approved pull request 1.
func (w *world) reviewedOnGitHub() *fakeGitHub {
	g := newFakeGitHub(w.t)
	maps.Copy(w.env, g.Variables())
	w.env["GITHUB_TOKEN"] = githubToken
	g.Reviews = map[int][]pullReview{1: {{User: author{Login: "ana"}, State: "APPROVED", Commit: "head"}}}
	return g
}

func TestApprovalsThatDoNotCount(t *testing.T) {
	w, commits := audited(t)
	g := w.reviewedOnGitHub()
	g.Merged = map[string]int{commits[0]: 1, commits[1]: 2, commits[2]: 3}
	g.Access, g.Pulls = map[string]string{"ana": "none", "rex": "read"}, map[int]githubtest.Pull{3: {Base: "staging"}}
	g.Reviews[3] = g.Reviews[1]
	g.Reviews[1] = append(g.Reviews[1], pullReview{User: author{Login: "cy"}, State: "CHANGES_REQUESTED"})
	g.Reviews[2] = []pullReview{
		{User: actionsBot, State: "APPROVED", Commit: "head"},
		{User: author{Login: "rex"}, State: "APPROVED", Commit: "head"},
	}
	w.run(0, "log", "--approvals").has(
		"! pull request 1 by opener, approved by ana; ana has left since; cy still requested changes",
		"! pull request 2 by opener: no approval counts; github-actions[bot] approved, but is a bot; "+
			"rex approved, but has no write access",
		"! pull request 3 by opener approves nothing on this branch; it was merged into staging", "--branch")
	w.run(0, "log", "--approvals", "--format", "csv").has(
		",approval_note", ",2,not approved,,", ",3,merged into another branch,,", "cy still requested changes")
	w.run(0, "log", "--approvals", "--branch", "main,staging").has("pull request 3 by opener, approved by ana").
		lacks("--branch")
	w.run(1, "log", "--branch", "main").has("--branch needs --approvals")
}

func TestADraftOfARebaseMergeIsNotApproved(t *testing.T) {
	w, _ := audited(t)
	w.write("profiles/p.yaml", profileOf("view_tags", "view_pii", "export_user_data", "view_reports"))
	draft := w.commitOn("11-02", "bo")
	w.write("profiles/p.yaml", profileOf("view_tags", "view_pii", "view_reports"))
	fix := w.commitOn("11-03", "bo")
	w.write("profiles/p.yaml", profileOf("view_tags", "view_pii"))
	w.commitOn("11-04", "bo") // after the pull request, so it takes nothing from its approval
	g := w.reviewedOnGitHub()
	g.Merged, g.Pulls = map[string]int{draft: 1, fix: 1}, map[int]githubtest.Pull{1: {MergeCommit: fix}}

	// The question leaves the fix out.
	args := []string{"log", "--approvals", "--event", "gained", "--from", "2026-11-02", "--to", "2026-11-02"}
	verdicts := func(want string) {
		t.Helper()
		r := w.run(0, append(args, "--format", "json")...)
		var got []string
		for _, e := range decode[accesslog.Log](r).Events {
			for _, grant := range e.Grants {
				got = append(got, fmt.Sprint(grant.Permission, " ", e.Approval.Verdict, e.Approval.ApprovedBy))
			}
		}
		if strings.Join(got, ", ") != want {
			r.fail("got %v, want %s", got, want)
		}
	}
	verdicts("view_reports approved[ana], export_user_data notInApprovedCommit[ana]")
	w.run(0, args...).has("export_user_data (sensitive)", "! not in the approved commit")
	g.With(func() { g.Pulls[1] = githubtest.Pull{MergeCommit: "elsewhere"} })
	verdicts("export_user_data unconfirmed[ana], view_reports unconfirmed[ana]")
}
