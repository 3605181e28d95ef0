package journal

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

const (
	maxJournalMiB   = 512
	maxDamagedLines = 100
)

// Read hands over each run in a journal. A line that was cut short, as when a run is killed, is a warning.
func Read(path string, each func(Entry)) (diag.List, error) {
	text, err := fileio.ReadText(path, maxJournalMiB)
	if err != nil {
		return nil, err
	}
	return parse(path, text, each)
}

func parse(path, text string, each func(Entry)) (warnings diag.List, err error) {
	pos := diag.Pos{File: path, Column: 1}
	for line := range strings.Lines(text) {
		pos.Line++
		// Journals that were joined can have a byte-order mark on any line.
		line = strings.Trim(line, "\ufeff \t\r\n")
		if line == "" {
			continue
		}
		var entry Entry
		err := json.Unmarshal([]byte(line), &entry)
		switch {
		case entry.FormatVersion > plan.FormatVersion:
			return nil, diag.Problem{
				Pos:     pos,
				Message: fmt.Sprintf("this line has format version %d, from a later scim-sync", entry.FormatVersion),
				Hint:    "upgrade scim-sync",
			}
		case err == nil && entry.FormatVersion > 0 && !entry.Time.IsZero():
			each(entry)
		case err != nil && strings.HasPrefix(line, "{") && len(warnings) < maxDamagedLines:
			warnings = append(warnings, diag.Problem{
				Pos:     pos,
				Message: "this line of the journal is damaged, so the times of its run are missing",
				Hint:    "the run's own log may still have them",
			})
		default:
			return nil, diag.Problem{
				Pos:     pos,
				Message: "this is not a line of a journal",
				Hint:    `give the file that "apply --journal" wrote, with one run on each line`,
			}
		}
	}
	return warnings, nil
}
