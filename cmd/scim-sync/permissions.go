package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func newPermissionsCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use: "permissions", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short: "list the permission strings and departments",
		Long: "List every permission string that Braze publishes, by scope, " +
			"with its name in the dashboard; then the departments.",
		Example: examples("scim-sync permissions", "scim-sync permissions | grep -i canvas"),
		RunE: func(*cobra.Command, []string) error {
			all := catalog{perm.Catalog(), perm.Departments()}
			return emit(c, all, catalogText, all.markdown)
		},
	}
	formatFlag(cmd, c, reportFormats)
	return cmd
}

type catalog struct {
	Permissions []perm.Entry      `json:"permissions"`
	Departments []perm.Department `json:"departments"`
}

// tableRows is a table with its heading first.
type tableRows [][]string

func (c catalog) tables() []tableRows {
	permissions := [][]string{{"scope", "string", "vocabulary", "dashboard name", "note"}}
	for _, entry := range c.Permissions {
		var notes []string
		if entry.Sensitive {
			notes = append(notes, "sensitive")
		}
		if entry.Inferred {
			notes = append(notes, "string inferred")
		}
		if entry.OtherName != "" {
			notes = append(notes, "also called "+entry.OtherName)
		}
		note := strings.Join(notes, "; ")
		permissions = append(permissions, []string{
			string(entry.Scope), entry.String, string(entry.Vocabulary), entry.DashboardName, note,
		})
	}
	departments := [][]string{{"department", "dashboard name"}}
	for _, department := range c.Departments {
		departments = append(departments, []string{department.String, department.DashboardName})
	}
	return []tableRows{permissions, departments}
}

func catalogText(_ report.Terminal, c catalog) string {
	var tables []string
	for _, table := range c.tables() {
		tables = append(tables, report.TextTable(table))
	}
	return strings.Join(tables, "\n")
}

func (c catalog) markdown() string {
	var tables []string
	for _, table := range c.tables() {
		tables = append(tables, report.MarkdownTable(table))
	}
	return strings.Join(tables, "\n")
}
