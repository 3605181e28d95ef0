package spreadsheet

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	textFormat  = 49 // "@": a cell stays text even when someone edits it
	widestFit   = 60
	cutCellMark = " … (cut: too long for a cell)"
)

// Workbook writes an xlsx file in which every cell is text, and none is a formula.
func Workbook(sheets ...Sheet) (data []byte, err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	for i, sheet := range sheets {
		if len(sheet.Notes)+len(sheet.Rows)+2 > excelize.TotalRows {
			return nil, diag.Problem{
				Message: english.Count(len(sheet.Rows), "row") + " do not fit in a workbook",
				Hint:    "ask a narrower question, or use --format csv",
			}
		}
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), sheet.Name)
		} else {
			_, err = book.NewSheet(sheet.Name)
		}
		if err == nil {
			err = sheet.writeTo(book)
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

func (s Sheet) writeTo(book *excelize.File) error {
	plain, err1 := book.NewStyle(&excelize.Style{NumFmt: textFormat, Alignment: &excelize.Alignment{Vertical: "top"}})
	wrapped, err2 := book.NewStyle(&excelize.Style{
		NumFmt: textFormat, Alignment: &excelize.Alignment{Vertical: "top", WrapText: true},
	})
	heading, err3 := book.NewStyle(&excelize.Style{
		NumFmt: textFormat, Font: &excelize.Font{Bold: true},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"E7E6E6"}},
	})
	input, err4 := book.NewStyle(&excelize.Style{
		NumFmt: textFormat, Alignment: &excelize.Alignment{Vertical: "top", WrapText: true},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"FFF2CC"}},
		Border: []excelize.Border{
			{Type: "bottom", Style: 1, Color: "BFBFBF"}, {Type: "left", Style: 1, Color: "BFBFBF"},
		},
	})
	if err := errors.Join(err1, err2, err3, err4, s.addControls(book)); err != nil {
		return err
	}
	stream, err := book.NewStreamWriter(s.Name)
	if err != nil {
		return err
	}
	if err := s.layOut(stream); err != nil {
		return err
	}
	write := func(row int, texts []string, style int) error {
		cells := make([]any, len(texts))
		for i, text := range texts {
			lines := row > s.headerRow() && s.Columns[i].Lines
			cell := excelize.Cell{StyleID: style}
			if row > s.headerRow() && s.Columns[i].Input {
				cell.StyleID = input
			} else if lines {
				cell.StyleID = wrapped
			}
			if text != "" {
				cell.Value = cellText(text, lines)
			}
			cells[i] = cell
		}
		return stream.SetRow(cellName(1, row), cells)
	}
	for i, note := range s.Notes {
		if err := write(i+1, []string{note}, 0); err != nil {
			return err
		}
	}
	if err := write(s.headerRow(), Sheet{Columns: s.Columns}.Table(nil)[0], heading); err != nil {
		return err
	}
	for i, row := range s.Rows {
		if err := write(s.headerRow()+1+i, row, plain); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// addControls adds the filter and the drop-downs.
func (s Sheet) addControls(book *excelize.File) error {
	if len(s.Rows) == 0 {
		return nil
	}
	top, bottom := s.headerRow(), s.headerRow()+len(s.Rows)
	err := book.AutoFilter(s.Name, cellName(1, top)+":"+cellName(len(s.Columns), bottom), nil)
	for i, column := range s.Columns {
		if len(column.Choices) > 0 {
			list := excelize.NewDataValidation(true)
			list.SetSqref(cellName(i+1, top+1) + ":" + cellName(i+1, bottom))
			list.SetError(excelize.DataValidationErrorStyleStop, column.Header,
				"Choose from the list: "+strings.Join(column.Choices, ", "))
			err = errors.Join(err, list.SetDropList(column.Choices), book.AddDataValidation(s.Name, list))
		}
	}
	return err
}

// layOut sets the widths, and keeps the header and the first column in view.
func (s Sheet) layOut(stream *excelize.StreamWriter) error {
	err := stream.SetPanes(&excelize.Panes{
		Freeze: true, XSplit: 1, YSplit: s.headerRow(), TopLeftCell: cellName(2, s.headerRow()+1),
		ActivePane: "bottomRight",
	})
	// From the right, because the library lists the last column first and Excel wants them in order.
	for i, column := range slices.Backward(s.Columns) {
		width := column.Width
		if width == 0 {
			width = len(column.Header) + 2 // the filter's button
			for _, row := range s.Rows {
				width = max(width, min(len(row[i]), widestFit))
			}
		}
		err = errors.Join(err, stream.SetColWidth(i+1, i+1, float64(width+2)))
		if column.Hidden {
			err = errors.Join(err, stream.SetColVisible(i+1, i+1, false))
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
