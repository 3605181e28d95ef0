package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

const (
	// minShared is the fewest parts that two changes must share to be shown together. Shorter ones read better apart.
	minShared = 6
	// maxPatterns bounds the search in a plan where thousands of changes all differ.
	maxPatterns = 100
	// maxCompactLine is about how long a line that lists permissions may get.
	maxCompactLine = 160
)

// variant is one change, with everyone who gets that.
type variant struct {
	changes []plan.Change
	// parts has a line for each of its differences and remarks.
	parts map[line]bool
}

// alike are changes that are nearly the same. The pattern is shown in full, and the others by how they differ from it.
type alike struct {
	pattern variant
	others  []variant
}

// partOf words a difference so that it needs no heading.
func partOf(d plan.Difference) line {
	if !d.IsAccess() {
		return line{depth: 2, text: detailText(d)}
	}
	l := line{depth: 2, mark: opMarks[d.Op], text: placed(d), sensitive: d.Sensitive, note: noteOf(d)}
	if d.OnlyBy != "" {
		l.note = until(d)
	}
	return l
}

func newVariant(changes []plan.Change) variant {
	v := variant{changes: changes, parts: map[line]bool{}}
	for _, d := range shownDiff(changes[0]) {
		v.parts[partOf(d)] = true
	}
	for _, r := range remarks(changes[0]) {
		v.parts[r.gist] = true
	}
	return v
}

// likeness is how many more parts two changes share than they differ in, or zero if they share too few.
func likeness(a, b variant) int {
	shared := 0
	for part := range a.parts {
		if b.parts[part] {
			shared++
		}
	}
	if shared < minShared {
		return 0
	}
	differing := len(a.parts) + len(b.parts) - 2*shared
	return shared - differing
}

// groupAlike gathers the changes of one action, in the order of each group's pattern in the plan.
func groupAlike(changes []plan.Change, action plan.Action) []*alike {
	changes = slices.DeleteFunc(slices.Clone(changes), func(change plan.Change) bool { return change.Action != action })
	identical := english.Group(changes, func(change plan.Change) string {
		return Terminal{}.join(bodyLines(change, false))
	})
	groups := make([]*alike, len(identical))
	for i, same := range identical {
		groups[i] = &alike{pattern: newVariant(same)}
	}

	// The commonest changes become the patterns and, among equals, the shortest.
	commonestFirst := slices.SortedStableFunc(slices.Values(groups), func(a, b *alike) int {
		return cmp.Or(cmp.Compare(len(b.pattern.changes), len(a.pattern.changes)),
			cmp.Compare(len(a.pattern.parts), len(b.pattern.parts)))
	})
	var patterns []*alike
	joined := map[*alike]bool{}
	for _, group := range commonestFirst {
		if nearest := nearestTo(group.pattern, patterns); nearest != nil {
			nearest.others = append(nearest.others, group.pattern)
			joined[group] = true
		} else if len(patterns) < maxPatterns && len(group.pattern.parts) >= minShared {
			patterns = append(patterns, group)
		}
	}
	return slices.DeleteFunc(groups, func(group *alike) bool { return joined[group] })
}

// nearestTo returns nil if no pattern is near.
func nearestTo(v variant, patterns []*alike) *alike {
	var nearest *alike
	best := 0
	for _, group := range patterns {
		if score := likeness(v, group.pattern); score > best {
			nearest, best = group, score
		}
	}
	return nearest
}

