package github

import (
	"context"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

const failureSuffix = "-failure"

// trackDrift keeps one issue per directory. Only a complete, clean check closes
// it, and a check of some users never replaces a report on all.
func (a *API) trackDrift(ctx context.Context, drift reconcile.Drift, document report.Document) error {
	switch {
	case drift.Scope.AsOf != "":
	case len(drift.Findings) > 0:
		return a.keepOpen(ctx, "drift", "Braze permissions differ from the files", document, !drift.Scope.Narrowed())
	case drift.Complete():
		return a.closeIssue(ctx, "drift", document)
	}
	return nil
}

func (a *API) keepOpen(ctx context.Context, kind, title string, document report.Document, replace bool) error {
	body := a.body(kind, document, noNote)
	return a.call(ctx, "keep the "+kind+" issue", "issues: write", func() error {
		number, err := a.findIssue(ctx, kind)
		switch {
		case err != nil:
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
			if _, _, err = a.client.Issues.CreateComment(ctx, a.owner, a.repo, number, gh.IssueCommentRequest{Body: a.body(kind, document, noNote)}); err != nil {
				return err
			}
			commented = true
		}
		_, _, err = a.client.Issues.Update(ctx, a.owner, a.repo, number, gh.UpdateIssueRequest{State: new("closed"), StateReason: new("completed")})
		return err
	})
}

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
