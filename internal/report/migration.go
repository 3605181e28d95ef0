package report

import (
	"strings"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// Migration writes what a migration does and what it leaves.
func (t Terminal) Migration(report edit.Migration) string {
	var out strings.Builder
	for _, file := range report.Files {
		out.WriteString(safe.Block(file.Diff) + "\n")
	}
	if len(report.Left) > 0 {
		out.WriteString("To change by hand:\n\n" + t.Errors(report.Left) + "\n")
	}
	files := english.Count(len(report.Files), "file")
	switch {
	case len(report.Files) > 0 && report.Written:
		out.WriteString("Rewrote " + files + ". ")
	case len(report.Files) > 0:
		out.WriteString("--write would rewrite " + files + ". ")
	}
	switch {
	case len(report.Left) > 0:
		out.WriteString(english.Count(len(report.Left), "legacy string") + " to change by hand.\n")
	case len(report.LeftAlone) > 0:
		out.WriteString(english.Count(len(report.LeftAlone), "file") + " to change by hand.\n")
	case len(report.Files) > 0 && !report.Written:
		out.WriteString("No legacy strings would remain.\n")
	default:
		out.WriteString("No legacy strings remain.\n")
	}
	return out.String()
}
