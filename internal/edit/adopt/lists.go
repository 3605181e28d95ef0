package adopt

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// listChange makes the lists at one spot give what Braze has there.
type listChange struct {
	// drop holds the strings to take from each list, and add those that the user gets besides.
	drop [][]string
	add  []string
	// lapsing is what Braze has only through lapsed grants.
	lapsing []string
	// verbatim is set when nothing smaller than Braze's whole list would do.
	verbatim bool
}

func (c listChange) size() int { return len(slices.Concat(c.drop...)) + len(c.add) }

// leastChange tries each of Braze's tables, and takes the smaller change that is exact.
func leastChange(scope perm.Scope, lists, lapsed [][]string, live []string) listChange {
	best := listChange{drop: make([][]string, len(lists))}
	if meaning.Same(scope, meaning.Unite(scope, lists), live) {
		return best
	}
	best.drop, best.verbatim = lists, true
	for _, revision := range meaning.Revisions() {
		change, kept := changeBy(revision, scope, lists, lapsed, live)
		if best.add == nil && best.verbatim {
			best.add, best.lapsing = edit.OnlyIn(live, change.lapsing), change.lapsing
		}
		want := edit.OnlyIn(live, change.lapsing)
		// The added strings join the user's own list, if there is one, or stand as a list of their own.
		exact := meaning.Same(scope, meaning.Unite(scope, append(slices.Clone(kept), change.add)), want)
		for i := range kept {
			joined := slices.Clone(kept)
			joined[i] = slices.Concat(kept[i], change.add)
			exact = exact && meaning.Same(scope, meaning.Unite(scope, joined), want)
		}
		if exact && (best.verbatim || change.size() < best.size()) {
			best = change
		}
	}
	return best
}

func changeBy(revision perm.Revision, scope perm.Scope, lists, lapsed [][]string, live []string) (change listChange, kept [][]string) {
	within := func(meant []string, s string, list []string) bool {
		return len(edit.OnlyIn(meaning.ExpandString(revision, scope, s, meaning.IsLegacyList(scope, list)), meant)) == 0
	}
	has := meaning.Of(revision, scope, live)
	var given, once []string
	for _, list := range lists {
		drop := slices.DeleteFunc(slices.Clone(list), func(s string) bool { return within(has, s, list) })
		rest, _, ok := meaning.Trim(scope, list, drop)
		if !ok || !slices.Equal(rest, edit.OnlyIn(list, drop)) {
			drop, rest = list, nil
		}
		change.drop, kept, given = append(change.drop, drop), append(kept, rest), append(given, meaning.Of(revision, scope, rest)...)
	}
	for _, list := range lapsed {
		once = append(once, meaning.Of(revision, scope, list)...)
	}
	for _, s := range live {
		switch {
		case within(given, s, live):
		case within(slices.Concat(given, once), s, live):
			change.lapsing = append(change.lapsing, s)
		default:
			change.add = append(change.add, s)
		}
	}
	return change, kept
}
