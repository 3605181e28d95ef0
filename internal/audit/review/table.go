package review

import (
	"strings"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spreadsheet"
)

// grantSheet has a row per user, place and permission. A user with no access gets one row, and so
// does each who might hold what was asked about.
func (r Report) grantSheet() spreadsheet.Sheet {
	columns := spreadsheet.Headers("user", "name", "department", "status", "last_sign_in", "scope", "workspace",
		"team", "permission", "sensitive", "source", "expires")
	var rows [][]string
	for _, user := range r.Users {
		who := []string{user.UserName, user.Name, user.Department, string(user.Status), user.LastSignIn}
		if len(user.Grants) == 0 {
			rows = append(rows, append(who, "", "", "", "(no access)", "", "", string(user.Expires)))
		}
		for _, grant := range user.Grants {
			rows = append(rows, append(who[:len(who):len(who)],
				string(grant.Scope), grant.ShownWorkspace(), grant.ShownTeam(), grant.Label(), grant.SensitiveCell(),
				grant.Why(), string(grant.Expires())))
		}
	}
	for _, m := range r.MightHold {
		u := m.user
		rows = append(rows, []string{
			u.UserName, u.Name, u.Department, string(u.Status), u.LastSignIn,
			"", "", "", "(might hold it)", "unknown", strings.Join(m.Through, "; "), "",
		})
	}
	return spreadsheet.Sheet{Name: "Grants", Columns: columns, Rows: rows}
}

// CSV writes the table for a spreadsheet.
func (r Report) CSV() (string, error) { return r.grantSheet().CSV() }

// Markdown writes the conclusion and the table.
func (r Report) Markdown() string { return markdownReview(r.conclusion(safe.Code), r.grantSheet()) }

// Sheets are those of a workbook: the grants, the summary and the conclusion.
func (r Report) Sheets() []spreadsheet.Sheet {
	return append([]spreadsheet.Sheet{r.grantSheet()}, r.Summary().Sheets()...)
}

func markdownReview(conclusion []string, sheet spreadsheet.Sheet) string {
	return "### Access review\n\n" + strings.Join(conclusion, "\n\n") + "\n\n" +
		report.MarkdownTable(sheet.Table(safe.Cell))
}
