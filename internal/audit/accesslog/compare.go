package accesslog

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// difference is what one commit or one expiry changed in one person's access.
type difference struct {
	access.Changes
	notes []string
}

// compareGrants goes workspace by workspace, so that it expands only those whose grants differ.
// A name whose ID has changed is another thing, so its whole workspace counts as lost and gained.
func (n *nameTracker) compareGrants(before, after []desired.Grant) difference {
	was, is := byWorkspace(before), byWorkspace(after)
	workspaces := slices.AppendSeq(slices.Collect(maps.Keys(was)), maps.Keys(is))
	slices.Sort(workspaces)
	var d difference
	for _, workspace := range slices.Compact(workspaces) {
		old, now := was[workspace], is[workspace]
		if slices.EqualFunc(old, now, access.SameGrant) {
			continue
		}
		if notes := n.changedIDs(old, now); len(notes) > 0 {
			d.notes = append(d.notes, notes...)
			d.Add(access.Compare(old, nil))
			old = nil
		}
		d.Add(access.Compare(old, now))
	}
	return d
}

// byWorkspace groups grants by the label of their workspace, which is empty for the company and for roles.
func byWorkspace(grants []desired.Grant) map[string][]desired.Grant {
	groups := map[string][]desired.Grant{}
	for _, grant := range grants {
		label := grant.Workspace.String()
		groups[label] = append(groups[label], grant)
	}
	return groups
}

// changedIDs words each name that stood for one thing before, and stands for another now.
func (n *nameTracker) changedIDs(before, after []desired.Grant) []string {
	if len(before) == 0 || len(after) == 0 {
		return nil
	}
	was := idsByLabel(before)
	var notes []string
	for label, now := range idsByLabel(after) {
		old, heldBefore := was[label]
		// With several IDs, these are things that share a name, and access.Compare keeps them apart.
		if !heldBefore || len(old) > 1 || len(now) > 1 {
			continue
		}
		oldID, newID := strings.Join(old, ""), strings.Join(now, "")
		if n.areDifferent(label, oldID, newID) {
			notes = append(notes, fmt.Sprintf("the ID beside %s changed from %s to %s, and only the ID is sent",
				label.Own(), cmp.Or(oldID, "none"), cmp.Or(newID, "none")))
		}
	}
	slices.Sort(notes)
	return notes
}

// idsByLabel has a key for each thing that the grants name, and the IDs that stand beside that name.
func idsByLabel(grants []desired.Grant) map[entity.Entity][]string {
	ids := map[entity.Entity][]string{}
	for _, grant := range grants {
		for label, ref := range referencesOf(&grant) {
			known := ids[label]
			if ref.ID != "" && !slices.Contains(known, ref.ID) {
				known = append(known, ref.ID)
			}
			ids[label] = known
		}
	}
	return ids
}

// alignRefs writes each reference of before as after does, where the ID or the name shows it to be the same thing.
func alignRefs(before, after []desired.Grant) (aligned []desired.Grant, changed bool) {
	sameEntity := func(a, b desired.Grant) bool { return access.EntityOf(a) == access.EntityOf(b) }
	if slices.EqualFunc(before, after, sameEntity) {
		return before, false
	}
	idKey := func(label entity.Entity, ref perm.Ref) entity.Entity { return label.WithOwn(perm.Ref{ID: ref.ID}) }
	nameKey := func(label entity.Entity, ref perm.Ref) entity.Entity {
		return label.WithOwn(perm.Ref{Name: spelling.FoldAccents(ref.Name)})
	}
	stillInUse, writtenNow := map[entity.Entity]bool{}, map[entity.Entity]perm.Ref{}
	for _, grant := range after {
		for label, ref := range referencesOf(&grant) {
			stillInUse[label] = true
			writtenNow[idKey(label, *ref)] = *ref
			writtenNow[nameKey(label, *ref)] = *ref
		}
	}
	aligned = slices.Clone(before)
	for i := range aligned {
		for label, ref := range referencesOf(&aligned[i]) {
			byID, byName := writtenNow[idKey(label, *ref)], writtenNow[nameKey(label, *ref)]
			switch {
			case ref.ID != "" && byID.ID == ref.ID && byID != *ref:
				*ref, changed = byID, true
			case !stillInUse[label] && byName.Same(*ref):
				*ref, changed = byName, true
			}
		}
	}
	return aligned, changed
}
