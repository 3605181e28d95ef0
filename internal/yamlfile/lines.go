package yamlfile

import (
	"regexp"
	"strings"
)

// YAML 1.1 also ends a line at NEL, LS and PS, and the parser's line numbers count them.
var lineEnd = regexp.MustCompile("\r\n|[\r\n\u0085\u2028\u2029]")

// Lines splits text as the YAML parser numbers it. Each line keeps its end.
func Lines(text string) []string {
	var lines []string
	start := 0
	for _, end := range lineEnd.FindAllStringIndex(text, -1) {
		lines, start = append(lines, text[start:end[1]]), end[1]
	}
	return append(lines, text[start:])
}

// LineEnd returns the line end that text uses.
func LineEnd(text string) string {
	switch i := strings.IndexAny(text, "\r\n"); {
	case i < 0:
		return "\n"
	case strings.HasPrefix(text[i:], "\r\n"):
		return "\r\n"
	default:
		return text[i : i+1]
	}
}
