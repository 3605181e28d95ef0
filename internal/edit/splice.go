package edit

import (
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var (
	documentBreak  = regexp.MustCompile(`^(---|\.\.\.)(\s|$)`)
	blankOrComment = regexp.MustCompile(`^\s*(#|$)`)
)

// splice replaces the lines that span picks, keeping the rest of the file, its line ends and its encoding.
func splice(data []byte, replacement string, span func(lines []string) (from, to int)) []byte {
	content, encoding, _ := source.Decode("", data) // it has been loaded already
	lineEnd, lines := source.LineEnd(content), source.Lines(content)
	from, to := span(lines)
	before := strings.Join(lines[:from], "")
	if before != "" && !strings.ContainsAny(before[len(before)-1:], "\r\n") {
		before += lineEnd
	}
	return encoding.Encode(before + strings.ReplaceAll(replacement, "\n", lineEnd) + strings.Join(lines[to:], ""))
}

// replaceDocument replaces the YAML document around a line. Comments above it stay.
func replaceDocument(data []byte, line int, document string) []byte {
	return splice(data, document, func(lines []string) (from, to int) {
		for from = line - 1; from > 0 && !documentBreak.MatchString(lines[from-1]); {
			from--
		}
		for blankOrComment.MatchString(lines[from]) {
			from++
		}
		for to = line; to < len(lines) && !documentBreak.MatchString(lines[to]); {
			to++
		}
		return from, to
	})
}

const extraKey = "extraPermissions"

// addExtraPermissions rewrites that one key of the settings, or appends it.
func addExtraPermissions(data []byte, added map[perm.Scope][]string) ([]byte, error) {
	documents, err := source.ParseYAML("", data)
	if err != nil {
		return nil, err
	}
	top := &yaml.Node{Kind: yaml.MappingNode}
	if len(documents) > 0 {
		top = documents[0]
	}
	extra, at := child(top, extraKey, yaml.MappingNode)
	for _, scope := range meaning.Scopes() {
		for _, s := range slices.Sorted(slices.Values(added[scope])) {
			list, _ := child(extra, string(scope), yaml.SequenceNode)
			list.Content = append(list.Content, &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: s})
		}
	}
	if top.Style == yaml.FlowStyle || top.Column > 1 {
		whole, err := encode(top)
		return splice(data, whole, func(lines []string) (int, int) { return 0, len(lines) }), err
	}

	key := top.Content[at]
	key.HeadComment = "" // it lies above the lines that are replaced
	dropTrailingComments(key, extra)
	block, err := encode(&yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{key, extra}})
	return splice(data, block, func(lines []string) (from, to int) {
		to = len(lines)
		if at+2 < len(top.Content) && top.Content[at+2].Line > 0 {
			to = top.Content[at+2].Line - 1
		}
		for to > 0 && (blankOrComment.MatchString(lines[to-1]) || len(documents) > 0 && documentBreak.MatchString(lines[to-1])) {
			to--
		}
		switch {
		case len(documents) == 0:
			return len(lines), len(lines)
		case key.Line == 0:
			return to, to
		}
		return key.Line - 1, to
	}), err
}

// child returns the value of a key and the key's index, making both if need be.
func child(mapping *yaml.Node, key string, kind yaml.Kind) (*yaml.Node, int) {
	for i := 0; i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value != key {
			continue
		}
		switch value := mapping.Content[i+1]; {
		case source.IsNull(value):
			mapping.Content[i+1] = &yaml.Node{Kind: kind}
		case value.Kind == yaml.AliasNode: // adding to the anchored value would change its other uses
			shared := source.Deref(value)
			mapping.Content[i+1] = &yaml.Node{Kind: kind, Style: shared.Style, Content: slices.Clone(shared.Content)}
		}
		return mapping.Content[i+1], i
	}
	value := &yaml.Node{Kind: kind}
	mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: key}, value)
	return value, len(mapping.Content) - 2
}

// dropTrailingComments clears the comments below a value, which lie outside the lines that are replaced.
func dropTrailingComments(nodes ...*yaml.Node) {
	for _, node := range nodes {
		node.FootComment = ""
		// Added nodes have no line; the comments hang on the last typed ones.
		typed := slices.DeleteFunc(slices.Clone(node.Content), func(n *yaml.Node) bool { return n.Line == 0 })
		dropTrailingComments(typed[max(0, len(typed)-2):]...)
	}
}
