package yamledit

import (
	"sort"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

const (
	// LineBreaks are the characters at which YAML ends a line.
	LineBreaks = "\r\n\u0085\u2028\u2029"
	whiteSpace = " \t" + LineBreaks
)

// extent is a range of byte offsets.
type extent struct{ from, to int }

// nodeSpan is where a node lies, with its anchor and tag.
type nodeSpan struct {
	extent
	// lead is just after the colon or dash before it, and inside just after its opening bracket, if it has one.
	lead, inside int
	entries      []entry
}

// entry is a list item with its dash, or a key with its value.
type entry struct {
	extent
	comma int // the offset of the comma after it, or -1
}

// layout is a file's text, with the place of everything in it.
type layout struct {
	// text always ends a line; lacksFinalNewline is set if the file does not.
	text, newline     string
	lacksFinalNewline bool
	lineStarts        []int

	spans     map[*yaml.Node]*nodeSpan
	comments  []extent
	documents []extent
	// dropped has the comments that go with a removed entry.
	dropped map[extent]bool
	// indents is how far the file indents a list and a mapping below their key.
	indents map[yaml.Kind]int
	// hasDocumentMarker is set by a "---". outOfStep is set if the text did not match the parsed nodes.
	hasDocumentMarker, outOfStep bool
}

func newLayout(content string) *layout {
	l := &layout{
		text: content, newline: yamlfile.LineEnd(content), spans: map[*yaml.Node]*nodeSpan{},
		indents: map[yaml.Kind]int{}, dropped: map[extent]bool{},
	}
	if content != "" && strings.TrimRight(content, LineBreaks) == content {
		l.text, l.lacksFinalNewline = content+l.newline, true
	}
	at := 0
	for _, line := range yamlfile.Lines(l.text) {
		l.lineStarts, at = append(l.lineStarts, at), at+len(line)
	}
	return l
}

func (l *layout) lineStart(at int) int { return l.lineStarts[sort.SearchInts(l.lineStarts, at+1)-1] }

func (l *layout) nextLine(at int) int {
	return l.lineStarts[min(sort.SearchInts(l.lineStarts, at+1), len(l.lineStarts)-1)]
}

func (l *layout) lineEnd(at int) int {
	return at + len(strings.TrimRight(l.text[at:l.nextLine(at)], LineBreaks))
}

func (l *layout) column(at int) int { return at - l.lineStart(at) }

// margin returns the indentation of the line around an offset.
func (l *layout) margin(at int) string {
	return l.text[l.lineStart(at):l.afterSpaces(l.lineStart(at))]
}

func (l *layout) afterSpaces(at int) int {
	return len(l.text) - len(strings.TrimLeft(l.text[at:], " \t"))
}

func (l *layout) beforeSpaces(at int) int { return len(strings.TrimRight(l.text[:at], " \t")) }

func (l *layout) startsLine(at int) bool { return l.beforeSpaces(at) == l.lineStart(at) }

// endsLine reports whether at most a comment follows.
func (l *layout) endsLine(at int) bool {
	at = l.afterSpaces(at)
	return at == l.lineEnd(at) || l.text[at] == '#'
}

// ownsLines reports whether an entry and its comma share their lines with nothing but comments.
func (l *layout) ownsLines(e entry) bool {
	if e.comma >= 0 {
		return l.startsLine(e.from) && l.afterSpaces(e.to) == e.comma && l.endsLine(e.comma+1)
	}
	return l.startsLine(e.from) && l.endsLine(e.to)
}

func (l *layout) commentsIn(from, to int) []extent {
	index := func(at int) int {
		return sort.Search(len(l.comments), func(i int) bool { return l.comments[i].from >= at })
	}
	return l.comments[index(from):index(to)]
}
