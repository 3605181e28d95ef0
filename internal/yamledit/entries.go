package yamledit

import (
	"slices"
	"strings"
)

// blockEntries adds and removes the entries of a list or mapping that has one on each line.
func (p *patcher) blockEntries(place *nodeSpan, m matching, in parent, isDocument bool) {
	margin := spaces(in.column)
	lines := func(after int) (text string) {
		for _, pair := range m.added[after] {
			text += margin + p.blockEntry(pair, in.column) + "\n"
		}
		return text
	}
	entries, done := place.entries, 0
	switch first, firstKept := entries[0], slices.Index(m.kept, true); {
	case p.startsLine(first.from) && (isDocument || p.lineStart(place.from) > place.lead && place.from != first.from):
		p.insert(p.lineStart(first.from), lines(-1))
	case p.startsLine(first.from):
		p.insert(p.nextLine(place.lead), lines(-1)) // above the first entry's comments
	case firstKept < 0: // from here on, the first entry shares its line with a dash
		p.put(first.from, place.to, strings.TrimSpace(lines(-1)))
		return
	default:
		p.put(first.from, entries[firstKept].from, (lines(-1) + margin)[len(margin):])
		done = firstKept
	}
	for i := done; i < len(entries); i++ {
		if !m.kept[i] {
			p.removeLines(entries[i].extent)
		} else if len(m.added[i]) > 0 {
			p.insert(p.nextLine(entries[i].to), lines(i))
		}
	}
}

// flowEntries adds and removes entries between brackets. A comma after the last one stays, and so does its absence.
func (p *patcher) flowEntries(place *nodeSpan, m matching) {
	entries := place.entries
	texts := func(after int) (list []string) {
		for _, pair := range m.added[after] {
			list = append(list, p.flowEntry(pair))
		}
		return list
	}
	if len(entries) == 0 {
		p.insert(place.inside, strings.Join(texts(-1), ", "))
		return
	}
	trailingComma, lastKept := entries[len(entries)-1].comma >= 0, -1
	for i, kept := range m.kept {
		if kept {
			lastKept = i
		}
	}
	lines := func(like entry, list []string, comma bool) string {
		margin := p.margin(like.from)
		text := margin + strings.Join(list, ",\n"+margin)
		if comma {
			text += ","
		}
		return text + "\n"
	}
	if list := texts(-1); len(list) > 0 {
		switch first := entries[max(0, slices.Index(m.kept, true))]; {
		case p.ownsLines(first):
			p.insert(p.lineStart(first.from), lines(first, list, lastKept >= 0 || trailingComma))
		case lastKept >= 0:
			p.insert(first.from, strings.Join(list, ", ")+", ")
		default:
			p.insert(first.from, strings.Join(list, ", "))
		}
	}
	for i, e := range entries {
		if !m.kept[i] {
			p.removeFlowEntry(e, i > lastKept && (i > 0 || len(m.added[-1]) == 0))
			continue
		}
		list, comma := texts(i), i < lastKept || trailingComma
		switch {
		case len(list) == 0:
		case p.ownsLines(e):
			p.insert(p.nextLine(e.to), lines(e, list, comma))
			comma = true
		default:
			p.insert(e.to, ", "+strings.Join(list, ", "))
		}
		if comma && e.comma < 0 {
			p.insert(e.to, ",")
		} else if !comma && e.comma >= 0 {
			p.put(e.comma, e.comma+1, "")
		}
	}
}

// removeFlowEntry takes the space before an entry if nothing follows it, and else the space after it.
func (p *patcher) removeFlowEntry(e entry, isTail bool) {
	if p.ownsLines(e) {
		p.removeLines(e.extent)
		return
	}
	from, to := e.from, max(e.to, e.comma+1)
	switch before := len(strings.TrimRight(p.text[:from], whiteSpace)); {
	case isTail && len(p.commentsIn(p.lineStart(before), from)) == 0:
		from = before
	case !p.endsLine(to):
		if e.comma >= 0 {
			to = p.afterSpaces(to)
		}
	case !p.startsLine(from):
		from = p.beforeSpaces(from)
	}
	p.put(from, to, "")
}
