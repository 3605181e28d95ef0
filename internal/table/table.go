// Package table reads the lists that people bring, as CSV or as a workbook. Start at Read.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// The limits of a table, which docs/reference/lists.md states.
const (
	maxTableMiB = 64 // as a file, unpacked, and as the text of all cells
	maxRows     = 200_000
	maxColumns  = 1_000
	maxCells    = 5_000_000
)

// AmbiguousCode marks the problem of a date with several readings, or of two headers that fit one column.
const AmbiguousCode = "ambiguous"

// Column is a column that the caller wants.
type Column struct {
	// Name finds the column's cells in a Row, and is the header that messages suggest.
	Name string
	// Headers are its spellings in ranks, best first, each a list with commas. Case, accents, spaces and
	// punctuation do not count. The best rank that the table has decides; two columns of that rank are refused.
	Headers  []string
	Required bool
	// Cosmetic text is only shown, so a legacy code page in it gives U+FFFD and a warning, and no error.
	Cosmetic bool
}

// Table is the rows under a header, without the empty ones.
type Table struct {
	Rows []Row
	// Headers has the header of each wanted column that was found, by its Name.
	Headers map[string]Cell
	// Unread are the other headers.
	Unread   []Cell
	Warnings diag.List
}

// Row is one row of a table.
type Row struct {
	// Pos names a sheet as in "staff.xlsx[People]". Its line is the row's number.
	Pos   diag.Pos
	cells map[string]Cell
	texts []string
}

// Under returns the cell below any header of the table, wanted or not.
func (r Row) Under(header Cell) Cell {
	cell := Cell{Pos: diag.Pos{File: r.Pos.File, Line: r.Pos.Line, Column: header.Pos.Column}}
	if index := header.Pos.Column - 1; 0 <= index && index < len(r.texts) {
		cell.Text = r.texts[index]
	}
	return cell
}

// Cell is a text without the spaces around it, and its place. Columns count from 1.
type Cell struct {
	Pos  diag.Pos
	Text string
}

// Cell returns the cell of a wanted column. For one that the table lacks it is empty, at the row's place.
func (r Row) Cell(column string) Cell {
	if cell, ok := r.cells[column]; ok {
		return cell
	}
	return Cell{Pos: r.Pos}
}

// Problem words what is wrong with the cell.
func (c Cell) Problem(message, hint string) diag.Problem {
	return diag.Problem{Pos: c.Pos, Message: message, Hint: hint}
}

// sheet is a grid of cells: a CSV file, or one sheet of a workbook.
type sheet struct {
	place     string
	hidden    bool
	delimited bool
	// notUTF8 is set if any of the file is not UTF-8. Then a cell that looks like UTF-8 may do so by chance.
	notUTF8 bool
	records []record
}

// record is a row that is not empty.
type record struct {
	line  int
	texts []string
}

func (s sheet) cell(r record, index int) Cell {
	cell := Cell{Pos: diag.Pos{File: s.place, Line: r.line, Column: index + 1}}
	if index < len(r.texts) {
		cell.Text = r.texts[index]
	}
	return cell
}

// Read reads the wanted columns of a CSV file or a workbook, whatever its name ends in.
func Read(path string, columns []Column) (*Table, error) {
	data, err := fileio.ReadFile(path, maxTableMiB)
	if err != nil {
		return nil, err
	}
	return parseTable(path, data, columns)
}

func parseTable(name string, data []byte, columns []Column) (*Table, error) {
	wanted := newHeaderFinder(columns)
	sheets, isWorkbook, err := readIfWorkbook(name, data)
	if !isWorkbook && err == nil {
		sheets, err = readDelimited(name, data, wanted)
	}
	if err != nil {
		return nil, err
	}
	s, headerAt, err := wanted.chooseSheet(name, sheets)
	if err != nil {
		return nil, err
	}
	indexes, err := wanted.locate(s, s.records[headerAt])
	if err != nil {
		return nil, err
	}
	return s.table(headerAt, columns, indexes)
}

func (s sheet) table(headerAt int, columns []Column, indexes map[string]int) (*Table, error) {
	header, table := s.records[headerAt], &Table{Headers: map[string]Cell{}}
	read := map[int]bool{}
	for name, index := range indexes {
		table.Headers[name], read[index] = s.cell(header, index), true
	}
	for index, text := range header.texts {
		if !read[index] && text != "" {
			table.Unread = append(table.Unread, s.cell(header, index))
		}
	}
	var problems diag.List
	for _, r := range s.records[headerAt+1:] {
		if slices.Equal(r.texts, header.texts) { // a report repeats it on each page
			continue
		}
		if width := len(header.texts); s.delimited && len(r.texts) > width && !allEmpty(r.texts[width:]) {
			problems = append(problems, s.cell(r, width).Problem(
				"this row has more cells than the header, so they may be in the wrong columns",
				"put double quotes around a cell that holds the delimiter, or give the column a header"))
		}
		row := Row{Pos: diag.Pos{File: s.place, Line: r.line}, cells: map[string]Cell{}, texts: r.texts}
		for _, column := range columns {
			index, found := indexes[column.Name]
			if !found {
				continue
			}
			cell := s.cell(r, index)
			if cell.Text == unsavedFormula && !column.Cosmetic {
				problems = append(problems, unsavedProblem(cell))
			}
			if s.notUTF8 && !isASCII(cell.Text) || !utf8.ValidString(cell.Text) {
				problem := cell.Problem(fmt.Sprintf(
					"%.300q cannot be read for sure: the file is not UTF-8, and does not say which code page it uses",
					cell.Text),
					`save the file as "CSV UTF-8", or as a workbook`)
				if !column.Cosmetic {
					problems = append(problems, problem)
				} else if len(table.Warnings) == 0 {
					table.Warnings = diag.List{problem}
				}
				cell.Text = strings.ToValidUTF8(cell.Text, "\ufffd")
			}
			row.cells[column.Name] = cell
		}
		table.Rows = append(table.Rows, row)
	}
	if len(problems) > 0 {
		return nil, problems
	}
	return table, nil
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

func allEmpty(texts []string) bool {
	return !slices.ContainsFunc(texts, func(text string) bool { return text != "" })
}

// budget holds a file's sheets, together, to the limits.
type budget struct{ cells, bytes int }

// add puts a row on a sheet, unless it is empty.
func (b *budget) add(s *sheet, line int, texts []string) error {
	for i, text := range texts {
		b.bytes += len(text)
		texts[i] = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || isFormat(r) })
	}
	b.cells += len(texts)
	pos := diag.Pos{File: s.place, Line: line}
	switch {
	case b.cells > maxCells:
		return overLimit(pos, maxCells, "cells")
	case b.bytes > maxTableMiB<<20:
		return overLimit(pos, maxTableMiB, "MiB of text")
	case allEmpty(texts):
		return nil
	case line > maxRows:
		return overLimit(pos, maxRows, "rows")
	case len(texts) > maxColumns && !allEmpty(texts[maxColumns:]):
		return overLimit(pos, maxColumns, "columns")
	}
	s.records = append(s.records, record{line, texts})
	return nil
}

func overLimit(pos diag.Pos, limit int, unit string) error {
	return diag.Problem{
		Pos: pos, Message: fmt.Sprintf("the table goes beyond the limit of %s %s", english.Number(limit), unit),
		Hint: "copy only the list itself to a new file",
	}
}
