// Package signoff decides what "apply --reviewed" may write. Start at Items.
package signoff

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Item is a deletion or a sensitive grant: what must not be applied unless someone saw it.
type Item struct {
	// Key is the same in every plan that has it.
	Key string
	// Grant is empty for a deletion.
	Grant plan.Difference
}

// Items lists those of a change. A role or set that cannot be seen into counts as sensitive.
func Items(change plan.Change) []Item {
	who := address.Key(change.UserName)
	if change.Action == plan.Delete {
		return []Item{{Key: fmt.Sprintf("delete %q", who)}}
	}
	var found []Item
	for _, d := range change.Diff {
		if d.Op == plan.Add && (d.Sensitive || d.Unseen) {
			found = append(found, Item{Key: fmt.Sprintf("grant %q %s %q %q %q", who, d.Kind, d.Workspace, d.Team, d.Value), Grant: d})
		}
	}
	return found
}
