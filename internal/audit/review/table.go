package review

import (
	"io"
	"slices"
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
	rows := func(yield func([]string) bool) {
		for p := range r.people() {
			if len(p.Grants) == 0 && !yield(p.row("", "", "", "(no access)", "", "", string(p.Expires))) {
				return
			}
			for _, grant := range p.Grants {
				row := p.row(string(grant.Scope), grant.ShownWorkspace(), grant.ShownTeam(), grant.Label(),
					grant.SensitiveCell(), grant.Why(), string(grant.Expires()))
				if !yield(row) {
					return
				}
			}
		}
		for _, m := range r.MightHold {
			if !yield(m.user.row("", "", "", "(might hold it)", "unknown", strings.Join(m.Through, "; "), "")) {
				return
			}
		}
	}
	return spreadsheet.Sheet{Name: "Grants", Columns: columns, Rows: rows}
}

// row puts the cells about the user before those about a grant.
func (u User) row(grant ...string) []string {
	return slices.Concat([]string{u.UserName, u.Name, u.Department, string(u.Status), u.LastSignIn}, grant)
}

// WriteCSV writes the table for a spreadsheet.
func (r Report) WriteCSV(out io.Writer) error { return r.grantSheet().WriteCSV(out) }

// WriteMarkdown writes the conclusion and the table.
func (r Report) WriteMarkdown(out io.Writer) error {
	return writeMarkdown(out, r.conclusion(safe.Code), r.grantSheet())
}

// Sheets are those of a workbook: the grants, the summary and the conclusion.
func (r Report) Sheets() []spreadsheet.Sheet {
	return append([]spreadsheet.Sheet{r.grantSheet()}, r.Summary().Sheets()...)
}

func writeMarkdown(out io.Writer, conclusion []string, sheet spreadsheet.Sheet) error {
	top := "### Access review\n\n" + strings.Join(conclusion, "\n\n") + "\n\n" +
		report.MarkdownTable([][]string{sheet.Header()})
	if _, err := io.WriteString(out, top); err != nil {
		return err
	}
	for row := range sheet.Escaped(safe.Cell) {
		if _, err := io.WriteString(out, "| "+strings.Join(row, " | ")+" |\n"); err != nil {
			return err
		}
	}
	return nil
}
