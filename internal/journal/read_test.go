package journal

import (
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

const journalLine = `{"time":"2026-10-01T12:00:00Z","commit":"abc","formatVersion":1,"results":[{"userName":"a@example.com","action":"delete","outcome":"deleted","before":{"userName":"a@example.com"},"after":null}]}` + "\n"

var journals = []struct {
	text           string
	runs, warnings int
	refusal        string
}{
	{"", 0, 0, ""},
	{journalLine + "\r\n\ufeff" + journalLine, 2, 0, ""},
	{journalLine[:40] + "\n" + journalLine, 1, 1, ""},
	{journalLine + "{\n" + journalLine, 2, 1, ""},
	{"{\n  \"formatVersion\": 1\n}\n", 0, 0, "j:2:1: this is not a line of a journal"},
	{`{"formatVersion":1,"changes":[]}`, 0, 0, "not a line of a journal"},
	{strings.Replace(journalLine, ":1,", ":2,", 1), 0, 0, "later scim-sync"},
}

func TestParseJournal(t *testing.T) {
	for _, c := range journals {
		runs := 0
		warnings, err := parse("j", c.text, func(Entry) { runs++ })
		if runs != c.runs || len(warnings) != c.warnings || (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%q: %d runs, warnings %v, error %v", c.text, runs, warnings, err)
		}
	}
}

// FuzzParseJournal demands that no line goes by unnoticed.
func FuzzParseJournal(f *testing.F) {
	for _, c := range journals {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		runs, lines := 0, 0
		warnings, err := parse("j", text, func(Entry) { runs++ })
		for line := range strings.SplitSeq(text, "\n") {
			if strings.Trim(line, "\ufeff \t\r") != "" {
				lines++
			}
		}
		if err == nil && runs+len(warnings) != lines || err != nil && diag.Of(err)[0].Line == 0 {
			t.Fatalf("%d lines gave %d runs, %d warnings and %v", lines, runs, len(warnings), err)
		}
	})
}
