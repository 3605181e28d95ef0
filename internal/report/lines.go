// Package report shows plans, drift and results as text and as Markdown. All
// that comes from files or from Braze is made harmless here, as it is written.
// Start at Terminal.Plan for text, and at Outcome.Markdown.
package report

import (
	"strings"
	"unicode/utf8"

	"github.com/fatih/color"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// line is one line of a report, before it is coloured or fenced.
type line struct {
	depth     int
	mark      string // +, -, ~, ? or !
	text      string
	sensitive bool
	note      string
	heading   bool
}

// Terminal writes text, in colour or not.
type Terminal struct {
	Colour bool
}

var markColours = map[string]color.Attribute{
	"+": color.FgGreen, "-": color.FgRed, "~": color.FgYellow, "?": color.FgMagenta, "!": color.FgRed,
}

func (t Terminal) paint(text string, attributes ...color.Attribute) string {
	if !t.Colour || text == "" {
		return text
	}
	c := color.New(attributes...)
	c.EnableColor()
	return c.Sprint(text)
}

const (
	minNoteColumn = 28
	maxNoteColumn = 56
)

func (t Terminal) join(lines []line) string {
	column := minNoteColumn
	bodies := make([]string, len(lines))
	for i, l := range lines {
		bodies[i] = strings.Repeat("  ", l.depth) + safe.Text(strings.TrimLeft(l.mark+" "+l.text, " "))
		if width := utf8.RuneCountInString(bodies[i]) + 2; (l.sensitive || l.note != "") && width <= maxNoteColumn {
			column = max(column, width)
		}
	}
	var out strings.Builder
	for i, l := range lines {
		body := bodies[i]
		if attribute, ok := markColours[l.mark]; ok {
			body = t.paint(body, attribute)
		} else if l.heading {
			body = t.paint(body, color.Bold)
		}
		var notes []string
		if l.sensitive {
			notes = append(notes, t.paint("sensitive", color.FgRed, color.Bold))
		}
		if l.note != "" {
			notes = append(notes, t.paint(safe.Text(l.note), color.Faint))
		}
		if len(notes) > 0 {
			body += strings.Repeat(" ", max(2, column-utf8.RuneCountInString(bodies[i]))) + strings.Join(notes, ", ")
		}
		out.WriteString(body + "\n")
	}
	return out.String()
}

// Errors writes each problem with its place and its hint.
func (t Terminal) Errors(problems diag.List) string {
	var out strings.Builder
	for _, p := range problems {
		if p.File == "" {
			out.WriteString(t.paint("error: ", color.FgRed, color.Bold))
		}
		out.WriteString(safe.Text(p.Error()) + "\n" + hintLine(p.Hint))
	}
	return out.String()
}

// Warnings writes each problem as a warning.
func (t Terminal) Warnings(problems diag.List) string {
	var out strings.Builder
	for _, p := range problems {
		out.WriteString(t.paint("warning: ", color.FgYellow, color.Bold) + safe.Text(p.Error()) + "\n" +
			hintLine(p.Hint))
	}
	return out.String()
}

func hintLine(hint string) string {
	if hint == "" {
		return ""
	}
	return "  hint: " + safe.Text(hint) + "\n"
}
