package signoff

import (
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

var (
	deletion = plan.Change{Action: plan.Delete, UserName: "Jo@example.com"}
	viewPII  = plan.Difference{Op: plan.Add, Kind: plan.Permission, Workspace: "W", Value: "view_pii", Sensitive: true}
)

func update(diff ...plan.Difference) plan.Change {
	return plan.Change{Action: plan.Update, UserName: "Jo@example.com", Diff: diff}
}

// Comments on GitHub hold these digests, so they can never change.
func TestKeysAndDigestsStay(t *testing.T) {
	for _, c := range []struct {
		change      plan.Change
		key, digest string
	}{
		{deletion, `delete "jo@example.com"`, "4f980b2c343e8543d2"},
		{update(viewPII), `grant "jo@example.com" permission "W" "" "view_pii"`, "d007980568d95a54c6"},
	} {
		key := Items(c.change)[0].Key
		digest := DigestOf(key)
		if key != c.key || hex.EncodeToString(digest[:]) != c.digest {
			t.Errorf("got %s and %x, want %s and %s", key, digest, c.key, c.digest)
		}
	}
}

func TestWhatIsHeld(t *testing.T) {
	merge := time.Date(2026, 10, 1, 12, 0, 0, 0, time.UTC)
	showing := func(change plan.Change, afterMerge time.Duration) []Review {
		shown := []Digest{DigestOf(Items(change)[0].Key)}
		return []Review{{Shown: shown, ShownAt: merge.Add(afterMerge), MergedAt: merge}}
	}
	inTeam, removed, harmless := viewPII, viewPII, viewPII
	inTeam.Team = "T"
	removed.Op = plan.Remove
	harmless.Sensitive = false
	unknownRole := plan.Difference{Op: plan.Add, Value: "Boss", Unseen: true}
	outage := diag.List{{Message: "502"}}

	for name, c := range map[string]struct {
		change   plan.Change
		reviews  []Review
		failures diag.List
		why      string // how the reason ends; empty if not held
	}{
		"a deletion not shown":    {deletion, nil, nil, "showed <>"},
		"a deletion shown":        {deletion, showing(deletion, -time.Hour), nil, ""},
		"shown at the merge":      {deletion, showing(deletion, 0), nil, ""},
		"shown after the merge":   {deletion, showing(deletion, time.Second), nil, "showed <>"},
		"a grant shown":           {update(viewPII), showing(update(viewPII), 0), nil, ""},
		"one of two shown":        {update(viewPII, inTeam), showing(update(viewPII), 0), nil, "showed <Tview_pii>"},
		"an unknown role":         {update(unknownRole), nil, nil, "showed <Boss>"},
		"nothing sensitive":       {update(removed, harmless), nil, outage, ""},
		"an outage":               {deletion, nil, outage, "could not be asked: 502"},
		"shown despite an outage": {deletion, showing(deletion, 0), outage, ""},
	} {
		p := plan.Plan{Changes: []plan.Change{c.change}}
		if Needed(p) != (c.why != "" || c.reviews != nil) {
			t.Errorf("%s: Needed is %v", name, Needed(p))
		}
		p = Hold(p, c.reviews, c.failures, func(item Item) string { return "<" + item.Grant.Team + item.Grant.Value + ">" })
		if c.why == "" {
			if len(p.Changes) != 1 || len(p.Held) != 0 {
				t.Errorf("%s: held %+v", name, p.Held)
			}
		} else if len(p.Changes) != 0 || p.Held[0].Code != "unreviewed" || !strings.HasSuffix(p.Held[0].Why, c.why) {
			t.Errorf("%s: held %+v, want a reason that ends with %q", name, p.Held, c.why)
		}
	}
}
