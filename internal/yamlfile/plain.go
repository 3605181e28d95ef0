package yamlfile

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

const (
	maxPlainDepth = 12
	maxPlainKey   = 64
)

// plainParser reads the narrow YAML that nearly every file is written in, several times as fast as the library:
// nested keys and dashes, words, simple quotes, brackets that close on their line, comments and "---".
// It gives up on anything else, errors included, so the library alone decides what YAML means.
// A fuzz test compares the two.
type plainParser struct {
	rest string
	// line is what is left of the current line. It is empty at the end of a document.
	line           string
	number, column int
	indent         int // -1 at the end of a document
	separator      bool
	failed         bool
	*Scratch
}

// Scratch is memory that one goroutine reuses from file to file. The nodes of one are valid until the next is parsed.
type Scratch struct {
	nodes    []yaml.Node
	children []*yaml.Node
}

// parsePlain returns nodes with no tags or comments.
func parsePlain(text string, scratch *Scratch) (documents []*yaml.Node, ok bool) {
	p := plainParser{rest: text, Scratch: scratch}
	p.nodes, p.children = p.nodes[:0], p.children[:0]
	for p.nextLine(); !p.failed; p.nextLine() {
		if p.indent == 0 {
			documents = append(documents, p.mapping(0))
		}
		if p.indent >= 0 || !p.separator {
			break
		}
	}
	return documents, !p.failed && p.indent < 0
}

// nextLine goes to the first character of the next line that has more than a comment.
func (p *plainParser) nextLine() {
	p.line, p.indent, p.separator = "", -1, false
	for p.rest != "" && !p.failed {
		var line string
		line, p.rest, _ = strings.Cut(p.rest, "\n")
		p.line, p.number, p.column = strings.TrimSuffix(line, "\r"), p.number+1, 1
		if p.line == "---" {
			p.line, p.separator = "", true
			return
		}
		p.skipSpaces()
		if !p.atEnd(true) {
			p.indent = p.column - 1
			return
		}
	}
}

func (p *plainParser) skipSpaces() (skipped bool) {
	n := 0
	for n < len(p.line) && p.line[n] == ' ' {
		n++
	}
	p.line, p.column = p.line[n:], p.column+n
	return n > 0
}

func (p *plainParser) take(prefix string) bool {
	rest, ok := strings.CutPrefix(p.line, prefix)
	if ok {
		p.line, p.column = rest, p.column+len(prefix)
	}
	return ok
}

// atEnd reports whether only a comment is left, and drops it. One starts only after a space.
func (p *plainParser) atEnd(afterSpace bool) bool {
	if afterSpace && strings.HasPrefix(p.line, "#") {
		p.failed, p.line = p.failed || !isPrintable(p.line), ""
	}
	return p.line == ""
}

func isPrintable(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return (r < ' ' || r > '~') && !isLetter(r) })
}

func isASCIILetter(b byte) bool { return 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' }

func isLetter(r rune) bool { return r > unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsMark(r)) }

func (p *plainParser) node(kind yaml.Kind, style yaml.Style) *yaml.Node {
	if len(p.nodes) == cap(p.nodes) {
		p.nodes = make([]yaml.Node, 0, max(2*cap(p.nodes), 128)) // the full ones stay where they are
	}
	p.nodes = p.nodes[:len(p.nodes)+1]
	node := &p.nodes[len(p.nodes)-1]
	node.Kind, node.Style, node.Line, node.Column, node.Value, node.Content = kind, style, p.number, p.column, "", nil
	return node
}

// collect makes a collection of the nodes that read adds.
func (p *plainParser) collect(kind yaml.Kind, style yaml.Style, depth int, read func()) *yaml.Node {
	node, first := p.node(kind, style), len(p.children)
	p.failed = p.failed || depth > maxPlainDepth
	if !p.failed {
		read()
	}
	node.Content, p.children = append(node.Content, p.children[first:]...), p.children[:first]
	return node
}

func (p *plainParser) add(node *yaml.Node) { p.children = append(p.children, node) }

