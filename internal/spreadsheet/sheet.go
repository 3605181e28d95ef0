// Package spreadsheet writes tables as CSV files and workbooks, in which every cell stays text. Start at Sheet.
package spreadsheet

import (
	"encoding/csv"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/safe"
)

// Sheet is a table for a spreadsheet. Its cells hold text as it came; CSV and Workbook make it harmless.
type Sheet struct {
	Name string
	// Notes stand above the header of a workbook, one to a row.
	Notes   []string
	Columns []Column
	Rows    [][]string
}

// Column is a header, and how a workbook shows the cells under it.
type Column struct {
	Header string
	// Width is in characters. Zero fits the text, within reason. Longer text wraps.
	Width int
	// Lines shows a cell's line breaks.
	Lines bool
	// Choices make a drop-down.
	Choices []string
	// Input tints the cells, as ones to fill in.
	Input  bool
	Hidden bool
}

// Headers makes plain columns.
func Headers(headers ...string) []Column {
	columns := make([]Column, len(headers))
	for i, header := range headers {
		columns[i].Header = header
	}
	return columns
}

// Table is the header and the rows, with each cell of the rows escaped.
func (s Sheet) Table(escape func(string) string) [][]string {
	table := [][]string{make([]string, len(s.Columns))}
	for i, column := range s.Columns {
		table[0][i] = column.Header
	}
	for _, row := range s.Rows {
		row = slices.Clone(row)
		for i := range row {
			row[i] = escape(row[i])
		}
		table = append(table, row)
	}
	return table
}

// CSV starts with a byte-order mark, which is what makes Excel read it as UTF-8.
func (s Sheet) CSV() (string, error) {
	var out strings.Builder
	out.WriteString("\ufeff")
	writer := csv.NewWriter(&out)
	writer.UseCRLF = true
	err := writer.WriteAll(s.Table(safe.CSVField))
	return out.String(), err
}
