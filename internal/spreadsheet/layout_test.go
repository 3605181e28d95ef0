package spreadsheet

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestASheetDeclaresItsSizeAndFitsAPage(t *testing.T) {
	long := strings.Repeat("word ", 20)
	data, err := Workbook(
		Sheet{Name: "First", Columns: Headers("a"), Rows: noRows},
		Sheet{Name: "All access", Notes: []string{long}, Columns: Headers("a", "b"), Rows: slices.Values([][]string{{"x", long}, {"y", ""}})},
	)
	if err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	const name = "All access"
	size, err1 := book.GetSheetDimension(name)
	page, err2 := book.GetPageLayout(name)
	props, err3 := book.GetSheetProps(name)
	noteHeight, err4 := book.GetRowHeight(name, 1)
	merged, err5 := book.GetMergeCells(name)
	styleID, err6 := book.GetCellStyle(name, "B4")
	style, err7 := book.GetStyle(styleID)
	rowHeight, err8 := book.GetRowHeight(name, 4)
	if err := errors.Join(err1, err2, err3, err4, err5, err6, err7, err8); err != nil {
		t.Fatal(err)
	}
	if size != "A1:B5" {
		t.Errorf("the size is %s", size)
	}
	if !*props.FitToPage || *page.Orientation != "landscape" || *page.FitToWidth != 1 || *page.FitToHeight != 0 {
		t.Error("the sheet is not printed one landscape page wide")
	}
	if len(merged) != 1 || merged[0].GetEndAxis() != "B1" || noteHeight != 3*linePoints {
		t.Errorf("the note lies in %v, and is %v points high", merged, noteHeight)
	}
	if !style.Alignment.WrapText || rowHeight != 3*linePoints {
		t.Errorf("a long cell does not wrap, or has no room in %v points", rowHeight)
	}
}

func TestLinesAreCountedAsTheyWrap(t *testing.T) {
	for text, want := range map[string]int{"": 1, "ab cd": 1, "abc de": 2, "a\n\nb": 3, "abcde": 1, "a abcdefghijk": 4} {
		if got := countLines(text, 5); got != want {
			t.Errorf("%q takes %d lines, want %d", text, got, want)
		}
	}
}
