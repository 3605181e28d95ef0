// Package meaning says what a list of permission strings grants, whichever
// vocabulary it is written in and whichever of Braze's two tables applies.
//
// Braze has two vocabularies: the broad legacy strings and the granular ones that replaced them. It published two
// tables, an earlier and a later, in which a legacy string's row lists the granular strings that it became.
// A few strings are shared by both vocabularies. Such a string grants its whole row in a legacy list (see
// IsLegacyList), and only itself in any other.
//
// Start at Of and Same. lists.go joins and subtracts lists, vocabulary.go checks what people type, and index.go
// finds workspaces, teams and roles by name or ID.
package meaning

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Revisions lists Braze's migration tables. Nobody knows which one a company got.
func Revisions() [2]perm.Revision { return [2]perm.Revision{perm.EarlierTable, perm.LaterTable} }

// Expand returns the sorted granular spelling of a list, as far as there is one.
func Expand(revision perm.Revision, scope perm.Scope, list []string) []string {
	legacyList := IsLegacyList(scope, list)
	expanded := make([]string, 0, len(list))
	for _, s := range list {
		expanded = appendExpansion(expanded, revision, scope, strings.ToLower(s), legacyList)
	}
	return sortedSet(expanded)
}

// ExpandString is Expand for one string in a list of the given kind, in the order of its row.
func ExpandString(revision perm.Revision, scope perm.Scope, s string, legacyList bool) []string {
	return appendExpansion(nil, revision, scope, strings.ToLower(s), legacyList)
}

func appendExpansion(expanded []string, revision perm.Revision, scope perm.Scope, s string, legacyList bool) []string {
	w := lookup(scope, s)
	switch {
	case !w.expands(legacyList):
		return append(expanded, s)
	case w.isReplaced():
		return append(expanded, w.rows[revision].Granular...)
	}
	// A shared string comes first, then the rest of its row.
	others := slices.Clone(w.rows[revision].Granular)
	others = slices.DeleteFunc(others, func(granular string) bool { return granular == s })
	return append(append(expanded, s), others...)
}

// Of returns the sorted strings that a list grants under one table, the implied one included.
func Of(revision perm.Revision, scope perm.Scope, list []string) []string {
	return WithImplied(scope, Expand(revision, scope, list))
}

// Same reports whether two lists grant the same under one table, the whole list under the same one.
func Same(scope perm.Scope, a, b []string) bool {
	return slices.Equal(Of(perm.LaterTable, scope, a), Of(perm.LaterTable, scope, b)) ||
		slices.Equal(Of(perm.EarlierTable, scope, a), Of(perm.EarlierTable, scope, b))
}

// IsExact reports whether a list grants the same under both tables.
func IsExact(scope perm.Scope, list []string) bool {
	return slices.Equal(Of(perm.EarlierTable, scope, list), Of(perm.LaterTable, scope, list))
}

// Might returns what the holder of one string might be able to do: all that either table gives for it,
// even where Braze published only part of the row.
func Might(scope perm.Scope, s string, legacyList bool) []string {
	s = strings.ToLower(s)
	w := lookup(scope, s)
	if w.rows == nil {
		return []string{s}
	}
	var might []string
	for _, revision := range Revisions() {
		might = appendExpansion(might, revision, scope, s, legacyList)
		if !w.complete {
			might = append(might, w.rows[revision].Granular...)
		}
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(might, func(s string) bool {
		repeated := seen[s]
		seen[s] = true
		return repeated
	})
}

// StandsFor returns what a rule or a question means by a string. The later table's
// additions are left out: they would make a rule against sending fire for viewing.
func StandsFor(s string) []string {
	s = strings.ToLower(s)
	if w := lookup(perm.WorkspaceScope, s); w.isReplaced() {
		return append([]string{s}, w.rows[perm.EarlierTable].Granular...)
	}
	return []string{s}
}

// Unpublished returns the dashboard permissions, with no published string of their own,
// that a list may grant beyond its expansion.
func Unpublished(scope perm.Scope, list []string) []string {
	legacyList := IsLegacyList(scope, list)
	var names []string
	for _, s := range list {
		if w := lookup(scope, strings.ToLower(s)); w.expands(legacyList) {
			names = append(names, w.rows[perm.LaterTable].Unpublished...)
		}
	}
	return sortedSet(names)
}

// SplitInferred sorts the names from Unpublished into those with no known string, and those whose string the catalog
// infers from another scope.
func SplitInferred(names []string) (stringless []string, inferred []perm.Entry) {
	for _, name := range names {
		if entry, ok := dictionary().inferred[name]; ok {
			inferred = append(inferred, entry)
		} else {
			stringless = append(stringless, name)
		}
	}
	return stringless, inferred
}

// NotNamedIn returns the names from Unpublished, less those whose inferred string is in a list.
func NotNamedIn(list, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		entry, ok := dictionary().inferred[name]
		return ok && slices.ContainsFunc(list, func(s string) bool { return strings.EqualFold(s, entry.String) })
	})
}

// IsLegacy reports whether only the legacy vocabulary has a string.
func IsLegacy(scope perm.Scope, s string) bool {
	return lookup(scope, strings.ToLower(s)).vocabulary == perm.Legacy
}

// IsLegacyList reports whether a list has a legacy-only string and no granular-only one.
func IsLegacyList(scope perm.Scope, list []string) bool {
	legacy := false
	for _, s := range list {
		vocabulary := lookup(scope, strings.ToLower(s)).vocabulary
		if vocabulary == perm.Granular {
			return false
		}
		legacy = legacy || vocabulary == perm.Legacy
	}
	return legacy
}

// DependsOnList reports whether a string grants more in a legacy list than elsewhere.
func DependsOnList(scope perm.Scope, s string) bool {
	w := lookup(scope, s)
	return w.expands(true) && !w.expands(false)
}

// IsSensitive reports whether a string grants something that deserves a second look, at any scope and by either table.
func IsSensitive(s string) bool { return dictionary().sensitive[strings.ToLower(s)] }

func sortedSet(list []string) []string {
	slices.Sort(list)
	return slices.Compact(list)
}
