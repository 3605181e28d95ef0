package meaning

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Up to this many entries, a scan is quicker than a map.
const maxScanned = 12

// Index finds the entries of a list that a reference means, as perm.Ref.Same does, without comparing it with each.
// An entry has an outer and an inner reference, such as a workspace and its team; either may be empty.
// The zero value is an empty index.
type Index struct {
	entries []refPair
	byKey   map[keyPair][]int // positions in entries; nil while the list is short enough to scan
}

type refPair struct{ outer, inner perm.Ref }

type keyPair struct{ outer, inner refKey }

// refKey is a name or an ID. A reference that has both is filed under both.
type refKey struct {
	text string
	isID bool
}

// IndexOf indexes a list by position.
func IndexOf[T any](items []T, refs func(T) (outer, inner perm.Ref)) *Index {
	x := &Index{entries: make([]refPair, 0, len(items))}
	for _, item := range items {
		x.Add(refs(item))
	}
	return x
}

// Add appends an entry, and returns its position.
func (x *Index) Add(outer, inner perm.Ref) int {
	x.entries = append(x.entries, refPair{outer, inner})
	last := len(x.entries) - 1
	if x.byKey != nil {
		x.addKeys(last)
	} else if len(x.entries) > maxScanned {
		x.byKey = make(map[keyPair][]int, cap(x.entries))
		for at := range x.entries {
			x.addKeys(at)
		}
	}
	return last
}

// Replace changes the entry at a position.
func (x *Index) Replace(at int, outer, inner perm.Ref) {
	entry := refPair{outer, inner}
	if entry == x.entries[at] {
		return
	}
	x.entries[at] = entry
	if x.byKey != nil {
		x.addKeys(at) // the old keys may stay, since Find checks each candidate
	}
}

func (x *Index) addKeys(at int) {
	for _, key := range keysOf(x.entries[at].outer, x.entries[at].inner, make([]keyPair, 0, 4)) {
		x.byKey[key] = append(x.byKey[key], at)
	}
}

// keysOf appends to keys each way to name the pair: by name or ID outside, and by name or ID inside.
func keysOf(outer, inner perm.Ref, keys []keyPair) []keyPair {
	outerKeys, outerCount := refKeys(outer)
	innerKeys, innerCount := refKeys(inner)
	for _, o := range outerKeys[:outerCount] {
		for _, i := range innerKeys[:innerCount] {
			keys = append(keys, keyPair{o, i})
		}
	}
	return keys
}

func refKeys(ref perm.Ref) (keys [2]refKey, count int) {
	name, id := refKey{text: startOf(ref.Name)}, refKey{ref.ID, true}
	switch {
	case ref.ID == "":
		return [2]refKey{name}, 1
	case ref.Name == "":
		return [2]refKey{id}, 1
	}
	return [2]refKey{name, id}, 2
}

// startOf keeps the key of a very long name cheap, since each of a workspace's teams repeats it.
// The name is cut before folding too, but so generously that this cannot change the key.
func startOf(name string) string {
	const keyBytes = 256
	folded := spelling.FoldAccents(name[:min(len(name), 8*keyBytes)])
	return folded[:min(len(folded), keyBytes)]
}

// Find returns the positions of the entries that are the same as these references, in order.
func (x *Index) Find(outer, inner perm.Ref) []int {
	return slices.DeleteFunc(x.candidates(outer, inner), func(at int) bool { return !x.isAt(at, outer, inner) })
}

// First returns the first of Find, or -1.
func (x *Index) First(outer, inner perm.Ref) int {
	if x.byKey == nil {
		for at := range x.entries {
			if x.isAt(at, outer, inner) {
				return at
			}
		}
	} else if found := x.Find(outer, inner); len(found) > 0 {
		return found[0]
	}
	return -1
}

func (x *Index) isAt(at int, outer, inner perm.Ref) bool {
	return x.entries[at].outer.Same(outer) && x.entries[at].inner.Same(inner)
}

func (x *Index) candidates(outer, inner perm.Ref) []int {
	if x.byKey == nil {
		all := make([]int, len(x.entries))
		for at := range all {
			all[at] = at
		}
		return all
	}
	var found []int
	for _, key := range keysOf(outer, inner, make([]keyPair, 0, 4)) {
		found = append(found, x.byKey[key]...)
	}
	slices.Sort(found)
	return slices.Compact(found)
}
