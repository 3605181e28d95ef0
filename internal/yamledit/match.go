package yamledit

import (
	"slices"
	"sort"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// matching says what becomes of the entries of a list or mapping.
type matching struct {
	kept []bool
	// added holds the new entries by the index of the kept one that they follow, or -1.
	added map[int][]yamlfile.Pair
}

// match patches the entries that stay, and returns what is left to add and remove. A new list item has no Key.
func (p *patcher) match(old, want *yaml.Node, in parent) matching {
	m := matching{kept: make([]bool, len(p.spans[old].entries)), added: map[int][]yamlfile.Pair{}}
	if old.Kind == yaml.MappingNode {
		p.matchKeys(old, want, in, m)
		return m
	}
	found := origins(old.Content, want.Content)
	stays := map[int]bool{} // in its place or in another
	for _, origin := range found {
		stays[origin] = true
	}
	for i := range old.Content {
		if !stays[i] {
			p.dropComments(old, i)
		}
	}
	last := -1
	for i, origin := range keepUnmoved(found) {
		if origin < 0 {
			item := want.Content[i]
			if len(old.Content) > 0 {
				item = styledLike(old.Content[max(last, 0)], item)
			}
			m.added[last] = append(m.added[last], yamlfile.Pair{Value: item})
			continue
		}
		last, m.kept[origin] = origin, true
		p.value(old.Content[origin], want.Content[i], in)
	}
	return m
}

func (p *patcher) matchKeys(old, want *yaml.Node, in parent, m matching) {
	wanted, own := valuesOf(want), map[string]int{}
	var inherited map[string]*yaml.Node
	merge := -1
	for i := range m.kept {
		key, value := old.Content[2*i], old.Content[2*i+1]
		if key.Tag == "!!merge" {
			inherited, m.kept[i] = p.inherit(value, wanted)
			if m.kept[i] {
				merge = i
			}
		} else if name := yamlfile.Deref(key).Value; wanted[name] != nil {
			own[name], m.kept[i] = i, true
			p.value(value, wanted[name], in)
		} else {
			p.dropComments(old, i)
		}
	}
	last := -1
	for _, pair := range pairsOf(want) {
		if i, typed := own[pair.Key.Value]; typed {
			last = i
		} else if !sameValue(inherited[pair.Key.Value], pair.Value) {
			after := max(last, merge) // some readers let a merge override the keys above it
			m.added[after] = append(m.added[after], pair)
		}
	}
}

// inherit returns what a merge key now brings. It cannot stay if that has a key that is not wanted.
func (p *patcher) inherit(
	merged *yaml.Node, wanted map[string]*yaml.Node,
) (inherited map[string]*yaml.Node, stays bool) {
	sources := []*yaml.Node{merged}
	if merged.Kind == yaml.SequenceNode {
		sources = merged.Content
	}
	inherited = map[string]*yaml.Node{}
	for _, from := range slices.Backward(sources) {
		if from.Kind == yaml.AliasNode {
			from = p.anchors[from.Alias]
		} else if hasAlias(from) {
			return nil, false
		}
		if from == nil || from.Kind != yaml.MappingNode {
			return nil, false
		}
		for key, value := range valuesOf(from) {
			inherited[key] = value
			if wanted[key] == nil {
				return nil, false
			}
		}
	}
	p.keepAnchors(merged)
	return inherited, true
}

func hasAlias(node *yaml.Node) bool {
	return node.Kind == yaml.AliasNode || slices.ContainsFunc(node.Content, hasAlias)
}

func (p *patcher) keepAnchors(node *yaml.Node) {
	if node.Anchor != "" && !hasAlias(node) {
		p.anchors[node] = node
	}
	for _, child := range node.Content {
		p.keepAnchors(child)
	}
}

// origins returns, for each wanted item, the index of the typed item that it is a copy of or else resembles, or -1.
func origins(old, want []*yaml.Node) []int {
	type position struct{ line, column int }
	unclaimed := make(map[position]int, len(old))
	for i, item := range old {
		unclaimed[position{item.Line, item.Column}] = i
	}
	found, claimed := slices.Repeat([]int{-1}, len(want)), make([]bool, len(old))
	for i, item := range want {
		if origin, ok := unclaimed[position{item.Line, item.Column}]; ok && !claimed[origin] {
			found[i], claimed[origin] = origin, true
		}
	}
	alike := map[string][]int{}
	for i, item := range old {
		if !claimed[i] {
			alike[itemName(item)] = append(alike[itemName(item)], i)
		}
	}
	for i, item := range want {
		if queue := alike[itemName(item)]; found[i] < 0 && len(queue) > 0 {
			found[i], alike[itemName(item)] = queue[0], queue[1:]
		}
	}
	return found
}

// itemName is a scalar's text, or a mapping's first key and value, which name it in these files.
func itemName(item *yaml.Node) string {
	item = yamlfile.Deref(item)
	if item.Kind == yaml.MappingNode && len(item.Content) > 0 {
		return item.Content[0].Value + "\x00" + yamlfile.Deref(item.Content[1]).Value
	}
	return item.Value
}

// keepUnmoved keeps the most items that are still in their old order: the longest rising subsequence of origins.
// The others have moved, so they become -1 and are written anew. Of 2, 0, 1 it keeps 0 and 1.
func keepUnmoved(origins []int) []int {
	// ends[n] is the item that ends the best run of n+1 items so far, and previous links each item to the one before
	// it.
	var ends []int
	previous := make([]int, len(origins))
	for i, origin := range origins {
		if origin < 0 {
			continue
		}
		length := sort.Search(len(ends), func(n int) bool { return origins[ends[n]] > origin })
		previous[i] = -1
		if length > 0 {
			previous[i] = ends[length-1]
		}
		if length == len(ends) {
			ends = append(ends, i)
		}
		ends[length] = i
	}
	kept := slices.Repeat([]int{-1}, len(origins))
	if len(ends) > 0 {
		for i := ends[len(ends)-1]; i >= 0; i = previous[i] {
			kept[i] = origins[i]
		}
	}
	return kept
}
