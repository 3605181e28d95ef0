package report

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// Rename writes what a renaming did.
func (Terminal) Rename(report edit.RenameReport) string {
	summary := fmt.Sprintf("Renamed %s %q to %q", report.Kind, report.Old, report.New)
	if report.Workspace != "" {
		summary += fmt.Sprintf(" in workspace %q", report.Workspace)
	}
	var edited []string
	count := func(n int, noun string) {
		if n > 0 {
			edited = append(edited, english.Count(n, noun))
		}
	}
	count(report.Users, "user")
	count(report.Profiles, "profile")
	count(report.Rules, "rule")
	if len(edited) > 0 {
		summary += " for " + english.List(edited, len(edited))
	}
	lines := []string{summary + "."}
	if report.MovedTo != "" {
		lines = append(lines, fmt.Sprintf("Moved %s to %s.", report.MovedFrom, report.MovedTo))
	}
	if report.Merged {
		lines = append(lines, fmt.Sprintf("The files had %q already, so the two names are now one.", report.New))
	}
	return safe.Lines(append(lines, fmt.Sprintf(`Wrote %s. Review with "git diff", then run "scim-sync plan".`, english.Count(len(report.Files), "file"))))
}
