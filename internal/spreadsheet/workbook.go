package spreadsheet

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	textFormat  = 49 // "@": a cell stays text even when someone edits it
	cutCellMark = " … (cut: too long for a cell)"
)

// Workbook writes an xlsx file in which every cell is text, and none is a formula.
func Workbook(sheets ...Sheet) (data []byte, err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	for i, sheet := range sheets {
		layout := sheet.layout()
		if len(sheet.Notes)+layout.rowCount+2 > excelize.TotalRows {
			return nil, diag.Problem{
				Message: english.Count(layout.rowCount, "row") + " do not fit in a workbook",
				Hint:    "ask a narrower question, or use --format csv",
			}
		}
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), sheet.Name)
		} else {
			_, err = book.NewSheet(sheet.Name)
		}
		if err == nil {
			err = layout.writeTo(book)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot make the workbook: %w", err)
		}
	}
	buffer, err := book.WriteToBuffer()
	if err != nil {
		return nil, fmt.Errorf("cannot make the workbook: %w", err)
	}
	return buffer.Bytes(), nil
}

// headerRow leaves an empty row under the notes, so that sorting does not take them along.
func (s Sheet) headerRow() int {
	if len(s.Notes) == 0 {
		return 1
	}
	return len(s.Notes) + 2
}

// styles are the IDs of a workbook's cell styles.
type styles struct{ plain, wrapped, note, heading, input int }

func addStyles(book *excelize.File) (styles, error) {
	var errs []error
	add := func(wrap bool, style excelize.Style) int {
		style.NumFmt = textFormat
		style.Alignment = &excelize.Alignment{Vertical: "top", WrapText: wrap}
		id, err := book.NewStyle(&style)
		errs = append(errs, err)
		return id
	}
	fill := func(color string) excelize.Fill {
		return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{color}}
	}
	rules := []excelize.Border{{Type: "bottom", Style: 1, Color: "BFBFBF"}, {Type: "left", Style: 1, Color: "BFBFBF"}}
	bold := &excelize.Font{Bold: true, Family: "Calibri", Size: 11}
	added := styles{
		plain:   add(false, excelize.Style{Border: rules}),
		wrapped: add(true, excelize.Style{Border: rules}),
		note:    add(true, excelize.Style{}),
		heading: add(true, excelize.Style{Font: bold, Fill: fill("E7E6E6")}),
		input:   add(true, excelize.Style{Border: rules, Fill: fill("FFF2CC")}),
	}
	return added, errors.Join(errs...)
}

func (l layout) writeTo(book *excelize.File) error {
	styles, err := addStyles(book)
	// The stream takes these over from the sheet, so they come first.
	if err := errors.Join(err, l.addControls(book), l.setPage(book)); err != nil {
		return err
	}
	stream, err := book.NewStreamWriter(l.Name)
	if err != nil {
		return err
	}
	if err := errors.Join(l.setColumns(stream), l.writeNotes(stream, styles.note)); err != nil {
		return err
	}
	cells := make([]any, len(l.Columns))
	for i, column := range l.Columns {
		cells[i] = textCell(column.Header, false, styles.heading)
	}
	if err := stream.SetRow(cellName(1, l.headerRow()), cells); err != nil {
		return err
	}
	at := l.headerRow()
	for row := range l.Rows {
		at++
		for i, text := range row {
			column, style := l.Columns[i], styles.plain
			if column.Input {
				style = styles.input
			} else if l.wraps[i] {
				style = styles.wrapped
			}
			cells[i] = textCell(text, column.Lines, style)
		}
		if err := stream.SetRow(cellName(1, at), cells[:len(row)], l.heightOf(row)); err != nil {
			return err
		}
	}
	return stream.Flush()
}

func textCell(text string, lines bool, style int) excelize.Cell {
	cell := excelize.Cell{StyleID: style}
	if text != "" {
		cell.Value = cellText(text, lines)
	}
	return cell
}

// addControls adds the filter and the drop-downs.
func (l layout) addControls(book *excelize.File) error {
	if l.rowCount == 0 {
		return nil
	}
	top, bottom := l.headerRow(), l.headerRow()+l.rowCount
	err := book.AutoFilter(l.Name, cellName(1, top)+":"+cellName(len(l.Columns), bottom), nil)
	for i, column := range l.Columns {
		if len(column.Choices) > 0 {
			list := excelize.NewDataValidation(true)
			list.SetSqref(cellName(i+1, top+1) + ":" + cellName(i+1, bottom))
			list.SetError(excelize.DataValidationErrorStyleStop, column.Header,
				"Choose from the list: "+strings.Join(column.Choices, ", "))
			err = errors.Join(err, list.SetDropList(column.Choices), book.AddDataValidation(l.Name, list))
		}
	}
	return err
}

func cellName(column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column, row) // Workbook has checked the size
	return name
}

// cellText spells out what would be invisible, and says so when a cell cannot hold it all.
func cellText(text string, lines bool) string {
	if lines {
		text = strings.TrimSuffix(safe.Block(text), "\n")
	} else {
		text = safe.Text(text)
	}
	if len(text) > excelize.TotalCellChars {
		if units := utf16.Encode([]rune(text)); len(units) > excelize.TotalCellChars {
			text = string(utf16.Decode(units[:excelize.TotalCellChars-len(cutCellMark)])) + cutCellMark
		}
	}
	return text
}
