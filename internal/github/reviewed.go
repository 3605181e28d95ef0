package github

import (
	"context"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/signoff"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// The hidden note of a plan comment holds a digest of each deletion and sensitive grant that the comment lists.
const (
	shownStart = "<!-- scim-sync:shown "
	shownEnd   = " -->\n"
)

// maxReviewedCommits bounds the search for plan comments. The newest commits are searched.
const maxReviewedCommits = 100

// HoldUnreviewed fetches the plan comments of the pull requests that this run applies,
// and has signoff hold what they did not show.
func (r *Run) HoldUnreviewed(ctx context.Context, p plan.Plan) plan.Plan {
	if !signoff.Needed(p) {
		return p
	}
	reviews, failures := r.api.planComments(ctx, r.appliedCommits(p.Scope, maxReviewedCommits))
	return signoff.Hold(p, reviews, failures, report.NeedsReview)
}

// planComments reads the last plan comment of each pull request that brought one of the commits in.
func (a *API) planComments(ctx context.Context, commits []string) ([]signoff.Review, diag.List) {
	var reviews []signoff.Review
	pulls, failures := a.mergedPulls(ctx, commits)
	for _, pull := range pulls {
		var comment *gh.IssueComment
		what := fmt.Sprintf("read pull request %d", pull.GetNumber())
		err := a.call(ctx, what, "pull-requests: read", func() (err error) {
			comment, err = a.lastComment(ctx, pull.GetNumber(), "plan")
			return err
		})
		failures = append(failures, diag.Of(err)...)
		if comment != nil {
			reviews = append(reviews, signoff.Review{
				Shown:    shownIn(comment.GetBody()),
				ShownAt:  comment.GetUpdatedAt().Time,
				MergedAt: pull.GetMergedAt().Time,
			})
		}
	}
	return reviews, failures
}

func shownNote(document report.Document) string {
	var packed []byte
	for _, key := range document.Shows() {
		digest := signoff.DigestOf(key)
		packed = append(packed, digest[:]...)
	}
	return shownStart + base64.StdEncoding.EncodeToString(packed) + shownEnd
}

// shownIn reads a comment's digests. A damaged note shows nothing.
func shownIn(body string) []signoff.Digest {
	const size = len(signoff.Digest{})
	text, starts := strings.CutPrefix(noteOf(body), shownStart)
	text, ends := strings.CutSuffix(text, shownEnd)
	packed, err := base64.StdEncoding.DecodeString(text)
	if !starts || !ends || err != nil || len(packed)%size != 0 {
		return nil
	}
	var shown []signoff.Digest
	for chunk := range slices.Chunk(packed, size) {
		shown = append(shown, signoff.Digest(chunk))
	}
	return shown
}
