package adopt

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// listChange makes the lists that a user has for one entity, their own and their profiles', give what Braze has.
type listChange struct {
	// drop holds the strings to take from each list, and add those that the user gets besides.
	drop [][]string
	add  []string
	// expired is what Braze has only through grants that have expired.
	expired []string
	// replacesAll is set when every list is dropped for Braze's own, since no smaller change is exact.
	replacesAll bool
}

func (c listChange) size() int { return len(slices.Concat(c.drop...)) + len(c.add) }

// leastChange tries each of Braze's two tables for legacy strings, and takes the smaller change that is exact.
func leastChange(scope perm.Scope, lists, lapsed [][]string, live []string) listChange {
	if meaning.Same(scope, meaning.Unite(scope, lists), live) {
		return listChange{drop: make([][]string, len(lists))}
	}
	best := listChange{drop: lists, replacesAll: true}
	for _, revision := range meaning.Revisions() {
		change, kept := changeBy(revision, scope, lists, lapsed, live)
		want := edit.OnlyIn(live, change.expired)
		if best.replacesAll && best.add == nil {
			best.add, best.expired = want, change.expired
		}
		if isExact(scope, kept, change.add, want) && (best.replacesAll || change.size() < best.size()) {
			best = change
		}
	}
	return best
}

// isExact reports whether the kept and the added strings give just what is wanted, whether the added ones
// stand as a list of their own or join any of the others.
func isExact(scope perm.Scope, kept [][]string, added, want []string) bool {
	giveWanted := func(lists [][]string) bool { return meaning.Same(scope, meaning.Unite(scope, lists), want) }
	for i := range kept {
		joined := slices.Clone(kept)
		joined[i] = slices.Concat(kept[i], added)
		if !giveWanted(joined) {
			return false
		}
	}
	return giveWanted(append(slices.Clone(kept), added))
}

// changeBy works out a change by one table. It also returns what is kept of each list.
func changeBy(
	revision perm.Revision, scope perm.Scope, lists, lapsed [][]string, live []string,
) (change listChange, kept [][]string) {
	// covers reports whether granted has all that s means, as a string of list.
	covers := func(granted []string, s string, list []string) bool {
		meant := meaning.ExpandString(revision, scope, s, meaning.IsLegacyList(scope, list))
		return len(edit.OnlyIn(meant, granted)) == 0
	}
	inBraze := meaning.Of(revision, scope, live)
	var stillGiven, onceGiven []string
	for _, list := range lists {
		drop := slices.DeleteFunc(slices.Clone(list), func(s string) bool { return covers(inBraze, s, list) })
		rest, _, ok := meaning.Trim(scope, list, drop)
		if !ok || !slices.Equal(rest, edit.OnlyIn(list, drop)) { // the rest cannot stay as it is written
			drop, rest = list, nil
		}
		change.drop = append(change.drop, drop)
		kept = append(kept, rest)
		stillGiven = append(stillGiven, meaning.Of(revision, scope, rest)...)
	}
	for _, list := range lapsed {
		onceGiven = append(onceGiven, meaning.Of(revision, scope, list)...)
	}
	for _, s := range live {
		switch {
		case covers(stillGiven, s, live):
		case covers(slices.Concat(stillGiven, onceGiven), s, live):
			change.expired = append(change.expired, s)
		default:
			change.add = append(change.add, s)
		}
	}
	return change, kept
}
