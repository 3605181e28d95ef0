package yamledit

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// Clone copies a value, with its aliases and merge keys written out. Each copy
// keeps its line and column, by which the editor knows a list item again.
func Clone(node *yaml.Node) *yaml.Node {
	value := yamlfile.Deref(node)
	clone := &yaml.Node{
		Kind: value.Kind, Style: value.Style, Tag: value.Tag, Value: value.Value, Line: node.Line, Column: node.Column,
	}
	if value.Kind == yaml.MappingNode {
		for _, pair := range pairsOf(value) {
			clone.Content = append(clone.Content, Clone(pair.Key), Clone(pair.Value))
		}
		return clone
	}
	for _, item := range value.Content {
		clone.Content = append(clone.Content, Clone(item))
	}
	return clone
}

// Text makes a string, which is quoted if it needs to be.
func Text(value string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: value}
}

// Bare makes a date or a number, which is written without quotes.
func Bare(value string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: value} }

// List makes a list with an item on each line.
func List(items ...*yaml.Node) *yaml.Node {
	return &yaml.Node{Kind: yaml.SequenceNode, Content: items}
}

// Mapping makes an empty mapping, which will have a key on each line.
func Mapping() *yaml.Node { return &yaml.Node{Kind: yaml.MappingNode} }

// Flow has a new list or mapping written in brackets, on one line.
func Flow(node *yaml.Node) *yaml.Node {
	node.Style = yaml.FlowStyle
	return node
}

// SetText replaces a value with a string, where it stands.
func SetText(node *yaml.Node, value string) { Replace(node, Text(value)) }

// Replace gives a node another value, where it stands. What the two have in common keeps its bytes.
func Replace(node, value *yaml.Node) {
	line, column := node.Line, node.Column
	*node = *value
	node.Line, node.Column = line, column
}

// Set gives a key a value, and returns the mapping. A new key goes last.
func Set(mapping *yaml.Node, key string, value *yaml.Node) *yaml.Node {
	if i := KeyIndex(mapping, key); i >= 0 {
		mapping.Content[i+1] = value
	} else {
		mapping.Content = append(mapping.Content, Text(key), value)
	}
	return mapping
}

// Ensure returns the value of a key, first setting it to empty if it is missing or null.
func Ensure(mapping *yaml.Node, key string, empty *yaml.Node) *yaml.Node {
	if value := yamlfile.Field(mapping, key); !yamlfile.IsNull(value) {
		return value
	}
	Set(mapping, key, empty)
	return empty
}

// Delete removes a key, if it is there.
func Delete(mapping *yaml.Node, key string) {
	if i := KeyIndex(mapping, key); i >= 0 {
		mapping.Content = slices.Delete(mapping.Content, i, i+2)
	}
}

// Append adds items to the end of a list.
func Append(list *yaml.Node, items ...*yaml.Node) { list.Content = append(list.Content, items...) }

// RemoveItems removes the items that match from a list, which may be nil.
func RemoveItems(list *yaml.Node, matches func(item *yaml.Node) bool) {
	if list != nil && list.Kind == yaml.SequenceNode {
		list.Content = slices.DeleteFunc(list.Content, matches)
	}
}

// KeyIndex returns the position of a key in a mapping's Content, or -1.
func KeyIndex(mapping *yaml.Node, key string) int {
	for i := 0; i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return i
		}
	}
	return -1
}

func pairsOf(mapping *yaml.Node) []yamlfile.Pair {
	pairs, _ := yamlfile.Pairs(mapping) // the loader refuses the faulty ones
	return pairs
}

func valuesOf(mapping *yaml.Node) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	for _, pair := range pairsOf(mapping) {
		values[pair.Key.Value] = pair.Value
	}
	return values
}

// sameValue compares as the loader reads: scalars as typed, and keys in any order.
func sameValue(a, b *yaml.Node) bool {
	a, b = yamlfile.Deref(a), yamlfile.Deref(b)
	switch {
	case a == nil || b == nil || a.Kind != b.Kind:
		return false
	case isNull(a) || isNull(b):
		return isNull(a) == isNull(b)
	case a.Kind == yaml.MappingNode:
		pairs, values := pairsOf(a), valuesOf(b)
		return len(pairs) == len(values) &&
			!slices.ContainsFunc(pairs, func(pair yamlfile.Pair) bool {
				return !sameValue(pair.Value, values[pair.Key.Value])
			})
	}
	return a.Value == b.Value && slices.EqualFunc(a.Content, b.Content, sameValue)
}

// isNull tells a missing value from Text("null"), which has no quotes yet.
func isNull(node *yaml.Node) bool { return yamlfile.IsNull(node) && node.Tag != "!!str" }

// isBlock reports whether a value takes lines of its own.
func isBlock(node *yaml.Node) bool { return len(node.Content) > 0 && node.Style&yaml.FlowStyle == 0 }
