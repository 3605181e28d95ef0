package github

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/audit/accesslog"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// maxReviewPages bounds a server that never stops giving a next page.
const maxReviewPages = 100

// Approvals says how each commit was reviewed, reading the reviews of a pull request once.
// A commit whose look-up failed is left out or unknown, and it stops asking after several failures in a row.
func (a *API) Approvals(ctx context.Context, commits []string) (map[string]accesslog.Approval, diag.List) {
	byCommit, byPull := map[string]accesslog.Approval{}, map[int]accesslog.Approval{}
	var failures diag.List
	failuresInARow := 0
	for _, commit := range commits {
		pulls, err := a.pullsOf(ctx, commit)
		switch {
		case statusOf(err) == http.StatusUnprocessableEntity:
			failures = append(failures, diag.Problem{
				Message: fmt.Sprintf("GitHub does not have commit %.7s", commit),
				Hint:    "push it, or check GITHUB_REPOSITORY",
			})
			continue
		case err != nil: // counted below
		case len(pulls) == 0:
			byCommit[commit] = accesslog.Approval{Verdict: accesslog.NoPullRequest}
		default:
			pull := introducing(pulls, commit)
			if _, asked := byPull[pull.GetNumber()]; !asked {
				byPull[pull.GetNumber()], err = a.approvalOf(ctx, pull)
			}
			byCommit[commit] = byPull[pull.GetNumber()]
		}
		if err == nil {
			failuresInARow = 0
			continue
		}
		failures = append(failures, diag.Of(err)...)
		failuresInARow++
		if failuresInARow == maxFailuresInARow {
			break
		}
	}
	return byCommit, failures
}

// introducing picks the pull request whose merge made the commit, or else the first to be merged.
func introducing(pulls []*gh.PullRequest, commit string) *gh.PullRequest {
	for _, pull := range pulls {
		if pull.GetMergeCommitSHA() == commit {
			return pull
		}
	}
	return slices.MinFunc(pulls, func(a, b *gh.PullRequest) int {
		return a.GetMergedAt().Compare(b.GetMergedAt().Time)
	})
}

func (a *API) approvalOf(ctx context.Context, pull *gh.PullRequest) (accesslog.Approval, error) {
	approval := accesslog.Approval{
		Verdict:     accesslog.UnknownApproval,
		PullRequest: pull.GetNumber(),
		URL:         pull.GetHTMLURL(),
		OpenedBy:    pull.GetUser().GetLogin(),
		MergedAt:    pull.GetMergedAt().UTC(),
	}
	var reviews []*gh.PullRequestReview
	what := fmt.Sprintf("read the reviews of pull request %d", pull.GetNumber())
	err := a.call(ctx, what, "pull-requests: read", func() error {
		reviews = nil
		options := &gh.ListOptions{PerPage: pageSize}
		for range maxReviewPages {
			page, reply, err := a.client.PullRequests.ListReviews(ctx, a.owner, a.repo, pull.GetNumber(), options)
			reviews = append(reviews, page...)
			if err != nil || reply.NextPage == 0 {
				return err
			}
			options.Page = reply.NextPage
		}
		return errors.New("there are too many")
	})
	if err == nil {
		approval.Verdict, approval.ApprovedBy = judge(pull, reviews)
	}
	return approval, err
}

// judge goes by each reviewer's last decision before the merge.
// A review that only comments decides nothing, and the author's own reviews do not count.
func judge(pull *gh.PullRequest, reviews []*gh.PullRequestReview) (accesslog.ApprovalVerdict, []string) {
	last := map[string]*gh.PullRequestReview{}
	for _, r := range reviews {
		login := cmp.Or(r.GetUser().GetLogin(), "ghost") // GitHub's name for a deleted account
		decides := slices.Contains([]string{"APPROVED", "CHANGES_REQUESTED", "DISMISSED"}, r.GetState())
		byAuthor := strings.EqualFold(login, pull.GetUser().GetLogin())
		afterMerge := r.GetSubmittedAt().After(pull.GetMergedAt().Time)
		if decides && !byAuthor && !afterMerge {
			last[login] = r
		}
	}
	var current, older []string
	for _, login := range slices.Sorted(maps.Keys(last)) {
		switch r := last[login]; {
		case r.GetState() != "APPROVED":
		case r.GetCommitID() != "" && r.GetCommitID() == pull.GetHead().GetSHA():
			current = append(current, login)
		default:
			older = append(older, login)
		}
	}
	switch {
	case len(current) > 0:
		return accesslog.Approved, current
	case len(older) > 0:
		return accesslog.ApprovedOlder, older
	}
	return accesslog.NotApproved, nil
}
