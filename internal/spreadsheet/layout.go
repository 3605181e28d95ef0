package spreadsheet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Widths are in characters.
const (
	widestFit = 40
	// padding is for a cell's margins, and for a header's filter button.
	padding = 2
	// screenWidth is what a small laptop shows without scrolling.
	screenWidth = 160
	// pageWidth is the most that is shrunk to one landscape page. A wider sheet takes several.
	pageWidth = 300

	linePoints   = 15
	marginInches = 0.4
)

// layout is how a sheet lies on the screen and on paper.
type layout struct {
	Sheet
	rowCount int
	// widths and wraps have an entry for each column.
	widths []int
	wraps  []bool
}

func (s Sheet) layout() layout {
	l := layout{Sheet: s}
	longest := make([]int, len(s.Columns))
	for row := range s.Rows {
		l.rowCount++
		for i := range longest {
			longest[i] = max(longest[i], len(row[i]))
		}
	}
	for i, column := range s.Columns {
		width := column.Width
		if width == 0 {
			width = max(len(column.Header)+padding, min(longest[i], widestFit))
		}
		l.widths = append(l.widths, width+padding)
		// A hidden cell that wrapped would make its row taller.
		l.wraps = append(l.wraps, !column.Hidden && (column.Lines || longest[i] > width))
	}
	return l
}

// setPage declares the sheet's size, which streaming readers trust, and prints it landscape with the header on
// every page.
func (l layout) setPage(book *excelize.File) error {
	width := 0
	for i, column := range l.Columns {
		if !column.Hidden {
			width += l.widths[i]
		}
	}
	const asManyAsNeeded = 0
	margin := new(marginInches)
	return errors.Join(
		book.SetSheetDimension(l.Name, "A1:"+cellName(len(l.Columns), l.headerRow()+l.rowCount)),
		book.SetSheetProps(l.Name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		book.SetPageLayout(l.Name, &excelize.PageLayoutOptions{
			Orientation: new("landscape"), FitToWidth: new(1 + width/pageWidth), FitToHeight: new(asManyAsNeeded),
		}),
		book.SetPageMargins(l.Name, &excelize.PageLayoutMarginsOptions{
			Left: margin, Right: margin, Top: margin, Bottom: margin,
		}),
		book.SetDefinedName(&excelize.DefinedName{
			Name: "_xlnm.Print_Titles", Scope: l.Name,
			RefersTo: fmt.Sprintf("'%s'!$%d:$%[2]d", l.Name, l.headerRow()),
		}),
	)
}

// setColumns sets the widths, and keeps the header and the first column in view.
func (l layout) setColumns(stream *excelize.StreamWriter) error {
	err := stream.SetPanes(&excelize.Panes{
		Freeze: true, XSplit: 1, YSplit: l.headerRow(), TopLeftCell: cellName(2, l.headerRow()+1),
		ActivePane: "bottomRight",
	})
	// From the right, because the library lists the last column first and Excel wants them in order.
	for i, column := range slices.Backward(l.Columns) {
		err = errors.Join(err, stream.SetColWidth(i+1, i+1, float64(l.widths[i])))
		if column.Hidden {
			err = errors.Join(err, stream.SetColVisible(i+1, i+1, false))
		}
	}
	return err
}

// heightOf makes room for a row's tallest cell. LibreOffice would otherwise print its lines over the next row.
func (l layout) heightOf(row []string) excelize.RowOpts {
	lines := 1
	for i, text := range row {
		if l.wraps[i] {
			lines = max(lines, countLines(cellText(text, l.Columns[i].Lines), l.widths[i]-padding))
		}
	}
	if lines == 1 {
		return excelize.RowOpts{}
	}
	return rowOf(lines)
}

func rowOf(lines int) excelize.RowOpts {
	return excelize.RowOpts{Height: min(float64(lines*linePoints), excelize.MaxRowHeight)}
}

// countLines wraps text at spaces, as a spreadsheet does. It counts bytes, which leaves room for wide letters.
func countLines(text string, width int) (lines int) {
	for paragraph := range strings.SplitSeq(text, "\n") {
		lines++
		used := 0
		for word := range strings.FieldsSeq(paragraph) {
			if used > 0 && used+len(word) > width {
				lines++
				used = 0
			}
			used += len(word)
			for ; used > width; used -= width {
				lines++
			}
			used++ // the space
		}
	}
	return lines
}

// writeNotes spreads each note over the columns of the first screen.
func (l layout) writeNotes(stream *excelize.StreamWriter, style int) (err error) {
	columns, width := 1, l.widths[0]
	for columns < len(l.Columns) && !l.Columns[columns].Hidden && width+l.widths[columns] <= screenWidth {
		width += l.widths[columns]
		columns++
	}
	for i, note := range l.Notes {
		first := cellName(1, i+1)
		height := rowOf(countLines(note, width-padding))
		err = errors.Join(err, stream.SetRow(first, []any{textCell(note, false, style)}, height))
		if columns > 1 {
			err = errors.Join(err, stream.MergeCell(first, cellName(columns, i+1)))
		}
	}
	return err
}
