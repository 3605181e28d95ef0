// Package safe keeps text from files and from Braze inert wherever it is shown.
package safe

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"sigs.k8s.io/yaml"
)

// Text makes s one harmless line for a terminal or a CI log. It spells out
// control and direction characters, and what GitHub would take for a command.
func Text(s string) string {
	if !utf8.ValidString(s) || strings.ContainsFunc(s, isHidden) {
		var escaped strings.Builder
		for _, r := range s {
			if isHidden(r) {
				escaped.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
			} else {
				escaped.WriteRune(r)
			}
		}
		s = escaped.String()
	}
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

func isHidden(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' || r == 0x7f
	}
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) ||
		r == 0x200b || r == 0xfeff || r == 0xfffe || r == 0xffff
}

// JSON encodes a value, indented, with escapes for all that Text would spell
// out. The value that a reader decodes is unchanged.
func JSON[T any](value T) ([]byte, error) {
	var plain bytes.Buffer
	encoder := json.NewEncoder(&plain)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	escaped := make([]byte, 0, plain.Len())
	for _, r := range plain.String() {
		if r != '\n' && isHidden(r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		} else {
			escaped = utf8.AppendRune(escaped, r)
		}
	}
	return bytes.ReplaceAll(escaped, []byte("##["), []byte(`#\u0023[`)), nil
}

// YAML encodes a JSON-tagged value. It goes by way of JSON's escapes, because
// the converter refuses raw control characters.
func YAML[T any](value T) ([]byte, error) {
	encoded, err := JSON(value)
	if err != nil {
		return nil, err
	}
	return yaml.JSONToYAML(encoded)
}

// Code puts s in a Markdown code span, where markup, links and mentions are plain text.
func Code(s string) string {
	s = Text(s)
	if strings.TrimSpace(s) == "" {
		return s
	}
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
		first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(part, func(r rune) bool { return unicode.IsSpace(r) || r == '"' }))
		if strings.ContainsRune("=+-@＝＋－＠", first) {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
