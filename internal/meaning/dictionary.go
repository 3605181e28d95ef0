package meaning

import (
	"slices"
	"sync"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// catalogEntry is what the catalog says of one string at one scope. It is zero for an unknown string.
type catalogEntry struct {
	vocabulary perm.Vocabulary
	rows       map[perm.Revision]perm.Migration
	// complete is set when the earlier table gave a string for everything in the row.
	// Taking a partial equivalent for the whole could hide drift.
	complete bool
	// sameInBoth marks the one string of both vocabularies that means its row in either.
	sameInBoth bool
}

// isReplaced reports whether the string means its row in any list, legacy or not.
func (w catalogEntry) isReplaced() bool { return w.vocabulary == perm.Legacy || w.sameInBoth }

// expands reports whether the string is to be read as its row, in a list of this kind.
func (w catalogEntry) expands(legacyList bool) bool {
	return w.complete && (legacyList || w.isReplaced())
}

// catalogIndex holds the catalog by scope and string.
type catalogIndex struct {
	company, workspace, team map[string]catalogEntry
	sensitive                map[string]bool
	// inferred has the entries whose string is inferred, by their name in the dashboard.
	inferred map[string]perm.Entry
}

var dictionary = sync.OnceValue(func() *catalogIndex {
	all := &catalogIndex{
		company:   map[string]catalogEntry{},
		workspace: map[string]catalogEntry{},
		team:      map[string]catalogEntry{},
		sensitive: map[string]bool{},
		inferred:  map[string]perm.Entry{},
	}
	for _, entry := range perm.Catalog() {
		w := catalogEntry{vocabulary: entry.Vocabulary, sameInBoth: entry.String == "send_campaigns_canvases"}
		if earlier, ok := perm.EarlierTable.Migration(entry.Scope, entry.String); ok {
			later, _ := perm.LaterTable.Migration(entry.Scope, entry.String)
			w.rows = map[perm.Revision]perm.Migration{perm.EarlierTable: earlier, perm.LaterTable: later}
			w.complete = len(earlier.Unpublished) == 0 && len(earlier.Granular) > 0
		}
		all.at(entry.Scope)[entry.String] = w
		all.sensitive[entry.String] = all.sensitive[entry.String] || entry.Sensitive
		if entry.Inferred {
			all.inferred[entry.DashboardName] = entry
		}
	}
	return all
})

func (all *catalogIndex) at(scope perm.Scope) map[string]catalogEntry {
	switch scope {
	case perm.WorkspaceScope:
		return all.workspace
	case perm.TeamScope:
		return all.team
	default:
		return all.company
	}
}

// lookup takes a lower-case string.
func lookup(scope perm.Scope, s string) catalogEntry { return dictionary().at(scope)[s] }

// Implied returns the permission that comes with a granular one, or "". Braze documents one such pair.
func Implied(scope perm.Scope, s string) string {
	if s == "edit_global_control_group" && scope == perm.WorkspaceScope {
		return "view_global_control_group"
	}
	return ""
}

// WithImplied adds to a sorted list of granular strings what they imply.
func WithImplied(scope perm.Scope, sorted []string) []string {
	for _, s := range sorted {
		if implied := Implied(scope, s); implied != "" {
			return sortedSet(append(slices.Clip(sorted), implied))
		}
	}
	return sorted
}

// Prerequisites returns what Braze documents that a permission needs beside it.
func Prerequisites(s string) []string {
	switch s {
	case "edit_segments", "archive_segments":
		return []string{"view_segments"}
	case "edit_global_control_group":
		return []string{"edit_campaigns", "edit_canvases"}
	}
	return nil
}
