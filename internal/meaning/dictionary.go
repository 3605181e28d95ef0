package meaning

import (
	"slices"
	"sync"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// word is what the catalog says of one string at one scope. The zero value is a string that it lacks.
type word struct {
	vocabulary perm.Vocabulary
	rows       map[perm.Revision]perm.Migration
	// complete is set when the earlier table gave a string for everything in the row.
	// Taking a partial equivalent for the whole could hide drift.
	complete bool
	// sameInBoth marks the one string of both vocabularies that means its row in either.
	sameInBoth bool
}

func (w word) isReplaced() bool { return w.vocabulary == perm.Legacy || w.sameInBoth }

func (w word) expands(legacyList bool) bool { return w.complete && (legacyList || w.isReplaced()) }

type words struct {
	company, workspace, team map[string]word
	sensitive                map[string]bool
}

var dictionary = sync.OnceValue(func() *words {
	all := &words{company: map[string]word{}, workspace: map[string]word{}, team: map[string]word{}, sensitive: map[string]bool{}}
	for _, entry := range perm.Catalog() {
		w := word{vocabulary: entry.Vocabulary, sameInBoth: entry.String == "send_campaigns_canvases"}
		if earlier, ok := perm.EarlierTable.Migration(entry.Scope, entry.String); ok {
			later, _ := perm.LaterTable.Migration(entry.Scope, entry.String)
			w.rows = map[perm.Revision]perm.Migration{perm.EarlierTable: earlier, perm.LaterTable: later}
			w.complete = len(earlier.Unpublished) == 0 && len(earlier.Granular) > 0
		}
		all.at(entry.Scope)[entry.String] = w
		all.sensitive[entry.String] = all.sensitive[entry.String] || entry.Sensitive
	}
	return all
})

func (all *words) at(scope perm.Scope) map[string]word {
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
func lookup(scope perm.Scope, s string) word { return dictionary().at(scope)[s] }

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
