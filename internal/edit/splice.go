package edit

import (
	"regexp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var (
	documentBreak  = regexp.MustCompile(`^(---|\.\.\.)(\s|$)`)
	blankOrComment = regexp.MustCompile(`^\s*(#|$)`)
)

// splice replaces the lines that span picks, keeping the rest of the file, its line ends and its encoding.
func splice(data []byte, replacement string, span func(lines []string) (from, to int)) []byte {
	content, encoding, _ := source.Decode("", data) // it has been loaded already
	lineEnd, lines := source.LineEnd(content), source.Lines(content)
	from, to := span(lines)
	before := strings.Join(lines[:from], "")
	if before != "" && !strings.ContainsAny(before[len(before)-1:], "\r\n") {
		before += lineEnd
	}
	return encoding.Encode(before + strings.ReplaceAll(replacement, "\n", lineEnd) + strings.Join(lines[to:], ""))
}

// replaceDocument replaces the YAML document around a line. Comments above it stay.
func replaceDocument(data []byte, line int, document string) []byte {
	return splice(data, document, func(lines []string) (from, to int) {
		for from = line - 1; from > 0 && !documentBreak.MatchString(lines[from-1]); {
			from--
		}
		for blankOrComment.MatchString(lines[from]) {
			from++
		}
		for to = line; to < len(lines) && !documentBreak.MatchString(lines[to]); {
			to++
		}
		return from, to
	})
}

// addExtraPermissions adds strings to the settings, which may not exist yet.
func addExtraPermissions(data []byte, added map[perm.Scope][]string) ([]byte, error) {
	file, err := Parse(source.SettingsName, data)
	if err != nil {
		return nil, err
	}
	if len(file.Documents()) == 0 {
		file.Add(Mapping())
	}
	extra := Ensure(file.Documents()[0], "extraPermissions", Mapping())
	for _, scope := range meaning.Scopes() {
		for _, s := range slices.Sorted(slices.Values(added[scope])) {
			Append(Ensure(extra, string(scope), List()), Text(s))
		}
	}
	return file.Bytes()
}
