package report

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/signoff"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// addReviewables names everyone, however many: what is not listed here will not count as reviewed.
func (d *Document) addReviewables(changes []plan.Change) {
	var deletions, grants []string
	var deletionKeys, grantKeys [][]string
	granting := slices.DeleteFunc(slices.Clone(changes), func(change plan.Change) bool {
		if change.Action == plan.Delete {
			deletions = append(deletions,
				safe.Code(change.UserName)+" "+safe.Code(parenthesis("", deletionFacts(change))))
			deletionKeys = append(deletionKeys, []string{signoff.Items(change)[0].Key})
		}
		return change.Action == plan.Delete || len(signoff.Items(change)) == 0
	})
	const perItem = 20
	for _, group := range english.Group(granting, grantList) {
		for chunk := range slices.Chunk(group, perItem) {
			var names, keys []string
			for _, change := range chunk {
				names = append(names, safe.Code(change.UserName))
				for _, reviewable := range signoff.Items(change) {
					keys = append(keys, reviewable.Key)
				}
			}
			grants = append(grants, strings.Join(names, ", ")+": "+grantList(group[0]))
			grantKeys = append(grantKeys, keys)
		}
	}
	d.add("Deleted permanently", rankDeletions, deletions, deletionKeys...)
	d.add("Sensitive grants", rankSensitive, grants, grantKeys...)
}

func grantList(change plan.Change) string {
	var grants []string
	for _, reviewable := range signoff.Items(change) {
		grants = append(grants, safe.Code(placed(reviewable.Grant)+parenthesis(" ", []string{until(reviewable.Grant)})))
	}
	return strings.Join(grants, ", ")
}

// NeedsReview words a deletion or a sensitive grant.
func NeedsReview(item signoff.Item) string {
	if item.Grant.Op == "" {
		return "the deletion"
	}
	return placed(item.Grant)
}
