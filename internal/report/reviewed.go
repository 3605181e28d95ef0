package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Reviewable is a deletion or a sensitive grant: what must not be applied unless someone saw it.
type Reviewable struct {
	// Key is the same in every plan that has it.
	Key  string
	What string
}

// ForReview lists those of a change. A role or set that cannot be seen into counts as sensitive.
func ForReview(change plan.Change) []Reviewable {
	who := address.Key(change.UserName)
	if change.Action == plan.Delete {
		return []Reviewable{{Key: fmt.Sprintf("delete %q", who), What: "the deletion"}}
	}
	var found []Reviewable
	for _, d := range change.Diff {
		if d.Op == plan.Add && (d.Sensitive || d.Unseen) {
			found = append(found, Reviewable{Key: fmt.Sprintf("grant %q %s %q %q %q", who, d.Kind, d.Workspace, d.Team, d.Value), What: placed(d)})
		}
	}
	return found
}

// addReviewables names everyone, however many: what is not listed here will not count as reviewed.
func (d *Document) addReviewables(changes []plan.Change) {
	var deletions, grants []string
	var deletionKeys, grantKeys [][]string
	granting := slices.DeleteFunc(slices.Clone(changes), func(change plan.Change) bool {
		if change.Action == plan.Delete {
			deletions = append(deletions, safe.Code(change.UserName)+" "+safe.Code(parenthesis("", deletionFacts(change))))
			deletionKeys = append(deletionKeys, []string{ForReview(change)[0].Key})
		}
		return change.Action == plan.Delete || len(ForReview(change)) == 0
	})
	const perItem = 20
	for _, group := range english.Group(granting, grantList) {
		for chunk := range slices.Chunk(group, perItem) {
			var names, keys []string
			for _, change := range chunk {
				names = append(names, safe.Code(change.UserName))
				for _, reviewable := range ForReview(change) {
					keys = append(keys, reviewable.Key)
				}
			}
			grants, grantKeys = append(grants, strings.Join(names, ", ")+": "+grantList(group[0])), append(grantKeys, keys)
		}
	}
	d.add("Deleted permanently", worthDeletions, deletions, deletionKeys...)
	d.add("Sensitive grants", worthSensitive, grants, grantKeys...)
}

func grantList(change plan.Change) string {
	var grants []string
	for _, reviewable := range ForReview(change) {
		grants = append(grants, safe.Code(reviewable.What))
	}
	return strings.Join(grants, ", ")
}
