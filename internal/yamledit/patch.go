package yamledit

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// patcher collects the changes of text that turn typed nodes into wanted ones.
type patcher struct {
	*layout
	style
	changes []change
	// top is the document that is being patched.
	top *yaml.Node
	// anchors holds the new value of each anchor that stays.
	anchors map[*yaml.Node]*yaml.Node
}

type change struct {
	extent
	text string
}

// parent is what a value stands in.
type parent struct {
	kind   yaml.Kind // zero for a document
	flow   bool
	column int
}

func newPatcher(l *layout) *patcher {
	p := &patcher{layout: l, anchors: map[*yaml.Node]*yaml.Node{}}
	p.mappingStep = cmp.Or(l.indents[yaml.MappingNode], l.indents[yaml.SequenceNode], 2)
	p.listStep = p.mappingStep
	if step, known := l.indents[yaml.SequenceNode]; known {
		p.listStep = step
	}
	return p
}

func (p *patcher) put(from, to int, text string) {
	p.changes = append(p.changes, change{extent{from, to}, text})
}

func (p *patcher) insert(at int, text string) { p.put(at, at, text) }

func (p *patcher) removeLines(e extent) { p.put(p.lineStart(e.from), p.nextLine(e.to), "") }

func (p *patcher) file(typed, wanted []*yaml.Node) string {
	written := 0
	p.onlyJSON = len(wanted) == 1 && yamlfile.IsJSON(p.text)
	for i, want := range wanted {
		switch {
		case want == nil && i < len(typed):
			p.put(p.documents[i].from, p.documents[i].to, "")
			p.drop(p.documents[i].from, p.documents[i].to)
			continue
		case want == nil:
			continue
		case i < len(typed):
			top := typed[i]
			p.top = top
			p.json = !isBlock(top) && len(top.Content) > 0 && top.Content[0].Style == yaml.DoubleQuotedStyle
			p.value(top, want, parent{})
		default:
			p.json = false
			if written > 0 || p.hasDocumentMarker {
				p.insert(len(p.text), "---\n")
			}
			p.insert(len(p.text), p.block(want, 0)+"\n")
		}
		written++
	}
	return p.apply()
}

// apply makes the changes. A comment that must stay, in text that goes, moves above the line that takes its place.
func (p *patcher) apply() string {
	slices.SortStableFunc(p.changes, func(a, b change) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
	})
	var out []byte
	at := 0
	for _, c := range p.changes {
		from := max(at, c.from) // neighbours may both claim the space between them
		out, at = append(out, p.text[at:from]...), max(from, c.to)
		var moved []byte
		for _, comment := range p.commentsIn(from, at) {
			if !p.dropped[comment] {
				moved = append(moved, p.margin(from)+p.text[comment.from:comment.to]+p.newline...)
			}
		}
		if moved != nil {
			out = slices.Insert(out, bytes.LastIndexAny(out, "\r\n")+1, moved...)
		}
		out = append(out, strings.ReplaceAll(c.text, "\n", p.newline)...)
	}
	patched := string(out) + p.text[at:]
	if last := len(p.changes) - 1; p.lacksFinalNewline && (last < 0 || p.changes[last].from < len(p.text)) {
		return strings.TrimSuffix(patched, p.newline)
	}
	return patched
}

// value visits what is unchanged too, since an alias in it may stand for something that has changed.
func (p *patcher) value(old, want *yaml.Node, in parent) {
	place := p.spans[old]
	switch {
	case old.Kind == yaml.AliasNode:
		if !sameValue(p.anchors[old.Alias], want) {
			p.replace(old, want, in)
		}
	case old.Kind != want.Kind, old.Kind == yaml.ScalarNode && !sameValue(old, want):
		p.dropReplacedComments(old, want)
		p.replace(old, want, in)
	case old.Kind == yaml.ScalarNode, len(old.Content)+len(want.Content) == 0:
	case len(want.Content) == 0:
		p.dropReplacedComments(old, want)
		p.replace(old, want, in)
	case len(old.Content) == 0 && !in.flow && slices.ContainsFunc(want.Content, isBlock):
		// Empty brackets were the only way to write it, and say nothing of the style wanted.
		p.replace(old, &yaml.Node{Kind: want.Kind, Content: want.Content}, in)
	case isBlock(old):
		inner := parent{kind: old.Kind, column: p.column(place.entries[0].from)}
		p.blockEntries(place, p.match(old, want, inner), inner, in.kind == 0)
	case place.inside == 0 && (len(want.Content) != 2 || want.Content[0].Value != old.Content[0].Value):
		p.replace(old, want, in) // the pair in [key: value] has no brackets to add to
	default:
		p.flowEntries(place, p.match(old, want, parent{kind: old.Kind, flow: true}))
	}
	if old.Anchor != "" {
		p.anchors[old] = want
	}
}

// replace writes a value anew, behind the old one's anchor.
func (p *patcher) replace(old, want *yaml.Node, in parent) {
	place, anchor := p.spans[old], ""
	if old.Anchor != "" {
		anchor = " &" + old.Anchor
	}
	if isBlock(want) && !in.flow && in.kind != 0 {
		if in.kind == yaml.SequenceNode && anchor == "" {
			p.put(place.lead, place.to, " "+p.block(want, in.column+2))
			return
		}
		column := in.column + max(p.step(want), 1)
		if in.kind == yaml.MappingNode {
			column = in.column + p.step(want)
		}
		p.put(place.lead, place.to, anchor)
		p.insert(p.nextLine(place.to), spaces(column)+p.block(want, column)+"\n")
		return
	}
	text := anchor + " " + p.inline(quotedLike(old, want))
	switch {
	case place.from == place.to:
		if in.kind == yaml.MappingNode && p.text[place.lead-1] != ':' {
			text = ":" + text
		}
		p.insert(place.lead, text)
	case isBlock(old) && in.kind != 0 && p.startsLine(place.entries[0].from):
		end := place.lead
		if p.lineStart(place.from) == p.lineStart(place.lead) {
			end = p.beforeSpaces(p.lineEnd(end)) // the anchor
			for _, comment := range p.commentsIn(place.lead, end) {
				end = p.beforeSpaces(comment.from)
			}
		}
		p.put(place.lead, end, text)
		p.removeLines(extent{max(place.from, p.nextLine(place.lead)), place.to})
	case in.kind == yaml.MappingNode && place.from == place.lead && !p.json:
		p.put(place.from, place.to, text) // only quotes and brackets may touch the colon
	default:
		p.put(place.from, place.to, text[1:])
	}
}
