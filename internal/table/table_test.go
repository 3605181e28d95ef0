package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

var testColumns = []Column{AddressColumn, {Name: "end date"}}

// workbook packs sheets by hand, so that the library under test does not write its own input.
// A sheet that starts with "!" is hidden. Styles 1 to 3 are dates.
func workbook(properties, sharedStrings string, sheets ...string) string {
	const ns, rel = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`, "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	put := func(name, content string) {
		part, _ := archive.Create(name)
		_, _ = part.Write([]byte(content))
	}
	list, links := "", ""
	for i, rows := range sheets {
		rows, hidden := strings.CutPrefix(rows, "!")
		list += fmt.Sprintf(`<sheet name="S%d" sheetId="%[1]d" r:id="r%[1]d" state="%s"/>`, i+1, map[bool]string{true: "hidden", false: "visible"}[hidden])
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, rel)
		put(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), "<worksheet"+ns+"><sheetData>"+rows+"</sheetData></worksheet>")
	}
	const relationships = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	put("_rels/.rels", relationships+`<Relationship Id="r1" Type="`+rel+`/officeDocument" Target="xl/workbook.xml"/></Relationships>`)
	put("xl/_rels/workbook.xml.rels", relationships+links+"</Relationships>")
	put("xl/workbook.xml", "<workbook"+ns+` xmlns:r="`+rel+`"><workbookPr `+properties+"/><sheets>"+list+"</sheets></workbook>")
	put("xl/sharedStrings.xml", "<sst"+ns+">"+sharedStrings+"</sst>")
	put("xl/styles.xml", "<styleSheet"+ns+`><numFmts><numFmt numFmtId="164" formatCode="[$-407]d/m/yy;@"/></numFmts>`+
		`<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="17"/></cellXfs></styleSheet>`)
	_ = archive.Close()
	return packed.String()
}

func textCell(text string) string { return `<c t="inlineStr"><is><t>` + text + "</t></is></c>" }

var headerRow = "<row>" + textCell("Email") + textCell("End date") + "</row>"

func datedSheet(style, serial int) string {
	return fmt.Sprintf(`%s<row r="5" hidden="1">%s<c s="%d"><v>%d</v></c></row>`, headerRow, textCell("a@x.example"), style, serial)
}

// The serial numbers are those of 2027-04-03.
var sameTables = map[string]string{
	"plain":          "email,end date\na@x.example,2027-04-03",
	"title rows":     "Staff, \"all\"\nEmail\n\n;;\nEND_DATE; E-Mail ;x\r\n 3 Apr 2027 ; \"a@x.example\";\"two\nlines\"\n;;\n",
	"sep line":       "\ufeffsep=^\nEmail^End date (YYYY-MM-DD)\na@x.example^2027-04-03T00:00:00Z\n",
	"UTF-16":         "\xff\xfe" + utf16LE("x\tEmail\tEnd date\r\ta@x.example\t2027/4/3\r"),
	"code page":      "Name|Email|End date\nZo\xeb|a@x.example|03-Apr-27\nName|Email|End date\n",
	"short date":     workbook("", "", datedSheet(1, 46480)),
	"custom date":    workbook("", "", datedSheet(2, 46480)),
	"month and year": workbook("", "", datedSheet(3, 46480)),
	"1904":           workbook(`date1904="1"`, "", datedSheet(2, 45018)),
	"other sheets":   workbook("", "", "<row>"+textCell("Notes")+"</row>", "!"+datedSheet(1, 1), headerRow, datedSheet(1, 46480), headerRow),
}

func TestEveryFormGivesTheSameTable(t *testing.T) {
	for name, content := range sameTables {
		table, err := parseTable("t", []byte(content), testColumns)
		if err != nil || len(table.Rows) != 1 {
			t.Errorf("%s: %+v, %v", name, table, err)
			continue
		}
		row := table.Rows[0]
		if date, err := table.Dates(table.Headers["end date"]).Read(row.Cell("end date")); date != "2027-04-03" || row.Cell("email").Text != "a@x.example" {
			t.Errorf("%s: %+v, %v", name, row, err)
		}
	}
}

func TestACellKnowsItsPlace(t *testing.T) {
	for form, want := range map[string]string{"other sheets": "t[S4]:5:1", "title rows": "t:6:2", "sep line": "t:3:1"} {
		if table, err := parseTable("t", []byte(sameTables[form]), testColumns); err != nil || table.Rows[0].Cell("email").Pos.String() != want {
			t.Errorf("%s: %+v, %v", form, table, err)
		}
	}
}

func TestTableRefusals(t *testing.T) {
	var ods bytes.Buffer
	archive := zip.NewWriter(&ods)
	_, _ = archive.Create("mimetype")
	_, _ = archive.Create("content.xml")
	_ = archive.Close()
	for cause, content := range map[string]string{
		`could both be "email"`:          "Email,E-mail address\n",
		"t:2:1: \"zo\\xeb@x.example\"":   "Email\nzo\xeb@x.example\n",
		"t:2: a double quote":            "Name,Email\n\"A,a@x.example\nB,b@x.example\n",
		"t:2:1: \"ǽ@x.example\" cannot":  "Email,Note\n\xc7\xbd@x.example,\xb9\xf8\n",
		"more cells than the header":     "Name,Email\nLee, Ann,a@x.example\n",
		".xls":                           "\xd0\xcf\x11\xe0",
		".ods":                           ods.String(),
		"encrypted":                      "\xd0\xcf\x11\xe0" + utf16LE("EncryptedPackage"),
		"[S1] and [S2] could each":       workbook("", "", datedSheet(1, 1), datedSheet(1, 1)),
		"damaged":                        workbook("", "", datedSheet(1, 1)+"<row><c></row>"),
		"limit of 200,000 rows":          workbook("", "", `<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`),
		"limit of 1,000 columns":         workbook("", "", `<row r="1"><c r="XFD1"><v>1</v></c></row>`),
		"limit of 64 MiB unpacked":       workbook("", strings.Repeat(" ", 64<<20), headerRow),
		"limit of 500,000 different":     workbook("", strings.Repeat("<si/>", 500_001), headerRow),
		"limit of 128 KiB":               workbook("", "<si><t>"+strings.Repeat("x", 129<<10)+"</t></si>", headerRow),
		"limit of 64 MiB of text":        workbook("", "<si><t>"+strings.Repeat("x", 100<<10)+"</t></si>", strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 1000)),
		"limit of 5,000,000 cells":       "Email" + strings.Repeat(",", 5_000_001),
		"elements in one row":            workbook("", "", "<row><c><is>"+strings.Repeat("<r/>", 50_000)+"</is></c></row>"),
		"in one XML tag":                 workbook("", "", "<row"+strings.Repeat(` a=""`, 250_000)+"/>"),
		"limit of 100 levels of nesting": workbook("", strings.Repeat("<a>", 101), headerRow),
	} {
		if _, err := parseTable("t", []byte(content), testColumns); err == nil || !strings.Contains(err.Error(), cause) || diag.Of(err)[0].Hint == "" {
			t.Errorf("%v, want %q with a hint", err, cause)
		}
	}
}

func TestOnlyTheColumnProvesTheOrderOfADate(t *testing.T) {
	for others, want := range map[string]string{"31/03/2027": "2027-04-03", "3/31/2027 5:00 PM": "2027-03-04", "05/05/2027": "", "31/03/2027\nx,03/31/2027": "", "31/02/2027": ""} {
		table, _ := parseTable("t", []byte("Email,End date\nx,03/04/2027\nx,"+others), testColumns)
		if date, err := table.Dates(table.Headers["end date"]).Read(table.Rows[0].Cell("end date")); string(date) != want || (err != nil) != (want == "") {
			t.Errorf("beside %q: %q, %v", others, date, err)
		}
	}
}

func TestARosterIsEverySheetOfAWorkbook(t *testing.T) {
	got, warnings, err := read(t, workbook("", "", datedSheet(1, 1), "!<row>"+textCell("b@x.example, c@x")+"</row>"))
	if got != "a@x.example b@x.example" || !strings.Contains(warnings, `[S2]:1:1: "c@x"`) || err != nil {
		t.Errorf("%q, %q, %v", got, warnings, err)
	}
}

// FuzzTable tries its input as a file and as a sheet's XML, which a checksum would otherwise shield.
func FuzzTable(f *testing.F) {
	for _, content := range sameTables {
		f.Add(content)
	}
	f.Add(datedSheet(2, 46480))
	f.Fuzz(func(t *testing.T, content string) {
		for _, data := range []string{content, workbook("", "<si><t>Email</t></si>", content)} {
			table, err := parseTable("t", []byte(data), testColumns)
			for _, problem := range diag.Of(err) {
				if problem.File == "" || problem.Hint == "" {
					t.Fatalf("no place or no fix: %v", problem)
				}
			}
			if err != nil {
				continue
			}
			line, dates := 0, table.Dates(table.Headers["end date"])
			for _, row := range table.Rows {
				date, _ := dates.Read(row.Cell("end date"))
				if row.Pos.Line <= line || !utf8.ValidString(row.Cell("email").Text) || date != "" && len(date) != len("2027-04-03") {
					t.Fatalf("%+v after line %d, with the date %q", row, line, date)
				}
				line = row.Pos.Line
			}
		}
	})
}

// FuzzDates demands a real day, whose numbers are those that were typed, and never a guess between two.
func FuzzDates(f *testing.F) {
	for _, seed := range []string{"2027-03-04", "03/04/2027", "31.3.2027 17:00", "4-Mar-27", "20270304", "Thursday, March 4, 2027", "2027-02-29", "0000-00-00", "1-MAY-+0", "1-May--5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		date, err := Dates{}.Read(Cell{Text: text})
		if err != nil || date == "" {
			return
		}
		day, err := time.Parse(time.DateOnly, string(date))
		if err != nil || !strings.Contains(text, strconv.Itoa(day.Day())) || !strings.Contains(text, string(date[2:4])) {
			t.Fatalf("%q reads as %s", text, date)
		}
		for _, proof := range []Dates{{DayFirst: true}, {MonthFirst: true}} {
			if other, _ := proof.Read(Cell{Text: text}); other != date {
				t.Fatalf("%q reads as %s with no proof, and as %s with %+v", text, date, other, proof)
			}
		}
	})
}

// utf16LE takes ASCII.
func utf16LE(text string) string { return strings.Join(strings.Split(text, ""), "\x00") + "\x00" }
