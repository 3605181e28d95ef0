package meaning

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Unite returns one sorted list that grants what the lists grant together. It keeps their spelling, unless
// mixing vocabularies would change what a string means. What it must then spell out, both tables agree on.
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
			switch w := lookup(scope, strings.ToLower(s)); {
			case !w.expands(legacyList):
				united = append(united, s)
			case exact || !w.isReplaced():
				united = append(united, agreed...)
			default:
				united, certain = append(united, s), append(certain, agreed...)
			}
		}
	}
	if IsLegacyList(scope, united) {
		united = append(united, certain...) // a granular string keeps the shared ones from meaning their rows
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
	earlier, later := ExpandString(perm.EarlierTable, scope, s, legacyList), ExpandString(perm.LaterTable, scope, s, legacyList)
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
	var kept, shared []string
	for _, s := range list {
		agreed, _ := agreedOn(scope, s, legacyList)
		if slices.ContainsFunc(Might(scope, s, legacyList), isGone) && (len(agreed) > 1 || agreed[0] != strings.ToLower(s) || isGone(agreed[0])) {
			kept = append(kept, slices.DeleteFunc(agreed, isGone)...)
			continue
		}
		if kept = append(kept, s); !lookup(scope, strings.ToLower(s)).isReplaced() && len(agreed) > 1 {
			shared = append(shared, agreed...)
		}
	}
	if !IsLegacyList(scope, kept) {
		kept = append(kept, shared...) // they no longer mean their rows
	}
	return sortedSet(kept)
}

// Trim leaves some strings out of a list. One that the list has goes as it is written; a granular one is taken out of
// the list's legacy strings too. ok is false if what is left could only be written so that it grants more.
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
	inRest := mightOf(kept)
	for _, s := range excepted {
		listed := slices.Contains(list, s)
		if listed && lookup(scope, s).vocabulary != perm.Granular {
			continue
		}
		parts := slices.DeleteFunc(Might(scope, s, false), func(part string) bool { return !slices.Contains(inRest, part) })
		if gone = append(gone, parts...); !listed && len(parts) == 0 {
			unmatched = append(unmatched, s)
		}
	}
	if !legacyList && IsLegacyList(scope, kept) {
		// Read apart, the shared strings keep the narrow meaning that they had.
		isShared := func(s string) bool { return DependsOnList(scope, s) }
		if shared := slices.DeleteFunc(slices.Clone(kept), func(s string) bool { return !isShared(s) }); len(shared) > 0 {
			kept = Unite(scope, [][]string{slices.DeleteFunc(kept, isShared), shared})
		}
	}
	kept = Without(scope, kept, gone)
	return kept, unmatched, legacyList || !IsLegacyList(scope, kept) || !slices.ContainsFunc(kept, func(s string) bool { return DependsOnList(scope, s) })
}

// BeyondSets returns a workspace's own list, less whatever its permission sets contain: Braze may repeat a set's contents there.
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
		if i == 0 || len(own) == 0 || len(beyond) > 0 && len(own) > len(beyond) {
			beyond = own
		}
	}
	return beyond
}
