package signoff

import (
	"crypto/sha256"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Digest stands for an Item in a plan comment, where space is short.
type Digest [9]byte

// DigestOf returns the digest of an Item's key.
func DigestOf(key string) Digest {
	sum := sha256.Sum256([]byte(key))
	return Digest(sum[:])
}

// Review is the plan comment of one merged pull request.
type Review struct {
	// Shown has a digest for each item that the comment lists.
	Shown []Digest
	// ShownAt is when the comment was last edited.
	ShownAt  time.Time
	MergedAt time.Time
}

// Needed says whether anything in a plan needs a review.
func Needed(p plan.Plan) bool {
	return slices.ContainsFunc(p.Changes, func(change plan.Change) bool { return len(Items(change)) > 0 })
}

// Hold holds each change with an item that no review showed before its merge.
// failures say why some reviews could not be read, and describe words an item for the message.
func Hold(p plan.Plan, reviews []Review, failures diag.List, describe func(Item) string) plan.Plan {
	shown := shownBeforeMerge(reviews)
	return p.Hold(func(change plan.Change) diag.Problem {
		var unreviewed []string
		for _, item := range Items(change) {
			if !shown[DigestOf(item.Key)] {
				unreviewed = append(unreviewed, describe(item))
			}
		}
		if len(unreviewed) == 0 {
			return diag.Problem{}
		}
		if len(failures) > 0 {
			return diag.Problem{
				Code:    "unreviewed",
				Message: "it needs a review, and GitHub could not be asked: " + failures[0].Message,
				Hint:    failures[0].Hint,
			}
		}
		return diag.Problem{
			Code:    "unreviewed",
			Message: "no plan on a merged pull request showed " + english.List(unreviewed, 5),
			Hint:    "merge any pull request once its plan shows this, or run the apply workflow by hand",
		}
	})
}

func shownBeforeMerge(reviews []Review) map[Digest]bool {
	shown := map[Digest]bool{}
	for _, review := range reviews {
		if review.ShownAt.After(review.MergedAt) {
			continue // whoever merged cannot have seen it
		}
		for _, digest := range review.Shown {
			shown[digest] = true
		}
	}
	return shown
}
