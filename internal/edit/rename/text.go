package rename

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// Text writes what a renaming did.
func Text(_ report.Terminal, done Report) string {
	summary := fmt.Sprintf("Renamed %s %q to %q", done.Kind, done.Old, done.New)
	if done.Workspace != "" {
		summary += fmt.Sprintf(" in workspace %q", done.Workspace)
	}
	var edited []string
	count := func(n int, noun string) {
		if n > 0 {
			edited = append(edited, english.Count(n, noun))
		}
	}
	count(done.Users, "user")
	count(done.Profiles, "profile")
	count(done.Rules, "rule")
	if len(edited) > 0 {
		summary += " for " + english.List(edited, len(edited))
	}
	lines := []string{summary + "."}
	if done.MovedTo != "" {
		lines = append(lines, fmt.Sprintf("Moved %s to %s.", done.MovedFrom, done.MovedTo))
	}
	if done.Merged {
		lines = append(lines, fmt.Sprintf("The files had %q already, so the two names are now one.", done.New))
	}
	files := english.Count(len(done.Files), "file")
	lines = append(lines, fmt.Sprintf(`Wrote %s. Review with "git diff", then run "scim-sync plan".`, files))
	return safe.Lines(lines)
}
