// Package spreadsheet writes tables as CSV files and workbooks, in which every cell stays text. Start at Sheet.
package spreadsheet

import (
	"encoding/csv"
	"io"
	"iter"

	"github.com/scim-sync/scim-sync/internal/safe"
)

// Sheet is a table for a spreadsheet. Its cells hold text as it came; CSV and Workbook make it harmless.
type Sheet struct {
	Name string
	// Notes stand above the header of a workbook, one to a row.
	Notes   []string
	Columns []Column
	// Rows come one at a time, so that a long table is never held whole. A workbook goes through them twice.
	Rows iter.Seq[[]string]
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

// Header names the columns.
func (s Sheet) Header() []string {
	header := make([]string, len(s.Columns))
	for i, column := range s.Columns {
		header[i] = column.Header
	}
	return header
}

// Escaped is the rows, with each cell escaped.
func (s Sheet) Escaped(escape func(string) string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for row := range s.Rows {
			escaped := make([]string, len(row))
			for i, text := range row {
				escaped[i] = escape(text)
			}
			if !yield(escaped) {
				return
			}
		}
	}
}

// WriteCSV starts with a byte-order mark, which is what makes Excel read it as UTF-8.
func (s Sheet) WriteCSV(out io.Writer) error {
	if _, err := io.WriteString(out, "\ufeff"); err != nil {
		return err
	}
	writer := csv.NewWriter(out)
	writer.UseCRLF = true
	if err := writer.Write(s.Header()); err != nil {
		return err
	}
	for row := range s.Escaped(safe.CSVField) {
		if err := writer.Write(row); err != nil {
			return err
		}
	}
	writer.Flush()
	return writer.Error()
}
