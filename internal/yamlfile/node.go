package yamlfile

import (
	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

// NodePos returns where a node starts.
func NodePos(name string, node *yaml.Node) diag.Pos {
	return diag.Pos{File: name, Line: node.Line, Column: node.Column}
}

// Deref returns the value that an alias stands for, or the node itself.
func Deref(node *yaml.Node) *yaml.Node {
	for node != nil && node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	return node
}

// IsNull reports whether a value is missing. "Null" with a capital is a surname.
func IsNull(node *yaml.Node) bool {
	node = Deref(node)
	return node == nil || node.Kind == yaml.ScalarNode && node.Style == 0 &&
		(node.Value == "" || node.Value == "~" || node.Value == "null")
}

// Pair is one key of a mapping, with its value.
type Pair struct {
	Key, Value *yaml.Node
}

// Pairs returns the entries of a mapping with merge keys applied. A key typed
// twice, and a merge of anything but mappings, come back as faulty.
func Pairs(mapping *yaml.Node) (pairs, faulty []Pair) {
	mapping = Deref(mapping)
	if mapping == nil || mapping.Kind != yaml.MappingNode {
		return nil, nil
	}
	seen := make(map[string]bool, len(mapping.Content)/2)
	var merges []*yaml.Node
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		pair := Pair{Deref(mapping.Content[i]), Deref(mapping.Content[i+1])}
		switch {
		case seen[pair.Key.Value]:
			faulty = append(faulty, pair)
		case pair.Key.Tag != "!!merge":
			pairs = append(pairs, pair)
		default:
			for _, source := range Items(pair.Value) {
				if source.Kind != yaml.MappingNode {
					faulty = append(faulty, pair)
				}
				merges = append(merges, source)
			}
		}
		seen[pair.Key.Value] = true
	}
	for _, source := range merges {
		inherited, inheritedFaults := Pairs(source)
		faulty = append(faulty, inheritedFaults...)
		for _, pair := range inherited {
			if !seen[pair.Key.Value] {
				seen[pair.Key.Value] = true
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs, faulty
}

// Field returns the value of one key of a mapping, or nil.
func Field(mapping *yaml.Node, key string) *yaml.Node {
	pairs, _ := Pairs(mapping)
	for _, pair := range pairs {
		if pair.Key.Value == key {
			return pair.Value
		}
	}
	return nil
}

// Items returns the values of a list. Any other value is a list of one, and null of none.
func Items(node *yaml.Node) []*yaml.Node {
	node = Deref(node)
	if IsNull(node) {
		return nil
	}
	if node.Kind != yaml.SequenceNode {
		return []*yaml.Node{node}
	}
	items := make([]*yaml.Node, len(node.Content))
	for i, item := range node.Content {
		items[i] = Deref(item)
	}
	return items
}

// Texts returns the text of each item of a list.
func Texts(list *yaml.Node) []string {
	var texts []string
	for _, item := range Items(list) {
		texts = append(texts, item.Value)
	}
	return texts
}
