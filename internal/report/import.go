package report

import (
	"fmt"
	"strings"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// Import writes what an import did.
func Import(report edit.ImportReport, forced bool) string {
	var lines []string
	for _, imported := range report.Imported {
		if imported.Replaced {
			lines = append(lines, fmt.Sprintf("~ %s  (changed in %s)", imported.UserName, imported.File))
		} else {
			lines = append(lines, fmt.Sprintf("+ %s  (%s)", imported.UserName, imported.File))
		}
	}
	for _, scope := range meaning.Scopes() {
		if added := report.ExtraPermissions[scope]; len(added) > 0 {
			lines = append(lines, fmt.Sprintf("Added to extraPermissions for %s: %s.", scope, strings.Join(added, ", ")))
		}
	}
	if len(report.NoAccount) > 0 {
		lines = append(lines, "No account: "+english.List(report.NoAccount, 10)+".")
	}
	summary := fmt.Sprintf("Imported %s. %s already declared, %s with no account, %s ignored.", english.Count(len(report.Imported), "user"),
		english.Number(len(report.AlreadyDeclared)), english.Number(len(report.NoAccount)), english.Number(report.Ignored))
	if len(report.AlreadyDeclared) > 0 && !forced {
		summary += " --force brings declarations in line with Braze."
	}
	return safe.Lines(append(lines, summary))
}
