package report

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// Document is a Markdown report that can be cut to size.
type Document struct {
	lead     []string
	sections []section
	details  string
}

// section is a list under a title. Those of the lowest importance are cut first.
type section struct {
	title string
	items []string
	// shows holds, for each item, the keys of what it puts before a reviewer.
	shows      [][]string
	importance int
	omitted    int
}

const (
	rankOldWarnings = iota // these are also shown folded
	rankWarnings
	rankSensitive
	rankErrors
	rankDeletions
)

func (d *Document) add(title string, worth int, items []string, shows ...[]string) {
	if len(items) > 0 {
		d.sections = append(d.sections, section{title: title, importance: worth, items: items, shows: shows})
	}
}

// fold sets the details. A diff block colours only the lines that start with their mark.
func (d *Document) fold(lines []line) {
	if len(lines) == 0 {
		return
	}
	shown := strings.Split(Terminal{}.join(lines), "\n")
	for i, l := range lines {
		if l.mark != "" {
			shown[i] = l.mark + strings.Replace(shown[i], l.mark, "", 1)
		}
	}
	d.details = folded("Details", safe.Fence("diff", strings.Join(shown, "\n")))
}

func folded(title, body string) string {
	return "<details><summary>" + title + "</summary>\n\n" + body + "\n</details>"
}

// String returns the whole report.
func (d Document) String() string {
	blocks, last := slices.Clone(d.lead), []string{d.details}
	for _, s := range d.sections {
		items := s.items
		if s.omitted > 0 {
			items = append(slices.Clone(items), english.Number(s.omitted)+" more not shown")
		}
		if list := "- " + strings.Join(items, "\n- "); s.importance == rankOldWarnings {
			last = append(last, folded(s.title, list+"\n"))
		} else {
			blocks = append(blocks, "**"+s.title+"**", list)
		}
	}
	return strings.Join(slices.DeleteFunc(append(blocks, last...), func(block string) bool {
		return block == ""
	}), "\n\n") + "\n"
}

// Shows returns the keys of the deletions and sensitive grants that the report lists: see ForReview.
func (d Document) Shows() []string {
	var keys []string
	for _, s := range d.sections {
		keys = append(keys, slices.Concat(s.shows[:min(len(s.shows), len(s.items))]...)...)
	}
	return keys
}

// Within is Cut as text.
func (d Document) Within(limit int, pointer string) string { return d.Cut(limit, pointer).String() }

// Cut returns the report in at most limit bytes. The warnings go first, then the details,
// and the deletions last. Without its details it ends with pointer, which says where they are.
func (d Document) Cut(limit int, pointer string) Document {
	if cut := d.cutUpTo(rankWarnings, limit); len(cut.String()) <= limit {
		return cut
	}
	d.details = pointer
	return d.cutUpTo(rankDeletions, limit)
}

func (d Document) cutUpTo(most, limit int) Document {
	d.sections = slices.Clone(d.sections)
	const roomForCount = 40
	for worth := range most + 1 {
		for i := range slices.Backward(d.sections) {
			s := &d.sections[i]
			if s.importance != worth {
				continue
			}
			excess := len(d.String()) - limit
			if excess <= 0 {
				return d
			}
			for excess += roomForCount; excess > 0 && len(s.items) > 0; s.omitted++ {
				excess -= len("\n- ") + len(s.items[len(s.items)-1])
				s.items = s.items[:len(s.items)-1]
			}
		}
	}
	return d
}