// keyLength is that of the key that the line starts with, or zero.
func (p *plainParser) keyLength() int {
	n := 0
	for n < len(p.line) && isASCIILetter(p.line[n]) {
		n++
	}
	if rest := p.line[n:]; n > maxPlainKey || rest != ":" && !strings.HasPrefix(rest, ": ") {
		return 0
	}
	return n
}

func (p *plainParser) key() {
	key, n := p.node(yaml.ScalarNode, 0), p.keyLength()
	key.Value, p.failed = p.line[:n], p.failed || n == 0
	p.add(key)
	p.take(key.Value)
	p.take(":")
	p.skipSpaces()
}

func (p *plainParser) mapping(depth int) *yaml.Node {
	return p.collect(yaml.MappingNode, 0, depth, func() {
		for indent := p.indent; p.indent == indent && !p.failed; {
			p.key()
			if !p.atEnd(true) {
				p.add(p.restOfLine(depth))
				continue
			}
			p.nextLine()
			switch {
			case p.indent >= indent && strings.HasPrefix(p.line, "- "):
				p.add(p.sequence(depth + 1))
			case p.indent > indent:
				p.add(p.mapping(depth + 1))
			default:
				p.failed = true
			}
		}
	})
}

func (p *plainParser) sequence(depth int) *yaml.Node {
	return p.collect(yaml.SequenceNode, 0, depth, func() {
		for indent := p.indent; p.indent == indent && !p.failed && p.take("- "); {
			p.skipSpaces()
			if p.keyLength() > 0 {
				p.indent = p.column - 1
				p.add(p.mapping(depth + 1))
			} else {
				p.add(p.restOfLine(depth))
			}
		}
	})
}

// restOfLine reads a value that ends with its line. A next line that is indented further then matches no collection.
func (p *plainParser) restOfLine(depth int) *yaml.Node {
	value := p.value(depth+1, false)
	ended := p.atEnd(p.skipSpaces())
	p.failed = p.failed || !ended
	p.nextLine()
	return value
}

func (p *plainParser) value(depth int, inBrackets bool) *yaml.Node {
	switch {
	case strings.HasPrefix(p.line, "["):
		return p.brackets(yaml.SequenceNode, "]", depth)
	case strings.HasPrefix(p.line, "{"):
		return p.brackets(yaml.MappingNode, "}", depth)
	case strings.HasPrefix(p.line, `"`):
		return p.quoted(yaml.DoubleQuotedStyle)
	case strings.HasPrefix(p.line, "'"):
		return p.quoted(yaml.SingleQuotedStyle)
	}
	return p.words(inBrackets)
}

func (p *plainParser) brackets(kind yaml.Kind, closing string, depth int) *yaml.Node {
	return p.collect(kind, yaml.FlowStyle, depth, func() {
		p.take(p.line[:1])
		p.skipSpaces()
		if p.take(closing) {
			return
		}
		for more := true; more && !p.failed; more = p.take(",") {
			p.skipSpaces()
			if kind == yaml.MappingNode {
				p.key()
			}
			p.add(p.value(depth+1, true))
			p.skipSpaces()
		}
		p.failed = p.failed || !p.take(closing)
	})
}

func (p *plainParser) quoted(style yaml.Style) *yaml.Node {
	node := p.node(yaml.ScalarNode, style)
	text, rest, closed := strings.Cut(p.line[1:], p.line[:1])
	p.failed = p.failed || !closed || strings.Contains(text, `\`) || !isPrintable(text)
	node.Value, p.line, p.column = text, rest, p.column+utf8.RuneCountInString(text)+2
	return node
}

func (p *plainParser) words(inBrackets bool) *yaml.Node {
	node := p.node(yaml.ScalarNode, 0)
	end := len(p.line)
	for i, r := range p.line {
		if 'a' <= r && r <= 'z' || r == '_' {
			continue
		}
		starts := 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || isLetter(r)
		if !starts && (i == 0 || !strings.ContainsRune(" @.-+/()&'*", r) && (r != ',' || inBrackets)) {
			end = i
			break
		}
	}
	node.Value = strings.TrimRight(p.line[:end], " ")
	p.failed = p.failed || end == 0
	p.line, p.column = p.line[len(node.Value):], p.column+utf8.RuneCountInString(node.Value)
	return node
}
