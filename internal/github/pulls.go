package github

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

const (
	// commitsPerQuery, with 5 pull requests each, makes 300 lists, for which GitHub charges 3 points.
	commitsPerQuery = 50
	// maxReviewPages bounds a server that never stops giving a next page.
	maxReviewPages = 100
	// GraphQL reaches a pull request through the commit, which is part of the contents.
	approvalPermissions = "contents: read, pull-requests: read"
)

// A review that only comments decides nothing, so it is not asked for.
const (
	decidingReviews = "first: 100, states: [APPROVED, CHANGES_REQUESTED, DISMISSED]"
	reviewsFragment = `fragment reviews on PullRequestReviewConnection {
  pageInfo { hasNextPage endCursor }
  nodes { state submittedAt authorCanPushToRepository author { __typename login } commit { oid } }
}`
	pullsFragment = `fragment pulls on Commit {
  associatedPullRequests(first: 5) {
    pageInfo { hasNextPage }
    nodes {
      number url mergedAt baseRefName headRefOid mergeCommit { oid }
      author { __typename login } mergedBy { __typename login }
      repository { nameWithOwner isPrivate defaultBranchRef { name } }
      reviews(` + decidingReviews + `) { ...reviews }
    }
  }
}
` + reviewsFragment
)

type connection[T any] struct {
	Nodes    []T
	PageInfo struct {
		HasNextPage bool
		EndCursor   string
	}
}

// actor is a person or a bot. It is empty for a deleted account.
type actor struct {
	Type  string `json:"__typename"`
	Login string
}

// name is what GitHub's pages and its REST API show.
func (a actor) name() string {
	switch {
	case a.Login == "":
		return "ghost"
	case a.Type == "Bot":
		return strings.TrimSuffix(a.Login, "[bot]") + "[bot]"
	}
	return a.Login
}

type commitRef struct{ OID string }

type review struct {
	State       string
	SubmittedAt time.Time
	Author      actor
	Commit      commitRef
	// AuthorCanPushToRepository is about today, and not the day of the review.
	AuthorCanPushToRepository bool
}

type pullRequest struct {
	Number           int
	URL              string
	MergedAt         time.Time
	BaseRefName      string
	HeadRefOID       string
	Author, MergedBy actor
	// MergeCommit, after a rebase merge, is the last of the rebased commits.
	MergeCommit commitRef
	Repository  struct {
		NameWithOwner    string
		IsPrivate        bool
		DefaultBranchRef struct{ Name string }
	}
	Reviews connection[review]
}

type commitPulls struct {
	Repository             struct{ NameWithOwner string }
	AssociatedPullRequests *connection[pullRequest]
}

// commitAnswer is what one query gave for one commit. Both fields are empty if GitHub does not have the commit.
type commitAnswer struct {
	*commitPulls
	failure string
}

// pullsOfEach reads the pull requests of some commits, and the first page of their reviews, in one request.
func (a *API) pullsOfEach(ctx context.Context, commits []string) ([]commitAnswer, error) {
	var fields strings.Builder
	for i, commit := range commits {
		fmt.Fprintf(&fields, "c%d: object(oid: %q) { repository { nameWithOwner } ...pulls }\n", i, commit)
	}
	answers := make([]commitAnswer, len(commits))
	what := fmt.Sprintf("find the pull requests of commits %.7s to %.7s", commits[len(commits)-1], commits[0])
	err := a.call(ctx, what, approvalPermissions, func() error {
		byAlias, failed, err := queryRepository[map[string]*commitPulls](ctx, a, fields.String(), pullsFragment)
		if err != nil {
			return err
		}
		for i := range answers {
			alias := fmt.Sprint("c", i)
			answers[i] = commitAnswer{(*byAlias)[alias], failed[alias]}
		}
		return nil
	})
	return answers, err
}

// readOtherReviews adds the pages after the first.
func (a *API) readOtherReviews(ctx context.Context, pull *pullRequest) error {
	type reply struct {
		PullRequest struct{ Reviews *connection[review] }
	}
	what := fmt.Sprintf("read the reviews of pull request %d", pull.Number)
	for range maxReviewPages {
		if !pull.Reviews.PageInfo.HasNextPage {
			return nil
		}
		fields := fmt.Sprintf("pullRequest(number: %d) { reviews(%s, after: %q) { ...reviews } }",
			pull.Number, decidingReviews, pull.Reviews.PageInfo.EndCursor)
		err := a.call(ctx, what, approvalPermissions, func() error {
			read, failed, err := queryRepository[reply](ctx, a, fields, reviewsFragment)
			if err != nil {
				return err
			}
			page := read.PullRequest.Reviews
			if len(failed) > 0 || page == nil {
				return errors.New("the reply is incomplete")
			}
			pull.Reviews.Nodes, pull.Reviews.PageInfo = append(pull.Reviews.Nodes, page.Nodes...), page.PageInfo
			return nil
		})
		if err != nil {
			return err
		}
	}
	return fmt.Errorf("cannot %s: there are too many", what)
}
