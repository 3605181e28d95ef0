package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	maxParts     = 10_000
	maxXMLDepth  = 100
	rowDepth     = 3       // worksheet, sheetData, row
	maxTexts     = 500_000 // in the shared-string table
	maxTextBytes = 128 << 10
	// excelize holds each of these in memory whole: one row, the shared texts, and all else outside the cells.
	maxRowElements   = 50_000
	maxTextElements  = 1_500_000
	maxOtherElements = 300_000
	maxTagMiB        = 1
	maxEmptyRows     = 1 << 20 // Excel's own limit

	saveAgain = `save it as an Excel workbook (.xlsx) or as "CSV UTF-8"`
)

// encryptedPackage is the name, in UTF-16, of the stream that holds an encrypted workbook.
const encryptedPackage = "E\x00n\x00c\x00r\x00y\x00p\x00t\x00e\x00d\x00P\x00a\x00c\x00k\x00a\x00g\x00e\x00"

// readIfWorkbook tells a workbook from text by its content, and refuses what is neither.
func readIfWorkbook(name string, data []byte) (sheets []sheet, isWorkbook bool, err error) {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("PK\x03\x04"):
		scan := partScan{pos: diag.Pos{File: name}, unsaved: map[string][]xmlCell{}}
		if err := scan.checkArchive(data); err != nil {
			return nil, true, err
		}
		sheets, err = readWorkbook(name, data, scan.unsaved)
		return sheets, true, err
	case starts("\xd0\xcf\x11\xe0") && bytes.Contains(data, []byte(encryptedPackage)):
		err = notATable(name, "this workbook is encrypted", "save a copy with no password or sensitivity label")
	case starts("\xd0\xcf\x11\xe0"):
		err = notATable(name, "this is an old Office file, such as an .xls workbook", saveAgain)
	case starts("MIME-Version:") && bytes.Contains(data, []byte("urn:schemas-microsoft-com:office:excel")):
		err = notATable(name, "this is a workbook saved as a single-file web page (.mht)", saveAgain)
	case starts("\x1f\x8b"):
		err = notATable(name, "this is a compressed archive", "unpack it first")
	case starts("%PDF"):
		err = notATable(name, "this is a PDF", "export the list as CSV or as an Excel workbook (.xlsx)")
	}
	return nil, false, err
}

func notATable(name, message, hint string) error {
	return diag.Problem{Pos: diag.Pos{File: name}, Message: message, Hint: hint}
}

func damaged(name string, cause error) error {
	return notATable(name, "this workbook is damaged: "+cause.Error(), "download it again, or open it and "+saveAgain)
}

// checkArchive goes before excelize, which takes a broken sheet for a shorter one and has few limits of its own.
func (s *partScan) checkArchive(data []byte) error {
	name := s.pos.File
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(name, err)
	}
	has := func(base string) bool {
		return slices.ContainsFunc(archive.File, func(part *zip.File) bool { return path.Base(partName(part)) == base })
	}
	switch {
	case len(archive.File) > maxParts:
		return overLimit(diag.Pos{File: name}, maxParts, "parts")
	case has("mimetype") && has("content.xml"):
		return notATable(name, "this is an OpenDocument file, such as an .ods workbook", saveAgain)
	case has("workbook.bin"):
		return notATable(name, "this is a binary workbook (.xlsb)", saveAgain)
	case !has("workbook.xml"):
		return notATable(name, "this is an archive or document, and no Excel workbook", "unpack it, or "+saveAgain)
	}
	// The zip reader fails on a part that is longer than it says.
	room := uint64(maxTableMiB << 20)
	for _, part := range archive.File {
		if part.UncompressedSize64 > room {
			return overLimit(diag.Pos{File: name}, maxTableMiB, "MiB unpacked")
		}
		room -= part.UncompressedSize64
	}
	for _, part := range archive.File {
		if ending := path.Ext(partName(part)); ending == ".xml" || ending == ".rels" {
			if err := s.part(part); err != nil {
				return err
			}
		}
	}
	return nil
}

func partName(part *zip.File) string { return strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/")) }

// partScan counts what the parts of a workbook hold.
type partScan struct {
	pos                                      diag.Pos
	depth, rows, texts, textBytes, inOneRow  int
	rowElements, textElements, otherElements int
	inCells, inText                          bool
	// unsaved has the formulas with no saved result, by the name that excelize gives their part.
	unsaved map[string][]xmlCell
}

func (s *partScan) part(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return damaged(s.pos.File, err)
	}
	defer content.Close()
	// The decoder holds a whole tag, so each gets only so much to read.
	ration := &io.LimitedReader{R: content}
	decoder := xml.NewDecoder(ration)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var formulas formulaScan
	for first := true; ; first = false {
		ration.N = maxTagMiB << 20
		from := decoder.InputOffset()
		token, err := decoder.Token()
		switch {
		case ration.N == 0:
			return overLimit(s.pos, maxTagMiB, "MiB in one XML tag or text")
		case errors.Is(err, io.EOF):
			s.unsaved[strings.ReplaceAll(part.Name, `\`, "/")] = formulas.unsaved
			return nil
		case err != nil && first && strings.HasPrefix(partName(part), "customxml/"):
			return nil // SharePoint leaves such parts in UTF-16, and nothing reads them
		case err != nil:
			return damaged(s.pos.File, err)
		}
		s.count(token)
		if s.inCells {
			formulas.see(token, from, decoder.InputOffset())
		}
		if err := s.checkLimits(); err != nil {
			return err
		}
	}
}

func (s *partScan) count(token xml.Token) {
	switch token := token.(type) {
	case xml.StartElement:
		s.depth++
		switch {
		case s.inCells:
			s.rowElements++
		case s.inText:
			s.textElements++
		case token.Name.Local != "si":
			s.otherElements++
		}
		switch token.Name.Local {
		case "sheetData":
			s.inCells, s.rows = true, 0
		case "row":
			s.rows++
			if s.depth == rowDepth {
				s.inOneRow, s.rowElements = 0, 0
			}
		case "v", "is":
			if s.inCells {
				s.inOneRow++
			}
		case "si":
			s.texts, s.textBytes, s.inText = s.texts+1, 0, true
		}
	case xml.EndElement:
		s.inCells = s.inCells && token.Name.Local != "sheetData"
		s.inText = s.inText && token.Name.Local != "si"
		s.depth--
	case xml.CharData:
		if s.inText { // each cell that refers to it gets a copy
			s.textBytes += len(token)
		}
	}
}

func (s *partScan) checkLimits() error {
	switch {
	case s.depth > maxXMLDepth:
		return overLimit(s.pos, maxXMLDepth, "levels of nesting")
	case s.texts > maxTexts:
		return overLimit(s.pos, maxTexts, "different texts")
	case s.rows > maxEmptyRows:
		return overLimit(s.pos, maxEmptyRows, "rows, counting the empty ones")
	case s.rowElements > maxRowElements:
		return overLimit(s.pos, maxRowElements, "XML elements in one row")
	case s.textElements > maxTextElements:
		return overLimit(s.pos, maxTextElements, "XML elements in its texts")
	case s.otherElements > maxOtherElements:
		return overLimit(s.pos, maxOtherElements, "XML elements outside its cells")
	case s.inOneRow > maxColumns:
		return overLimit(s.pos, maxColumns, "columns")
	case s.textBytes > maxTextBytes:
		return overLimit(s.pos, maxTextBytes>>10, "KiB in a cell")
	}
	return nil
}
