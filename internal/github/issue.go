package github

import (
	"context"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// failureSuffix makes the kind of the issue about a failing job, such as "drift-failure".
const failureSuffix = "-failure"

// trackDrift keeps one issue per directory. Only a complete, clean check closes
// it, and a check of some users never replaces a report on all.
func (a *API) trackDrift(ctx context.Context, drift reconcile.Drift, document report.Document) error {
	switch {
	case drift.Scope.AsOf != "":
		return nil // a preview says nothing about today
	case len(drift.Findings) > 0:
		return a.keepOpen(ctx, "drift", "Braze permissions differ from the files", document, !drift.Scope.Narrowed())
	case drift.Complete():
		return a.closeIssue(ctx, "drift", document)
	}
	return nil
}

// keepOpen opens the issue of a kind. If it is open already, replace says whether it gets the new report.
func (a *API) keepOpen(ctx context.Context, kind, title string, document report.Document, replace bool) error {
	body := a.body(kind, document, noNote)
	return a.call(ctx, "keep the "+kind+" issue", "issues: write", func() error {
		number, err := a.findIssue(ctx, kind)
		switch {
		case err != nil:
			return err
		case number == 0:
			_, _, err = a.client.Issues.Create(ctx, a.owner, a.repo, gh.CreateIssueRequest{Title: title, Body: &body})
		case replace:
			_, _, err = a.client.Issues.Update(ctx, a.owner, a.repo, number, gh.UpdateIssueRequest{Body: &body})
		}
		return err
	})
}

// closeIssue leaves the body, as the record of what was wrong.
func (a *API) closeIssue(ctx context.Context, kind string, document report.Document) error {
	commented := false
	return a.call(ctx, "close the "+kind+" issue", "issues: write", func() error {
		number, err := a.findIssue(ctx, kind)
		if number == 0 {
			return err
		}
		if !commented {
			comment := gh.IssueCommentRequest{Body: a.body(kind, document, noNote)}
			if _, _, err := a.client.Issues.CreateComment(ctx, a.owner, a.repo, number, comment); err != nil {
				return err
			}
			commented = true
		}
		closed := gh.UpdateIssueRequest{State: new("closed"), StateReason: new("completed")}
		_, _, err = a.client.Issues.Update(ctx, a.owner, a.repo, number, closed)
		return err
	})
}

// findIssue returns the number of our open issue of a kind, or zero.
func (a *API) findIssue(ctx context.Context, kind string) (int, error) {
	options := &gh.IssueListByRepoOptions{State: "open", ListOptions: gh.ListOptions{PerPage: pageSize}}
	for issue, err := range a.client.Issues.ListByRepoIter(ctx, a.owner, a.repo, options) {
		if err != nil {
			return 0, err
		}
		if !issue.IsPullRequest() && a.isOurs(kind, issue.GetUser(), issue.GetBody()) {
			return issue.GetNumber(), nil
		}
	}
	return 0, nil
}
