package accesslog

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// difference is what changed in one person's access.
type difference struct {
	lost, gained, redated []audit.Grant
	// A list that means the same in other words can still differ in what it might grant by Braze's other table.
	respelledFrom, respelledTo []audit.Grant
	notes                      []string
}

// compareGrants expands only the workspaces whose grants differ.
func compareGrants(before, after []desired.Grant) difference {
	return compareKnowing(nil, before, after)
}

// compareKnowing takes the ID that a name with none stands for.
func compareKnowing(usualIDs map[thing]string, before, after []desired.Grant) difference {
	sides := map[string]*[2][]desired.Grant{}
	for side, grants := range [][]desired.Grant{before, after} {
		for _, grant := range grants {
			label := grant.Workspace.String()
			if sides[label] == nil {
				sides[label] = &[2][]desired.Grant{}
			}
			sides[label][side] = append(sides[label][side], grant)
		}
	}
	var d difference
	for _, label := range slices.Sorted(maps.Keys(sides)) {
		was, is := sides[label][0], sides[label][1]
		if slices.EqualFunc(was, is, sameGrant) {
			continue
		}
		if note := otherID(usualIDs, was, is); note != "" {
			d.notes = append(d.notes, note)
			d.add(was, nil)
			was = nil
		}
		d.add(was, is)
	}
	return d
}

func sameGrant(a, b desired.Grant) bool {
	return a.Kind == b.Kind && a.Workspace == b.Workspace && a.Ref == b.Ref && a.Expires == b.Expires &&
		slices.EqualFunc(a.Permissions, b.Permissions, func(p, q desired.Permission) bool { return p.String == q.String })
}

// otherID words a name that now stands for another ID. Only the ID is sent, so that is another thing.
func otherID(usualIDs map[thing]string, was, is []desired.Grant) string {
	idsIn := func(grants []desired.Grant) map[thing]string {
		ids := map[thing]string{}
		for _, grant := range grants {
			for named, ref := range thingsOf(&grant) {
				ids[named] = cmp.Or(ref.ID, ids[named])
			}
		}
		return ids
	}
	before, after := idsIn(was), idsIn(is)
	var notes []string
	for named, id := range after {
		old, held := before[named]
		if from, to := cmp.Or(old, usualIDs[named]), cmp.Or(id, usualIDs[named]); held && from != "" && to != "" && from != to {
			notes = append(notes, fmt.Sprintf("the ID beside %s changed from %s to %s, and only the ID is sent", named.label, cmp.Or(old, "none"), cmp.Or(id, "none")))
		}
	}
	slices.Sort(notes)
	return strings.Join(notes, "; ")
}

// add compares the grants of one workspace, or those of the company.
func (d *difference) add(before, after []desired.Grant) {
	was, is := itemsOf(before), itemsOf(after)
	respelled := map[string]bool{} // by team
	isRespelled := func(g audit.Grant) bool {
		if g.Permission == "" || len(before) == 0 || len(after) == 0 {
			return false
		}
		if _, known := respelled[g.Team]; !known {
			respelled[g.Team] = meaning.Same(g.Scope, listAt(before, g), listAt(after, g))
		}
		return respelled[g.Team]
	}
	take := func(from *[]audit.Grant, changed, quiet *[]audit.Grant) {
		if isRespelled((*from)[0]) {
			changed = quiet
		}
		*changed, *from = append(*changed, (*from)[0]), (*from)[1:]
	}
	for len(was)+len(is) > 0 {
		switch {
		case len(is) == 0 || len(was) > 0 && compareItems(was[0], is[0]) < 0:
			take(&was, &d.lost, &d.respelledFrom)
		case len(was) == 0 || compareItems(was[0], is[0]) > 0:
			take(&is, &d.gained, &d.respelledTo)
		default:
			if was[0].Expires() != is[0].Expires() {
				d.redated = append(d.redated, is[0])
			}
			was, is = was[1:], is[1:]
		}
	}
}

// listAt is the list that Braze is sent for the place of an item.
func listAt(grants []desired.Grant, at audit.Grant) []string {
	var lists [][]string
	for _, grant := range grants {
		if len(grant.Permissions) > 0 && access.PlaceOf(grant).Team().String() == at.Team {
			lists = append(lists, grant.Strings())
		}
	}
	return meaning.Unite(at.Scope, lists)
}

// itemsOf is the grants of an access review, but with one for each role and set, and no line numbers, which would not last.
func itemsOf(grants []desired.Grant) []audit.Grant {
	held := access.Of(grants, &access.Company{})
	items, filled := make([]audit.Grant, len(held)), map[string]bool{}
	var sources []audit.Source
	for i, h := range held {
		source := audit.SourceOf(h)
		source.Line = 0
		if len(sources) == 0 || sources[0] != source {
			sources = []audit.Source{source}
		}
		items[i] = audit.GrantOf(h)
		items[i].Sources = sources
		if h.Permission != "" || h.Unseen {
			filled[items[i].Team], filled[""] = true, true
		}
	}
	slices.SortStableFunc(items, compareItems)
	joined := items[:0]
	for _, item := range items {
		switch last := len(joined) - 1; {
		case item.Permission == "" && !item.Unseen && filled[item.Team]:
		case last < 0 || compareItems(joined[last], item) != 0:
			joined = append(joined, item)
		case !slices.Contains(joined[last].Sources, item.Sources[0]):
			joined[last].Sources = append(slices.Clip(joined[last].Sources), item.Sources[0])
		}
	}
	return joined
}

func compareItems(a, b audit.Grant) int {
	if order := cmp.Or(strings.Compare(a.Team, b.Team), strings.Compare(a.Permission, b.Permission)); order != 0 {
		return order
	}
	return strings.Compare(a.Item(), b.Item())
}

// alignRefs spells each earlier reference as the later grants do, where an ID or the name shows it to be the same thing.
func alignRefs(before, after []desired.Grant) (aligned []desired.Grant, relabelled bool) {
	if slices.EqualFunc(before, after, func(a, b desired.Grant) bool { return a.Kind == b.Kind && a.Workspace == b.Workspace && a.Ref == b.Ref }) {
		return before, false
	}
	spelled, byID, byName := map[thing]bool{}, map[thing]perm.Ref{}, map[thing]perm.Ref{}
	for _, grant := range after {
		for named, ref := range thingsOf(&grant) {
			spelled[named], byID[named.called(ref.ID)], byName[named.called(spelling.FoldAccents(ref.Name))] = true, *ref, *ref
		}
	}
	aligned = slices.Clone(before)
	for i := range aligned {
		for named, ref := range thingsOf(&aligned[i]) {
			for _, now := range []perm.Ref{byID[named.called(ref.ID)], byName[named.called(spelling.FoldAccents(ref.Name))]} {
				if !spelled[named] && now.Same(*ref) {
					*ref, relabelled = now, true
					break
				}
			}
		}
	}
	return aligned, relabelled
}
