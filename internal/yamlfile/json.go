package yamlfile

import (
	"encoding/json"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// IsJSON reports whether a whole file is one JSON object or array.
func IsJSON(text string) bool {
	text = strings.TrimLeft(text, " \t\r\n")
	return (strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[")) && json.Valid([]byte(text))
}

// jsonParser reads a text that IsJSON, since the YAML library refuses some: "\/", surrogate pairs, a tab
// before the first bracket, a colon on the line below its key.
type jsonParser struct {
	rest         string
	line, column int
}

func parseJSON(text string) *yaml.Node {
	p := jsonParser{rest: text, line: 1, column: 1}
	p.skipSeparators()
	return p.value()
}

// advance passes some bytes and returns them. It counts lines as the YAML library does.
func (p *jsonParser) advance(length int) string {
	passed := p.rest[:length]
	lines := Lines(passed)
	if len(lines) > 1 {
		p.line, p.column = p.line+len(lines)-1, 1
	}
	p.column += utf8.RuneCountInString(lines[len(lines)-1])
	p.rest = p.rest[length:]
	return passed
}

func (p *jsonParser) skipSeparators() {
	p.advance(len(p.rest) - len(strings.TrimLeft(p.rest, " \t\r\n,:")))
}

func (p *jsonParser) value() *yaml.Node {
	node := &yaml.Node{Kind: yaml.ScalarNode, Line: p.line, Column: p.column}
	switch p.rest[0] {
	case '{':
		node.Kind, node.Style, node.Content = yaml.MappingNode, yaml.FlowStyle, p.children()
	case '[':
		node.Kind, node.Style, node.Content = yaml.SequenceNode, yaml.FlowStyle, p.children()
	case '"':
		node.Style, node.Value = yaml.DoubleQuotedStyle, p.quoted()
	default:
		node.Value = p.advance(strings.IndexAny(p.rest, " \t\r\n,]}"))
	}
	node.Tag = node.ShortTag()
	p.skipSeparators()
	return node
}

func (p *jsonParser) children() (nodes []*yaml.Node) {
	p.advance(1)
	p.skipSeparators()
	for p.rest[0] != '}' && p.rest[0] != ']' {
		nodes = append(nodes, p.value())
	}
	p.advance(1)
	return nodes
}

func (p *jsonParser) quoted() (text string) {
	end := 1
	for ; p.rest[end] != '"'; end++ {
		if p.rest[end] == '\\' {
			end++
		}
	}
	_ = json.Unmarshal([]byte(p.advance(end+1)), &text) // IsJSON has checked it
	return text
}
