package spreadsheet

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

var noRows = slices.Values([][]string{})

func TestTooManyRowsAreRefused(t *testing.T) {
	rows := slices.Chunk(make([]string, excelize.TotalRows), 1)
	data, err := Workbook(Sheet{Name: "Long", Columns: Headers("a"), Rows: rows})
	if data != nil || err == nil || !strings.Contains(err.Error(), "1,048,576 rows do not fit") {
		t.Errorf("%d bytes, %v", len(data), err)
	}
}

func TestEveryCellOfAWorkbookIsText(t *testing.T) {
	texts := []string{"=1+1", "+1", "@SUM(A1)", "0012", "2026-10-01", "TRUE", "<b>&amp;", "_x0041_", " a "}
	sheet := Sheet{Name: "Access", Notes: []string{"=note"}, Columns: []Column{{Header: "text"}, {Header: "hidden", Hidden: true}, {Header: "lines", Lines: true}, {Header: "decision", Choices: []string{"keep", "remove"}}}}
	var cells [][]string
	for _, text := range texts {
		cells = append(cells, []string{text, "x", "a\nb\x00", ""})
	}
	sheet.Rows = slices.Values(append(cells, []string{strings.Repeat("é", 40000), "", "", ""}))
	data, err := Workbook(sheet, Sheet{Name: "Empty", Columns: Headers("a"), Rows: noRows})
	if err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := book.GetRows("Access")
	if err != nil {
		t.Fatal(err)
	}
	for i, text := range texts {
		if want := []string{text, "x", "a\n" + `b\x00`}; !slices.Equal(rows[3+i][:3], want) {
			t.Errorf("got %q, want %q", rows[3+i], want)
		}
	}
	if !strings.HasSuffix(rows[len(rows)-1][0], cutCellMark) {
		t.Error("a cell was cut without saying so")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	part, err := fs.ReadFile(archive, "xl/worksheets/sheet1.xml")
	if err != nil {
		t.Fatal(err)
	}
	if xml := string(part); strings.Contains(xml, "<f>") || !strings.Contains(xml, `sqref="D4:D13"`) || !strings.Contains(xml, "<autoFilter") {
		t.Errorf("there is a formula, or no drop-down or filter:\n%.2000s", xml)
	}
	// Excel calls a workbook damaged if its columns are out of order.
	if columns := regexp.MustCompile(`<col min="\d"`).FindAllString(string(part), -1); len(columns) != 4 || !slices.IsSorted(columns) {
		t.Errorf("the columns are %q", columns)
	}
}
