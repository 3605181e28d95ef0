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

// section is a list under a title. Those with the lowest worth are cut first.
type section struct {
	title   string
	items   []string
	worth   int
	omitted int
}

const (
	worthWarnings = iota
	worthSensitive
	worthErrors
	worthDeletions
)

func (d *Document) add(title string, worth int, items []string) {
	if len(items) > 0 {
		d.sections = append(d.sections, section{title: title, worth: worth, items: items})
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
	d.details = "<details><summary>Details</summary>\n\n" + safe.Fence("diff", strings.Join(shown, "\n")) + "\n</details>"
}

// String returns the whole report.
func (d Document) String() string {
	blocks := slices.Clone(d.lead)
	for _, s := range d.sections {
		items := s.items
		if s.omitted > 0 {
			items = append(slices.Clone(items), english.Number(s.omitted)+" more not shown")
		}
		blocks = append(blocks, "**"+s.title+"**", "- "+strings.Join(items, "\n- "))
	}
	if d.details != "" {
		blocks = append(blocks, d.details)
	}
	return strings.Join(blocks, "\n\n") + "\n"
}

// Within returns the report in at most limit bytes. It drops the details first
// and the deletions last, and then ends with pointer, which says where the rest is.
func (d Document) Within(limit int, pointer string) string {
	if whole := d.String(); len(whole) <= limit {
		return whole
	}
	d.details, d.sections = pointer, slices.Clone(d.sections)
	const roomForCount = 40
	for worth := worthWarnings; worth <= worthDeletions; worth++ {
		for i := range slices.Backward(d.sections) {
			s := &d.sections[i]
			if s.worth != worth {
				continue
			}
			excess := len(d.String()) - limit
			if excess <= 0 {
				break
			}
			for excess += roomForCount; excess > 0 && len(s.items) > 0; s.omitted++ {
				excess -= len("\n- ") + len(s.items[len(s.items)-1])
				s.items = s.items[:len(s.items)-1]
			}
		}
	}
	return d.String()
}
