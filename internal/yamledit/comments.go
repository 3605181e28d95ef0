package yamledit

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// dropComments takes out the comments of a removed entry, which would otherwise seem to be about the next one:
// those inside it, beside it, on the lines right above it, and indented below it.
func (p *patcher) dropComments(collection *yaml.Node, index int) {
	e := p.spans[collection].entries[index]
	from, to := e.from, e.to
	if isBlock(collection) || p.ownsLines(e) {
		column := p.column(e.from)
		to = p.nextLine(e.to)
		for p.commentColumn(to) > column {
			to = p.nextLine(to)
		}
		// What stands above a document's first key is about the whole of it.
		if p.startsLine(e.from) && e.from != p.spans[p.top].from {
			from = p.commentsAbove(p.lineStart(e.from), column)
		}
	}
	p.drop(from, to)
}

// dropReplacedComments is for a list or mapping that is emptied, or gives way to another kind of value.
// When "name: analyst" and its exceptions become "analyst", the comments of the name stay.
func (p *patcher) dropReplacedComments(old, want *yaml.Node) {
	for i := range p.spans[old].entries {
		if old.Kind != yaml.MappingNode || !sameValue(old.Content[2*i+1], want) {
			p.dropComments(old, i)
		}
	}
}

// commentsAbove returns where the comment lines above a line start. One indented past column is about what precedes it.
func (l *layout) commentsAbove(line, column int) int {
	for line > 0 {
		above := l.lineStart(line - 1)
		if indent := l.commentColumn(above); indent < 0 || indent > column {
			break
		}
		line = above
	}
	return line
}

// commentColumn returns the indentation of a line that holds only a comment, or -1.
func (l *layout) commentColumn(line int) int {
	at := l.afterSpaces(line)
	if len(l.commentsIn(at, at+1)) == 0 {
		return -1
	}
	return at - line
}

func (p *patcher) drop(from, to int) {
	for _, comment := range p.commentsIn(from, to) {
		p.dropped[comment] = true
		if p.startsLine(comment.from) {
			p.removeLines(comment)
		} else {
			p.put(p.beforeSpaces(comment.from), comment.to, "")
		}
	}
}

// commentTexts returns the comments that are not dropped, sorted.
func (l *layout) commentTexts() []string {
	var texts []string
	for _, comment := range l.comments {
		if !l.dropped[comment] {
			texts = append(texts, strings.TrimRight(l.text[comment.from:comment.to], " \t"))
		}
	}
	slices.Sort(texts)
	return texts
}
