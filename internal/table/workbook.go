package table

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	maxSheets       = 100
	maxFormatLength = 255 // as in Excel
	generalFormat   = 0
	shortDateFormat = 14
)

// What a number format shows as it stands, and its colours, locales and conditions.
var formatLiteral = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm`)

// readWorkbook returns every sheet with its cells as they are shown, but with dates as YYYY-MM-DD.
func readWorkbook(name string, data []byte, unsaved map[string][]xmlCell) (sheets []sheet, err error) {
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts the numbers in a file
			sheets, err = nil, damaged(name, fmt.Errorf("%v", cause))
		}
	}()
	// With both limits the same, nothing is unpacked to disk.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		UnzipSizeLimit: maxTableMiB << 20, UnzipXMLSizeLimit: maxTableMiB << 20, ShortDatePattern: "yyyy-mm-dd",
	})
	if err != nil {
		return nil, damaged(name, err)
	}
	defer book.Close()
	for part, cells := range unsaved {
		if content, ok := book.Pkg.Load(part); ok && len(cells) > 0 {
			book.Pkg.Store(part, markUnsaved(content.([]byte), cells))
		}
	}
	showDatesPlainly(book)
	titles := book.GetSheetList()
	if len(titles) > maxSheets {
		return nil, overLimit(diag.Pos{File: name}, maxSheets, "sheets")
	}
	var used budget
	for _, title := range titles {
		s, err := readSheet(book, name, title, &used)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, s)
	}
	return sheets, nil
}

func readSheet(book *excelize.File, name, title string, used *budget) (sheet, error) {
	visible, err := book.GetSheetVisible(title)
	s := sheet{place: name + "[" + title + "]", hidden: !visible}
	if err != nil {
		return s, damaged(name, err)
	}
	rows, err := book.Rows(title)
	if err != nil {
		return s, damaged(name, err)
	}
	defer rows.Close()
	for line := 1; rows.Next(); line++ {
		texts, err := rows.Columns()
		if err != nil {
			return s, damaged(name, err)
		}
		if err := used.add(&s, line, texts); err != nil {
			return s, err
		}
	}
	if err := rows.Error(); err != nil {
		return s, damaged(name, err)
	}
	return s, nil
}

// showDatesPlainly gives every date style the short format, since a shown 03/04/27 has lost what the cell knows.
func showDatesPlainly(book *excelize.File) {
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return
	}
	custom := map[int]string{}
	if formats := book.Styles.NumFmts; formats != nil {
		for _, format := range formats.NumFmt {
			custom[format.NumFmtID] = format.FormatCode
			if format.NumFmtID == shortDateFormat {
				format.FormatCode, format.FormatCode16 = "yyyy-mm-dd", ""
			}
		}
	}
	for _, style := range book.Styles.CellXfs.Xf {
		if style.NumFmtID == nil {
			continue
		}
		switch code, isCustom := custom[*style.NumFmtID]; {
		case len(code) > maxFormatLength:
			*style.NumFmtID = generalFormat
		case isCustom && isDateCode(code), !isCustom && isBuiltInDate(*style.NumFmtID):
			*style.NumFmtID = shortDateFormat
		}
	}
}

func isDateCode(code string) bool {
	code = strings.ToLower(formatLiteral.ReplaceAllString(code, ""))
	return strings.ContainsAny(code, "dy") || strings.Contains(code, "mmm")
}

// isBuiltInDate knows the Western formats, then the East Asian and the Thai ones.
func isBuiltInDate(id int) bool {
	return 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || 34 <= id && id <= 36 || 50 <= id && id <= 58 ||
		71 <= id && id <= 74 || id == 77 || id == 81
}
