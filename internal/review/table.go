package review

import (
	"encoding/csv"
	"strings"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// table has a header, then a row per user, place and permission. A user with no access gets one row.
func (r Report) table() [][]string {
	rows := [][]string{{"user", "name", "department", "status", "last_sign_in", "scope", "workspace", "team", "permission", "sensitive", "source", "expires"}}
	for _, user := range r.Users {
		who := []string{user.UserName, user.Name, user.Department, string(user.Status), user.LastSignIn}
		if len(user.Grants) == 0 {
			rows = append(rows, append(who, "", "", "", "(no access)", "", "", string(user.Expires)))
		}
		for _, grant := range user.Grants {
			sensitive := "no"
			if grant.Sensitive {
				sensitive = "yes"
			} else if grant.Unseen {
				sensitive = "unknown"
			}
			rows = append(rows, append(who[:len(who):len(who)],
				string(grant.Scope), grant.Workspace, grant.Team, grant.label(), sensitive, grant.why(), string(grant.expires())))
		}
	}
	return rows
}

// CSV writes the table for a spreadsheet. The byte-order mark is what makes Excel read it as UTF-8.
func (r Report) CSV() (string, error) {
	var out strings.Builder
	out.WriteString("\ufeff")
	rows := r.table()
	for _, row := range rows {
		for i := range row {
			row[i] = safe.CSVField(row[i])
		}
	}
	writer := csv.NewWriter(&out)
	writer.UseCRLF = true
	err := writer.WriteAll(rows)
	return out.String(), err
}

// Markdown writes the conclusion and the table.
func (r Report) Markdown() string {
	rows := r.table()
	for _, row := range rows[1:] {
		for i := range row {
			row[i] = safe.Cell(row[i])
		}
	}
	return "### Access review\n\n" + strings.Join(r.conclusion(safe.Code), "\n\n") + "\n\n" + report.MarkdownTable(rows)
}
