package table

import (
	"encoding/xml"
	"fmt"
	"html"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

// unsavedFormula is the text of a formula with no saved result, as programs write them. To excelize such a cell is
// blank, which would pass for "no end date". It is not the formula itself, in which a roster would find addresses.
const unsavedFormula = "=(a formula with no saved result)"

func unsavedProblem(cell Cell) diag.Problem {
	return cell.Problem("this formula has no saved result, so its value is unknown",
		"open the workbook in a spreadsheet program and save it again")
}

// xmlCell is a cell of a sheet's XML, between two offsets.
type xmlCell struct {
	from, to              int64
	reference             string // such as "B7"
	isText                bool
	hasFormula, hasResult bool
}

// formulaScan finds the formulas with no saved result in one part of a workbook.
type formulaScan struct {
	cell    xmlCell
	inValue bool
	unsaved []xmlCell
}

// see takes the next token among the cells, and its offsets.
func (s *formulaScan) see(token xml.Token, from, to int64) {
	switch token := token.(type) {
	case xml.StartElement:
		switch token.Name.Local {
		case "c":
			s.cell = xmlCell{from: from, reference: attribute(token, "r"), isText: attribute(token, "t") == "str"}
		case "f":
			s.cell.hasFormula = true
		case "v": // an empty one is a result only if the result is text
			s.inValue, s.cell.hasResult = true, s.cell.isText
		case "is":
			s.cell.hasResult = true
		}
	case xml.CharData:
		s.cell.hasResult = s.cell.hasResult || s.inValue
	case xml.EndElement:
		s.inValue = false
		if token.Name.Local == "c" && s.cell.hasFormula && !s.cell.hasResult {
			s.cell.to = to
			s.unsaved = append(s.unsaved, s.cell)
			s.cell = xmlCell{from: to}
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

// markUnsaved returns a sheet's XML with unsavedFormula in those cells.
func markUnsaved(content []byte, cells []xmlCell) []byte {
	var marked []byte
	var at int64
	for _, cell := range cells {
		marked = append(marked, content[at:cell.from]...)
		reference := html.EscapeString(cell.reference)
		marked = fmt.Appendf(marked, `<c r="%s" t="str"><v>%s</v></c>`, reference, unsavedFormula)
		at = cell.to
	}
	return append(marked, content[at:]...)
}
