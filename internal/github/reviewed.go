package github

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/signoff"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// A plan comment holds a digest of each deletion and sensitive grant that it lists.
const (
	shownStart, shownEnd = "<!-- scim-sync:shown ", " -->\n"
	maxReviewedCommits   = 100
)

type digest [9]byte

func digestOf(key string) digest {
	sum := sha256.Sum256([]byte(key))
	return digest(sum[:])
}

func shownNote(document report.Document) string {
	var packed []byte
	for _, key := range document.Shows() {
		sum := digestOf(key)
		packed = append(packed, sum[:]...)
	}
	return shownStart + base64.StdEncoding.EncodeToString(packed) + shownEnd
}

// shownIn reads a comment's digests. A damaged note shows nothing.
func shownIn(body string) []digest {
	text, starts := strings.CutPrefix(secondLine(body), shownStart)
	text, ends := strings.CutSuffix(text, shownEnd)
	packed, err := base64.StdEncoding.DecodeString(text)
	if !starts || !ends || err != nil || len(packed)%len(digest{}) != 0 {
		return nil
	}
	var shown []digest
	for chunk := range slices.Chunk(packed, len(digest{})) {
		shown = append(shown, digest(chunk))
	}
	return shown
}

// HoldUnreviewed holds each change with a deletion or a sensitive grant that no plan
// comment showed, before the merge, on a pull request that this run settles.
func (r *Run) HoldUnreviewed(ctx context.Context, p plan.Plan) plan.Plan {
	if !slices.ContainsFunc(p.Changes, func(change plan.Change) bool { return len(signoff.Items(change)) > 0 }) {
		return p
	}
	shown, failures := r.api.shown(ctx, r.settledCommits(p.Scope, maxReviewedCommits))
	return p.Hold(func(change plan.Change) diag.Problem {
		var unseen []string
		for _, reviewable := range signoff.Items(change) {
			if !shown[digestOf(reviewable.Key)] {
				unseen = append(unseen, report.NeedsReview(reviewable))
			}
		}
		switch {
		case len(unseen) == 0:
			return diag.Problem{}
		case len(failures) > 0:
			return diag.Problem{Code: "unreviewed", Message: "it needs a review, and GitHub could not be asked: " + failures[0].Message, Hint: failures[0].Hint}
		}
		return diag.Problem{
			Code:    "unreviewed",
			Message: "no plan on a merged pull request showed " + english.List(unseen, 5),
			Hint:    "merge any pull request once its plan shows this, or run the apply workflow by hand",
		}
	})
}

func (a *API) shown(ctx context.Context, commits []string) (map[digest]bool, diag.List) {
	shown := map[digest]bool{}
	pulls, failures := a.mergedPulls(ctx, commits)
	for _, pull := range pulls {
		var comment *gh.IssueComment
		failures = append(failures, diag.Of(a.call(ctx, fmt.Sprintf("read pull request %d", pull.GetNumber()), "pull-requests: read", func() (err error) {
			comment, err = a.lastComment(ctx, pull.GetNumber(), "plan")
			return err
		}))...)
		// A plan that came after the merge was seen by nobody in time.
		if !comment.GetUpdatedAt().After(pull.GetMergedAt().Time) {
			for _, sum := range shownIn(comment.GetBody()) {
				shown[sum] = true
			}
		}
	}
	return shown, failures
}
