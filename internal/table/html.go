package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

var (
	markupStart = regexp.MustCompile(`^\s*<`)
	markupTag   = regexp.MustCompile(`(?i)<(?:table|html|\?xml)[\s>]`)
	metaCharset = regexp.MustCompile(`(?i)<meta[^>]*charset=["']?([\w-]+)`)
)

// isMarkup recognises HTML and XML, which many systems export under the name of an .xls workbook.
func isMarkup(text string) bool { return markupStart.MatchString(text) && markupTag.MatchString(text) }

// readHTML returns each table of a page as a sheet.
func readHTML(name, text string) ([]sheet, error) {
	if strings.Contains(text, "<Workbook") || strings.Contains(text, ":Workbook ") {
		return nil, notATable(name, "this is an XML Spreadsheet 2003 file", saveAgain)
	}
	text = inDeclaredCharset(text)
	page := htmlPage{name: name, notUTF8: !utf8.ValidString(text)}
	tokens := html.NewTokenizer(strings.NewReader(text))
	for tokens.Next() != html.ErrorToken {
		if err := page.see(tokens.Token()); err != nil {
			return nil, err
		}
	}
	switch {
	case len(page.open) > 0:
		return nil, notATable(name, "this HTML table has no end, so rows may be missing", "download it again")
	case len(page.sheets) == 0:
		return nil, notATable(name, "this is a web page or XML with no table in it",
			"export the list as CSV or as an Excel workbook (.xlsx)")
	}
	return page.sheets, nil
}

// inDeclaredCharset decodes a page that is not UTF-8 and names its code page.
func inDeclaredCharset(text string) string {
	match := metaCharset.FindStringSubmatch(text[:min(len(text), sampleBytes)])
	if match == nil || utf8.ValidString(text) {
		return text
	}
	encoding, err := htmlindex.Get(match[1])
	if err != nil {
		return text
	}
	decoded, err := encoding.NewDecoder().String(text)
	if err != nil || strings.ContainsRune(decoded, utf8.RuneError) || !isMarkup(decoded) {
		return text
	}
	return decoded
}

type htmlPage struct {
	name    string
	notUTF8 bool
	used    budget
	tables  int
	// open has the tables that have not ended, the innermost last.
	open     []*htmlTable
	sheets   []sheet
	inScript bool
}

type htmlTable struct {
	sheet
	line          int
	texts         []string
	inRow, inCell bool
	text          strings.Builder
	// column is that of the latest cell, and nextColumn the first after it.
	column, nextColumn int
	// mergedUntil has, by column, the last line that a cell from above reaches.
	mergedUntil [maxColumns + 1]int
}

func (p *htmlPage) see(token html.Token) error {
	starts := token.Type == html.StartTagToken || token.Type == html.SelfClosingTagToken
	ends := token.Type == html.EndTagToken
	if starts && token.Data == "table" {
		return p.startTable()
	}
	if len(p.open) == 0 {
		return nil
	}
	t := p.open[len(p.open)-1]
	if token.Type == html.TextToken && t.inCell && !p.inScript {
		t.text.WriteString(token.Data)
	}
	if !starts && !ends {
		return nil
	}
	switch token.Data {
	case "script", "style":
		p.inScript = starts
	case "br", "p", "div", "li":
		t.text.WriteByte(' ')
	case "td", "th":
		t.endCell()
		if starts {
			return t.startCell(token)
		}
	case "tr":
		err := t.endRow(&p.used)
		t.inRow = starts
		return err
	case "table":
		err := t.endRow(&p.used)
		p.open, p.sheets = p.open[:len(p.open)-1], append(p.sheets, t.sheet)
		return err
	}
	return nil
}

func (p *htmlPage) startTable() error {
	p.tables++
	if p.tables > maxSheets {
		return overLimit(diag.Pos{File: p.name}, maxSheets, "HTML tables")
	}
	s := sheet{place: fmt.Sprintf("%s[table %d]", p.name, p.tables), notUTF8: p.notUTF8}
	p.open = append(p.open, &htmlTable{sheet: s, line: 1})
	return nil
}

func (t *htmlTable) startCell(tag html.Token) error {
	t.column = t.nextColumn
	for t.mergedUntil[t.column] >= t.line {
		t.column++
	}
	t.nextColumn = t.column + span(tag, "colspan")
	if t.nextColumn > maxColumns {
		return overLimit(diag.Pos{File: t.place, Line: t.line}, maxColumns, "columns")
	}
	lastLine := t.line + span(tag, "rowspan") - 1
	for column := t.column; column < t.nextColumn; column++ {
		t.mergedUntil[column] = lastLine
	}
	t.texts = append(t.texts, make([]string, t.nextColumn-len(t.texts))...)
	t.inRow, t.inCell = true, true
	t.text.Reset()
	return nil
}

func span(tag html.Token, name string) int {
	for _, attr := range tag.Attr {
		if attr.Key == name {
			count, _ := strconv.Atoi(strings.TrimSpace(attr.Val))
			return min(max(count, 1), maxRows)
		}
	}
	return 1
}

func (t *htmlTable) endCell() {
	if t.inCell {
		t.texts[t.column], t.inCell = strings.Join(strings.Fields(t.text.String()), " "), false
	}
}

func (t *htmlTable) endRow(used *budget) error {
	if !t.inRow {
		return nil
	}
	t.endCell()
	err := used.add(&t.sheet, t.line, t.texts)
	t.line, t.texts, t.nextColumn = t.line+1, nil, 0
	return err
}
