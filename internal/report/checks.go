package report

import (
	"fmt"
	"strings"

	"github.com/fatih/color"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
)

var areaTitles = map[string]string{
	"files": "Files and git", "braze": "Braze", "github": "GitHub", "probe": "Braze, tried with one account",
}

var statusLabels = map[doctor.Status]struct {
	text   string
	colour color.Attribute
}{
	doctor.OK:         {"ok", color.FgGreen},
	doctor.Warning:    {"warning", color.FgYellow},
	doctor.Failed:     {"FAILED", color.FgRed},
	doctor.NotChecked: {"not checked", color.Faint},
}

// Checks writes a line for each of doctor's checks, with the fix below it.
func (t Terminal) Checks(r doctor.Report) string {
	const labelWidth = len("not checked")
	var out strings.Builder
	for _, checks := range english.Group(r.Checks, doctor.Check.Area) {
		out.WriteString(t.paint(areaTitles[checks[0].Area()], color.Bold) + "\n")
		for _, check := range checks {
			label := statusLabels[check.Status]
			padded := fmt.Sprintf("%-*s", labelWidth, label.text)
			fmt.Fprintf(&out, "  %s  %s\n", t.paint(padded, label.colour), safe.Text(check.Detail))
			lead := "hint:"
			for line := range strings.Lines(check.Hint) {
				fmt.Fprintf(&out, "  %*s  %s\n", labelWidth, lead, safe.Text(strings.TrimSuffix(line, "\n")))
				lead = ""
			}
		}
		out.WriteString("\n")
	}
	fmt.Fprintf(&out, "%d ok, %s, %d failed, %d not checked.\n", r.Count(doctor.OK),
		english.Count(r.Count(doctor.Warning), "warning"), r.Count(doctor.Failed), r.Count(doctor.NotChecked))
	return out.String()
}
