package report

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/scim-sync/scim-sync/internal/safe"
)

// MarkdownTable lays out a header and its rows. The cells must be harmless already.
func MarkdownTable(rows [][]string) string {
	var out strings.Builder
	for i, row := range rows {
		out.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			out.WriteString("|" + strings.Repeat(" --- |", len(row)) + "\n")
		}
	}
	return out.String()
}

// TextTable aligns a header and its rows in columns, and makes the cells harmless.
func TextTable(rows [][]string) string {
	var aligned, out strings.Builder
	writer := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row[:len(row)-1] {
			fmt.Fprint(writer, safe.Text(cell), "\t")
		}
		fmt.Fprintln(writer, safe.Text(row[len(row)-1]))
	}
	_ = writer.Flush() // a Builder does not fail
	for line := range strings.Lines(aligned.String()) {
		out.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return out.String()
}
