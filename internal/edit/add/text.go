package add

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// Text writes who was added, and with what.
func Text(_ report.Terminal, done Report) string {
	var lines []string
	for _, added := range done.Added {
		facts := added.Name.String() + "; department " + added.Department
		count := len(added.Profiles)
		switch {
		case count == 1:
			facts += "; profile " + added.Profiles[0]
		case count > 1:
			facts += "; profiles " + english.List(added.Profiles, count)
		}
		if added.Expires != "" {
			facts += "; until " + string(added.Expires)
		}
		lines = append(lines, fmt.Sprintf("+ %s  (%s)", added.UserName, added.File), "    "+facts)
		if added.NameGuessed {
			lines = append(lines, fmt.Sprintf(
				"    took %q for the given name and %q for the family name; correct the file if that is wrong",
				added.Name.Given, added.Name.Family))
		}
		if len(added.LeftOut) > 0 {
			leftOut := english.List(added.LeftOut, len(added.LeftOut))
			lines = append(lines, fmt.Sprintf("    like %s, but without %s", added.Like, leftOut))
		} else if added.Like != "" {
			lines = append(lines, "    like "+added.Like)
		}
	}
	files := english.Count(len(done.Added), "file")
	lines = append(lines, "", fmt.Sprintf(`Wrote %s. Run "scim-sync plan" to see the access.`, files))
	return safe.Lines(lines)
}
