package meaning

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Unite returns one sorted list that grants what the lists grant together. It keeps their spelling, unless
// mixing vocabularies would change what a string means. Then it writes granular strings in its place,
// but only those on which both tables agree.
func Unite(scope perm.Scope, lists [][]string) []string {
	asWritten := sortedSet(slices.Concat(lists...))
	if len(lists) < 2 || grantsTheUnion(scope, asWritten, lists) {
		return asWritten
	}
	var united, certain []string
	for _, list := range lists {
		legacyList := IsLegacyList(scope, list)
		for _, s := range list {
			agreed, exact := agreedOn(scope, s, legacyList)
			w := lookup(scope, strings.ToLower(s))
			switch {
			case !w.expands(legacyList):
				united = append(united, s)
			case exact || !w.isReplaced():
				united = append(united, agreed...)
			default:
				// The tables disagree, so the legacy string stays: spelling it out would be a guess.
				united = append(united, s)
				certain = append(certain, agreed...)
			}
		}
	}
	if IsLegacyList(scope, united) {
		// In a legacy list the shared strings would grant their whole rows. Granular strings make it not one.
		united = append(united, certain...)
	}
	return sortedSet(united)
}

func grantsTheUnion(scope perm.Scope, united []string, lists [][]string) bool {
	for _, revision := range Revisions() {
		var meant []string
		for _, list := range lists {
			meant = append(meant, Of(revision, scope, list)...)
		}
		if !slices.Equal(Of(revision, scope, united), sortedSet(meant)) {
			return false
		}
	}
	return true
}

// agreedOn returns what both tables give for a string, and whether neither gives more.
func agreedOn(scope perm.Scope, s string, legacyList bool) (agreed []string, exact bool) {
	earlier := ExpandString(perm.EarlierTable, scope, s, legacyList)
	later := ExpandString(perm.LaterTable, scope, s, legacyList)
	count := len(earlier)
	agreed = slices.DeleteFunc(earlier, func(granular string) bool { return !slices.Contains(later, granular) })
	return agreed, len(agreed) == count && count == len(later)
}

// Without returns a list that grants none of gone, and keeps the spelling of the rest where it can.
// Of a legacy string that must be split, only what both tables agree on stays.
func Without(scope perm.Scope, list, gone []string) []string {
	if len(gone) == 0 {
		return list
	}
	isGone := func(s string) bool { return slices.Contains(gone, s) }
	legacyList := IsLegacyList(scope, list)
	var kept []string
	var sharedRows []string // what the kept shared strings grant in a legacy list
	for _, s := range list {
		agreed, _ := agreedOn(scope, s, legacyList)
		if slices.ContainsFunc(Might(scope, s, legacyList), isGone) && !staysWhole(s, agreed, gone) {
			kept = append(kept, slices.DeleteFunc(agreed, isGone)...)
			continue
		}
		kept = append(kept, s)
		if !lookup(scope, strings.ToLower(s)).isReplaced() && len(agreed) > 1 {
			sharedRows = append(sharedRows, agreed...)
		}
	}
	if !IsLegacyList(scope, kept) {
		// The shared strings now grant only themselves, so their rows are written out.
		kept = append(kept, sharedRows...)
	}
	return sortedSet(kept)
}

// staysWhole reports whether s cannot be split, as it expands only to itself, and is not itself gone.
func staysWhole(s string, agreed, gone []string) bool {
	return len(agreed) <= 1 && agreed[0] == strings.ToLower(s) && !slices.Contains(gone, agreed[0])
}

// Trim takes the excepted strings out of a list. A granular one is also taken out of any legacy string that grants it.
// unmatched holds those that the list neither has nor grants.
// ok is false if what is left could only be written so that it grants more.
func Trim(scope perm.Scope, list, excepted []string) (kept, unmatched []string, ok bool) {
	legacyList := IsLegacyList(scope, list)
	mightOf := func(list []string) (might []string) {
		for _, s := range list {
			might = append(might, Might(scope, s, legacyList)...)
		}
		return might
	}
	kept = slices.DeleteFunc(slices.Clone(list), func(s string) bool { return slices.Contains(excepted, s) })
	var gone []string
	stillGranted := mightOf(kept)
	for _, s := range excepted {
		listed := slices.Contains(list, s)
		if listed && lookup(scope, s).vocabulary != perm.Granular {
			continue
		}
		parts := Might(scope, s, false)
		parts = slices.DeleteFunc(parts, func(part string) bool { return !slices.Contains(stillGranted, part) })
		gone = append(gone, parts...)
		if !listed && len(parts) == 0 {
			unmatched = append(unmatched, s)
		}
	}
	isShared := func(s string) bool { return DependsOnList(scope, s) }
	// A list that loses its last granular string turns into a legacy list, where shared strings grant more.
	widens := func(left []string) bool {
		return !legacyList && IsLegacyList(scope, left) && slices.ContainsFunc(left, isShared)
	}
	if widens(kept) {
		// As a list of their own, the shared strings keep the narrow meaning that they had.
		shared := slices.DeleteFunc(slices.Clone(kept), func(s string) bool { return !isShared(s) })
		others := slices.DeleteFunc(kept, isShared)
		kept = Unite(scope, [][]string{others, shared})
	}
	kept = Without(scope, kept, gone)
	return kept, unmatched, !widens(kept)
}

// BeyondSets returns a workspace's own list, less whatever its permission sets contain:
// Braze may repeat a set's contents there.
func BeyondSets(w perm.Workspace) []string {
	if len(w.Sets) == 0 {
		return w.Permissions
	}
	var beyond []string
	for i, revision := range Revisions() {
		own := Of(revision, perm.WorkspaceScope, w.Permissions)
		for _, set := range w.Sets {
			inSet := Of(revision, perm.WorkspaceScope, set.Permissions)
			own = slices.DeleteFunc(own, func(s string) bool { return slices.Contains(inSet, s) })
		}
		// If either table leaves nothing, nothing is beyond the sets. Otherwise the longer answer counts.
		if i == 0 || len(own) == 0 || len(beyond) > 0 && len(own) > len(beyond) {
			beyond = own
		}
	}
	return beyond
}
