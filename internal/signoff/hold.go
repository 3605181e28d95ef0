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
	// Spent has the digests of the items that an apply has made since the comment.
	Spent []Digest
	// Withdrawn, if set, reports whether the files have lacked an item at some time since the merge.
	Withdrawn func(userName string, item Item) bool
}

// Needed says whether anything in a plan needs a review.
func Needed(p plan.Plan) bool {
	return slices.ContainsFunc(p.Changes, func(change plan.Change) bool { return len(Items(change)) > 0 })
}

// Hold holds each change with an item that no review covers. Lapsed or sensitive access is still taken away.
// failures say why some reviews could not be read, and describe words an item for the message.
func Hold(p plan.Plan, reviews []Review, failures diag.List, describe func(Item) string) plan.Plan {
	return p.HoldButRemove(func(change plan.Change) diag.Problem {
		var unreviewed []string
		for _, item := range Items(change) {
			if !slices.ContainsFunc(reviews, func(review Review) bool { return review.covers(change.UserName, item) }) {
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
		message := "no plan on a merged pull request showed " + english.List(unreviewed, 5)
		if wasShown(Items(change), reviews) {
			message += " since it was last made or withdrawn"
		}
		return diag.Problem{
			Code:    "unreviewed",
			Message: message,
			Hint:    "merge any pull request once its plan shows this, or run the apply workflow by hand",
		}
	})
}

// covers is the one rule: the comment showed the item before the merge, the files have asked for it ever since, and
// no apply has made it yet.
func (r Review) covers(userName string, item Item) bool {
	return r.showed(item) && !slices.Contains(r.Spent, DigestOf(item.Key)) &&
		(r.Withdrawn == nil || !r.Withdrawn(userName, item))
}

func (r Review) showed(item Item) bool {
	if r.ShownAt.After(r.MergedAt) {
		return false // whoever merged cannot have seen it
	}
	return slices.Contains(r.Shown, DigestOf(item.Key)) ||
		!item.Grant.Sensitive && slices.Contains(r.Shown, DigestOf(harmless+item.Key))
}

// wasShown reports whether each of some items was once reviewed.
func wasShown(items []Item, reviews []Review) bool {
	return !slices.ContainsFunc(items, func(item Item) bool {
		return !slices.ContainsFunc(reviews, func(review Review) bool { return review.showed(item) })
	})
}
