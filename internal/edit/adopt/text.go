package adopt

import (
	"fmt"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// Text writes what an import did. It names the files that were changed, and only counts the new ones.
func Text(done Report, forced bool) string {
	var lines []string
	for _, imported := range done.Imported {
		if imported.Replaced {
			lines = append(lines, fmt.Sprintf("~ %s  (changed in %s)", imported.UserName, imported.File))
		}
	}
	for _, scope := range meaning.Scopes() {
		if added := done.ExtraPermissions[scope]; len(added) > 0 {
			list := strings.Join(added, ", ")
			lines = append(lines, fmt.Sprintf("Added to extraPermissions for %s: %s.", scope, list))
		}
	}
	if len(done.NoAccount) > 0 {
		lines = append(lines, "No account: "+english.List(done.NoAccount, 10)+".")
	}
	summary := fmt.Sprintf("Imported %s. %s already declared, %s with no account, %s ignored.",
		english.Count(len(done.Imported), "user"),
		english.Number(len(done.AlreadyDeclared)), english.Number(len(done.NoAccount)), english.Number(done.Ignored))
	if len(done.AlreadyDeclared) > 0 && !forced {
		summary += " --force brings declarations in line with Braze."
	}
	return safe.Lines(append(lines, summary))
}