// lines shows the pattern under those who get exactly that. Each other person follows, with what is different.
func (a alike) lines(packed bool) []line {
	lines := a.pattern.headings()
	if count := len(a.pattern.changes); count > 1 {
		lines = append(lines, sameForEach(count))
	}
	pattern := a.pattern.changes[0]
	lines = append(lines, bodyLines(pattern, packed)...)
	if len(a.others) == 0 {
		return lines
	}
	intro := "these get the same, except as noted under each:"
	if len(pattern.Respelled) > 0 {
		intro = "these get the same, with their own strings replaced, except as noted under each:"
	}
	lines = append(lines, line{depth: 1, text: intro})
	for _, other := range a.others {
		exceptions := slices.Concat(other.beyond(a.pattern), other.lacking(a.pattern))
		if len(exceptions) > 1 && len(other.changes) > 1 {
			lines = append(lines, other.headings()...)
			each := "each of these " + english.Count(len(other.changes), "user") + ":"
			lines = append(lines, line{depth: 1, text: each})
			lines = append(lines, exceptions...)
			continue
		}
		for _, change := range other.changes {
			lines = append(append(lines, headingLines(change)...), exceptions...)
		}
	}
	return lines
}

func (v variant) headings() []line {
	var lines []line
	for _, change := range v.changes {
		lines = append(lines, headingLines(change)...)
	}
	return lines
}

// beyond shows the parts that the pattern does not have.
func (v variant) beyond(pattern variant) []line {
	inPattern := func(d plan.Difference) bool { return pattern.parts[partOf(d)] }
	own := slices.DeleteFunc(slices.Clone(shownDiff(v.changes[0])), inPattern)
	return append(compactLines(own), v.remarksBeyond(pattern)...)
}

// lacking shows the parts of the pattern that do not happen. One that only has another note is left to beyond.
func (v variant) lacking(pattern variant) []line {
	bare := func(d plan.Difference) line { return line{mark: string(d.Op), text: partOf(d).text} }
	happens := map[line]bool{}
	for _, d := range shownDiff(v.changes[0]) {
		happens[bare(d)] = true
	}
	missing := slices.DeleteFunc(slices.Clone(shownDiff(pattern.changes[0])), func(d plan.Difference) bool {
		return happens[bare(d)]
	})

	// These have no mark and so no colour, so as not to be taken for what does happen.
	var lines []line
	for _, l := range slices.Concat(compactLines(missing), pattern.remarksBeyond(v)) {
		text := strings.TrimLeft(l.mark+" "+l.text, " ")
		if last := len(lines) - 1; last >= 0 && len(lines[last].text)+len(text) < maxCompactLine {
			lines[last].text += "; " + text
		} else {
			lines = append(lines, line{depth: 2, text: "but not: " + text})
		}
	}
	return lines
}

func (v variant) remarksBeyond(other variant) []line {
	var lines []line
	for _, r := range remarks(v.changes[0]) {
		if !other.parts[r.gist] {
			lines = append(lines, r.gist)
		}
	}
	return lines
}

// compactLines lets permissions share lines as they do in a packed tree, and names the place on each.
func compactLines(differences []plan.Difference) []line {
	var joined []plan.Difference
	for _, d := range differences {
		last := len(joined) - 1
		if last >= 0 && sharesLine(joined[last], d) && len(joined[last].Value)+len(d.Value) < maxCompactLine {
			joined[last].Value += ", " + quoteIfBlankEdged(d.Value)
		} else {
			joined = append(joined, d)
		}
	}
	lines := make([]line, len(joined))
	for i, d := range joined {
		lines[i] = partOf(d)
	}
	return lines
}

// joinTwinPlaces gives one heading to the workspaces of a tree that have the same lines under them.
func joinTwinPlaces(tree []line) []line {
	var blocks [][]line
	for _, l := range tree {
		if l.depth <= 2 || len(blocks) == 0 {
			blocks = append(blocks, nil)
		}
		blocks[len(blocks)-1] = append(blocks[len(blocks)-1], l)
	}
	allButTheName := func(block []line) string {
		block = slices.Clone(block)
		if len(block) > 1 {
			block[0].text = ""
		}
		return Terminal{}.join(block)
	}
	var lines []line
	for _, twins := range english.Group(blocks, allButTheName) {
		var names []string
		for _, block := range twins {
			names = append(names, block[0].text)
		}
		twins[0][0].text = english.List(names, len(names))
		lines = append(lines, twins[0]...)
	}
	return lines
}
