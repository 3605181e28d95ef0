package yamledit

import (
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

// scanner finds where each parsed node lies in the text, since the parser gives no ends and misplaces comments.
type scanner struct {
	*layout
	at int
}

func scan(content string, documents []*yaml.Node) *layout {
	s := scanner{layout: newLayout(content)}
	for _, top := range documents {
		from := s.betweenDocuments()
		s.node(top)
		to := s.nextLine(s.at)
		s.skip()
		if s.startsMarker("...") {
			to = s.nextLine(s.at)
		}
		s.documents = append(s.documents, extent{from, to})
	}
	s.betweenDocuments()
	s.outOfStep = s.outOfStep || s.at < len(s.text)
	return s.layout
}

var nullDocument = regexp.MustCompile(`^(~|null)[ \t]*([\r\n]|[ \t]#)`)

// betweenDocuments passes markers and empty documents, and returns where the next document's lines start.
func (s *scanner) betweenDocuments() int {
	from, directive := -1, false
	for {
		s.skip()
		switch {
		case s.startsMarker("---"), s.startsMarker("..."):
			if !directive {
				from = s.at
			}
			s.at, s.hasDocumentMarker, directive = s.at+len("---"), true, false
		case s.startsMarker("%"):
			if !directive {
				from = s.at
			}
			s.at, directive = s.lineEnd(s.at), true
		case nullDocument.MatchString(s.text[s.at:s.nextLine(s.at)]):
			s.word()
		case from < 0:
			return s.lineStart(s.at)
		default:
			return from
		}
	}
}

func (s *scanner) startsMarker(marker string) bool {
	return s.at == s.lineStart(s.at) && strings.HasPrefix(s.text[s.at:], marker)
}

// skip passes white space and comments.
func (s *scanner) skip() {
	for {
		s.at = len(s.text) - len(strings.TrimLeft(s.text[s.at:], whiteSpace))
		if !strings.HasPrefix(s.text[s.at:], "#") {
			return
		}
		s.comment()
	}
}

func (s *scanner) comment() {
	end := s.lineEnd(s.at)
	if len(s.comments) == 0 || s.comments[len(s.comments)-1].from < s.at {
		s.comments = append(s.comments, extent{s.at, end})
	}
	s.at = end
}

// take passes a sign if it comes next.
func (s *scanner) take(sign string) bool {
	before := s.at
	s.skip()
	if strings.HasPrefix(s.text[s.at:], sign) {
		s.at += len(sign)
		return true
	}
	s.at = before
	return false
}

func (s *scanner) expect(sign string) { s.outOfStep = !s.take(sign) || s.outOfStep }

func (s *scanner) word() { s.at += max(0, strings.IndexAny(s.text[s.at:], whiteSpace)) }

func (s *scanner) node(node *yaml.Node) {
	place := &nodeSpan{lead: s.at}
	s.spans[node] = place
	empty := node.Kind == yaml.ScalarNode && node.Value == "" && node.Style&^yaml.TaggedStyle == 0
	if !empty || node.Anchor != "" || node.Style != 0 {
		s.skip()
	}
	place.from = s.at
	anchored := node.Anchor != "" && s.take("&"+node.Anchor)
	if node.Style&yaml.TaggedStyle != 0 && s.take("!") {
		s.word()
	}
	if node.Anchor != "" && !anchored {
		s.expect("&" + node.Anchor)
	}
	switch {
	case empty:
	case node.Kind == yaml.AliasNode:
		s.expect("*" + node.Value)
	case node.Kind == yaml.ScalarNode:
		s.scalar(node)
	default:
		s.collection(node, place)
	}
	place.to = s.at
}

func (s *scanner) collection(node *yaml.Node, place *nodeSpan) {
	// In Content, an entry of a mapping is two nodes: its key and its value.
	opening, closing, width := "[", "]", 1
	if node.Kind == yaml.MappingNode {
		opening, closing, width = "{", "}", 2
	}
	flow := node.Style&yaml.FlowStyle != 0
	if flow && s.take(opening) {
		place.inside = s.at
	}
	for i := 0; i < len(node.Content); i += width {
		s.skip()
		e, column := entry{extent: extent{from: s.at}, comma: -1}, s.at-s.lineStart(s.at)
		value := node.Content[i+width-1]
		if width == 2 {
			s.take("? ")
			s.node(node.Content[i])
			s.take(":")
		} else if !flow {
			s.expect("-")
		}
		s.node(value)
		e.to = s.at
		if place.inside > 0 && s.take(",") {
			e.comma = s.at - 1
		}
		if width == 2 && isBlock(value) && !s.outOfStep {
			if _, known := s.indents[value.Kind]; !known {
				s.indents[value.Kind] = s.column(s.spans[value].entries[0].from) - column
			}
		}
		place.entries = append(place.entries, e)
	}
	if place.inside > 0 {
		s.expect(closing)
	}
}

var (
	doubleQuoted = regexp.MustCompile(`(?s)^"(?:[^"\\]|\\.)*"`)
	singleQuoted = regexp.MustCompile(`^'(?:[^']|'')*'`)
)

func (s *scanner) scalar(node *yaml.Node) {
	s.skip()
	switch {
	case node.Style&yaml.DoubleQuotedStyle != 0:
		s.at += len(doubleQuoted.FindString(s.text[s.at:]))
		return
	case node.Style&yaml.SingleQuotedStyle != 0:
		s.at += len(singleQuoted.FindString(s.text[s.at:]))
		return
	case node.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		s.word()
		if rest := s.afterSpaces(s.at); strings.HasPrefix(s.text[rest:], "#") {
			s.at = rest
			s.comment()
		}
	}
	// Folding changes only white space, so the words of the value are in the text as they are.
	for word := range strings.FieldsFuncSeq(node.Value, func(r rune) bool {
		return strings.ContainsRune(whiteSpace, r)
	}) {
		rest, found := strings.CutPrefix(strings.TrimLeft(s.text[s.at:], whiteSpace), word)
		s.at, s.outOfStep = len(s.text)-len(rest), s.outOfStep || !found
	}
	// "|+" makes the empty lines below it part of the value.
	for range len(node.Value) - len(strings.TrimRight(node.Value, "\n")) - 1 {
		s.at = s.lineEnd(s.nextLine(s.at))
	}
}
