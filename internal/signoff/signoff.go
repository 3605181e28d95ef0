// Package signoff decides what "apply --reviewed" may write: a deletion or a sensitive grant needs a plan
// that showed it before the merge. It asks GitHub nothing. Start at Hold; Items says what needs a review.
package signoff

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/apply"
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
			found = append(found, Item{Key: grantKey(who, d), Grant: d})
		}
	}
	return found
}

func grantKey(who string, d plan.Difference) string {
	key := fmt.Sprintf("grant %q %s %q %q %q", who, d.Kind, d.Workspace, d.Team, d.Value)
	if d.WorkspaceID+d.ID != "" { // the name alone would stand for its namesake too
		key += fmt.Sprintf(" %q %q", d.WorkspaceID, d.ID)
	}
	return key
}

// harmless starts the key of a role or set that a plan could see into, and found nothing sensitive in.
const harmless = "harmless "

// HarmlessKeys returns those keys for a plan. A later run may not see into the role, once its last holder has lost it.
func HarmlessKeys(p plan.Plan) []string {
	var keys []string
	for _, change := range p.Changes {
		for _, d := range change.Diff {
			if d.Op == plan.Add && (d.Kind == plan.Role || d.Kind == plan.Set) && !d.Sensitive && !d.Unseen {
				keys = append(keys, harmless+grantKey(address.Key(change.UserName), d))
			}
		}
	}
	return keys
}

// MadeKeys returns the keys of the grants and deletions that an apply has made, whose reviews are now spent.
func MadeKeys(p plan.Plan, results []apply.Result) []string {
	succeeded := map[string]bool{}
	for _, result := range results {
		succeeded[result.UserName] = succeeded[result.UserName] || result.Outcome.Succeeded()
	}
	var keys []string
	for _, change := range p.Changes {
		if !succeeded[change.UserName] {
			continue
		}
		for _, item := range Items(change) {
			keys = append(keys, item.Key)
		}
	}
	return keys
}
