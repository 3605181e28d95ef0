// Package safe keeps text from files and from Braze inert wherever it is shown.
//
// Each function serves one destination: a terminal, Markdown, CSV, JSON, YAML or a shell.
// Start at Text, on which most of this file builds. hidden.go decides which characters are spelled out.
package safe

import (
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text makes s one harmless line for a terminal or a CI log. It spells out
// invisible characters, odd spaces, look-alike letters, and what GitHub would take for a command.
func Text(s string) string {
	s = spellOut(s)
	if strings.HasPrefix(strings.TrimSpace(s), "::") {
		s = strings.Replace(s, ":", `\x3a`, 1)
	}
	// The runner honours its older command syntax anywhere in a line.
	return strings.ReplaceAll(s, "##[", `#\x23[`)
}

// Lines applies Text to each line, and ends it.
func Lines(lines []string) string {
	var out strings.Builder
	for _, line := range lines {
		out.WriteString(Text(line) + "\n")
	}
	return out.String()
}

// Block is Lines for text whose line breaks are its own.
func Block(s string) string { return Lines(strings.Split(strings.TrimSuffix(s, "\n"), "\n")) }

// Code puts s in a Markdown code span, where markup, links and mentions are plain text.
func Code(s string) string {
	s = Text(s)
	if strings.TrimSpace(s) == "" {
		return s
	}
	// A browser would show a run of spaces as one.
	s = strings.ReplaceAll(s, "  ", ` \x20`)
	ticks := "`"
	for strings.Contains(s, ticks) {
		ticks += "`"
	}
	if len(ticks) > 1 {
		// GitHub gives up on spans with very long delimiters.
		if len(ticks) > 3 {
			return Code(strings.ReplaceAll(s, "`", `\x60`))
		}
		s = " " + s + " "
	}
	return ticks + s + ticks
}

// Cell is Code for a Markdown table, where a pipe ends the cell even inside a span.
func Cell(s string) string {
	return strings.ReplaceAll(Code(strings.ReplaceAll(s, `\|`, `\x5c|`)), "|", `\|`)
}

// Fence puts lines that are already harmless in a Markdown code block that they cannot close.
func Fence(language, lines string) string {
	lines = strings.ReplaceAll(strings.TrimRight(lines, "\n"), "```", "`\\x60`")
	return "```" + language + "\n" + lines + "\n```\n"
}

// CSVField keeps a spreadsheet from running s as a formula.
func CSVField(s string) string {
	s = Text(s)
	// Excel splits at semicolons in some locales, so each part could start a cell.
	parts := strings.Split(s, ";")
	for i, part := range parts {
		trimmed := strings.TrimLeftFunc(part, func(r rune) bool { return unicode.IsSpace(r) || r == '"' })
		first, _ := utf8.DecodeRuneInString(trimmed)
		if strings.ContainsRune("=+-@＝＋－＠", first) {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}

// InMarker escapes s for the HTML comment that marks a comment or issue on GitHub, so that it cannot end it.
func InMarker(s string) string { return strings.ReplaceAll(url.QueryEscape(s), "-", "%2D") }
