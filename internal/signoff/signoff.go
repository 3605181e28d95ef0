// Package signoff decides what "apply --reviewed" may write: a deletion or a sensitive grant needs a plan
// that showed it before the merge. It asks GitHub nothing. Start at Hold; Items says what needs a review.
package signoff

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Item is a deletion or a sensitive grant: what must not be applied unless someone saw it.
type Item struct {
	// Key is the same in every plan that has the item. Plan comments store its digest, so its form must never change.
	Key string
	// Grant is empty for a deletion.
	Grant plan.Difference
}

// Items lists what needs a review in a change. A role or set whose permissions are unknown counts as sensitive.
func Items(change plan.Change) []Item {
	who := address.Key(change.UserName)
	if change.Action == plan.Delete {
		return []Item{{Key: fmt.Sprintf("delete %q", who)}}
	}
	var found []Item
	for _, d := range change.Diff {
		if d.Op == plan.Add && (d.Sensitive || d.Unseen) {
			key := fmt.Sprintf("grant %q %s %q %q %q", who, d.Kind, d.Workspace, d.Team, d.Value)
			found = append(found, Item{Key: key, Grant: d})
		}
	}
	return found
}
