package github

import (
	"context"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// TrackDrift keeps one issue per directory. Only a complete, clean check closes
// it, and a check of some users never replaces a report on all.
func (a *API) TrackDrift(ctx context.Context, report reconcile.Drift, document report.Document) error {
	drifted := len(report.Findings) > 0
	if !drifted && !report.Complete() || report.Scope.AsOf != "" {
		return nil
	}
	fail := func(err error) error { return a.failure("keep the drift issue", "issues: write", err) }
	number, err := a.findDriftIssue(ctx)
	if err != nil {
		return fail(err)
	}
	body := a.body("drift", document)
	switch {
	case drifted && number == 0:
		_, _, err = a.client.Issues.Create(ctx, a.owner, a.repo, gh.CreateIssueRequest{Title: "Braze permissions differ from the files", Body: &body})
	case drifted && !report.Scope.Narrowed():
		_, _, err = a.client.Issues.Update(ctx, a.owner, a.repo, number, gh.UpdateIssueRequest{Body: &body})
	case !drifted && number != 0:
		// The body stays, as the record of what had drifted.
		if _, _, err = a.client.Issues.CreateComment(ctx, a.owner, a.repo, number, gh.IssueCommentRequest{Body: body}); err == nil {
			_, _, err = a.client.Issues.Update(ctx, a.owner, a.repo, number, gh.UpdateIssueRequest{State: new("closed"), StateReason: new("completed")})
		}
	}
	return fail(err)
}

func (a *API) findDriftIssue(ctx context.Context) (int, error) {
	options := &gh.IssueListByRepoOptions{State: "open", ListOptions: gh.ListOptions{PerPage: pageSize}}
	for issue, err := range a.client.Issues.ListByRepoIter(ctx, a.owner, a.repo, options) {
		if err != nil {
			return 0, err
		}
		if !issue.IsPullRequest() && a.isOurs("drift", issue.GetUser(), issue.GetBody()) {
			return issue.GetNumber(), nil
		}
	}
	return 0, nil
}
