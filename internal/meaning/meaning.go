// Package meaning says what a list of permission strings grants, whichever
// vocabulary it is written in.
package meaning

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// alwaysItsRow is in both vocabularies, and means the same in each.
const alwaysItsRow = "send_campaigns_canvases"

// Of returns the sorted strings that a list means. Two lists grant the same
// exactly when their meanings are equal.
func Of(scope perm.Scope, list []string) []string {
	legacyList := IsLegacyList(scope, list)
	meant := make([]string, 0, len(list))
	for _, s := range list {
		meant = appendMeaning(meant, scope, strings.ToLower(s), legacyList)
	}
	return sortedSet(meant)
}

// OfString returns what one string means in a list of the given kind.
func OfString(scope perm.Scope, s string, legacyList bool) []string {
	return appendMeaning(nil, scope, strings.ToLower(s), legacyList)
}

func appendMeaning(meant []string, scope perm.Scope, s string, legacyList bool) []string {
	row, ok := perm.LookupMigration(scope, s)
	switch {
	case !ok || len(row.Unpublished) > 0 || len(row.Granular) == 0:
		// Taking a partial equivalent for the whole could hide drift.
		return append(meant, s)
	case IsLegacy(scope, s) || s == alwaysItsRow:
		return append(meant, row.Granular...)
	case legacyList:
		others := slices.DeleteFunc(row.Granular, func(granular string) bool { return granular == s })
		return append(append(meant, s), others...)
	}
	return append(meant, s)
}

// Might returns what the holder of one string might be able to do. Unlike
// OfString, it counts an incomplete row too.
func Might(scope perm.Scope, s string, legacyList bool) []string {
	might := OfString(scope, s, legacyList)
	if row, ok := perm.LookupMigration(scope, strings.ToLower(s)); ok && len(row.Unpublished) > 0 {
		might = append(might, row.Granular...)
	}
	return might
}

// IsLegacy reports whether only the legacy vocabulary has a string.
func IsLegacy(scope perm.Scope, s string) bool {
	entry, _ := perm.Lookup(scope, strings.ToLower(s))
	return entry.Vocabulary == perm.Legacy
}

// IsLegacyList reports whether a list has a legacy-only string and no granular-only one.
func IsLegacyList(scope perm.Scope, list []string) bool {
	legacy := false
	for _, s := range list {
		entry, _ := perm.Lookup(scope, strings.ToLower(s))
		if entry.Vocabulary == perm.Granular {
			return false
		}
		legacy = legacy || entry.Vocabulary == perm.Legacy
	}
	return legacy
}

// IsSensitive reports whether a string grants something that deserves a second look.
func IsSensitive(scope perm.Scope, s string) bool {
	entry, _ := perm.Lookup(scope, strings.ToLower(s))
	return entry.Sensitive
}

// Unite returns one sorted list that grants what the lists grant together. It
// keeps their spelling, unless mixing vocabularies would change what a string means.
func Unite(scope perm.Scope, lists [][]string) []string {
	asWritten := sortedSet(slices.Concat(lists...))
	if len(lists) < 2 {
		return asWritten
	}
	var meant []string
	for _, list := range lists {
		meant = append(meant, Of(scope, list)...)
	}
	meant = sortedSet(meant)
	if slices.Equal(Of(scope, asWritten), meant) {
		return asWritten
	}
	// Strings from outside the catalog keep the capitals that they were given.
	for _, s := range asWritten {
		if i := slices.Index(meant, strings.ToLower(s)); i >= 0 {
			meant[i] = s
		}
	}
	return meant
}

// Without returns a list that grants what list does, less some permissions. It keeps the spelling where it can.
func Without(scope perm.Scope, list, gone []string) []string {
	if len(gone) == 0 {
		return list
	}
	isGone := func(s string) bool { return slices.Contains(gone, s) }
	legacyList := IsLegacyList(scope, list)
	meant := slices.DeleteFunc(Of(scope, list), isGone)
	kept := slices.DeleteFunc(slices.Clone(list), func(s string) bool { return slices.ContainsFunc(OfString(scope, s, legacyList), isGone) })
	if slices.Equal(Of(scope, kept), meant) {
		return kept
	}
	return meant
}

// BeyondSets returns the meaning of a workspace's own list, less whatever its
// permission sets contain: Braze may repeat a set's contents in that list.
func BeyondSets(w perm.Workspace) []string {
	own := Of(perm.WorkspaceScope, w.Permissions)
	for _, set := range w.Sets {
		inSet := Of(perm.WorkspaceScope, set.Permissions)
		own = slices.DeleteFunc(own, func(s string) bool { return slices.Contains(inSet, s) })
	}
	return own
}

func sortedSet(list []string) []string {
	slices.Sort(list)
	return slices.Compact(list)
}
