package table

import (
	"fmt"
	"strings"
	"testing"
)

func endDates(content string) string {
	table, err := parseTable("t", []byte(content), testColumns)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for _, row := range table.Rows {
		rows = append(rows, fmt.Sprintf("%s %s=%s", row.Pos, row.Cell("email").Text, row.Cell("end date").Text))
	}
	return strings.Join(rows, "; ")
}

func TestAFormulaWithNoSavedResultIsNotBlank(t *testing.T) {
	const refused, blank = "t[S1]:2:2: this formula has no saved result", "a@x.example=;"
	for cell, want := range map[string]string{
		`<c r="B2" s="1"><f>TODAY()</f></c>`:                        refused,
		`<c r="B2"><f>TODAY()</f><v/></c>`:                          refused,
		`<c t="str"><f>TODAY()</f></c>`:                             refused,
		`<c><f t="shared" si="0"/> <v></v> </c>`:                    refused,
		`<x:c xmlns:x="x"><x:f>1</x:f></x:c><c r="D2"><f>1</f></c>`: refused,
		`<c t="str"><f>""</f><v></v></c>`:                           blank,
		`<c t="str"><f>""</f><v/></c>`:                              blank,
		`<c s="1"/><c><f>1</f></c>`:                                 blank,
		`<c s="1"><f>TODAY()</f><v>46480</v></c>`:                   "=2027-04-03;",
		`<c t="inlineStr"><f>A1</f><is><t>2027-04-03</t></is></c>`:  "=2027-04-03;",
	} {
		rows := headerRow + "<row>" + textCell("a@x.example") + cell + "</row><row>" + textCell("b@x.example") + "</row>"
		if got := endDates(workbook("", "", rows)); !strings.Contains(got, want) {
			t.Errorf("%s: %q, want %q", cell, got, want)
		}
	}
}

func TestARosterWarnsOfAFormulaWithNoSavedResult(t *testing.T) {
	got, warnings, err := read(t, workbook("", "", "<row>"+textCell("a@x.example")+`<c><f>C1&amp;"b@x.example"</f></c></row>`))
	if got != "a@x.example" || !strings.Contains(warnings, ":1:2: this formula has no saved result") || err != nil {
		t.Errorf("%q, %q, %v", got, warnings, err)
	}
}

func TestHTMLTables(t *testing.T) {
	const header = "<tr><th>Team</th><th>Email</th><th>End<br>date</th></tr>"
	const row = "<tr><td></td><td><a href=x>o&#39;b@x.example</a>&nbsp;</td><td>\n2027-04-03</td></tr>"
	const want = "t[table 1]:2 o'b@x.example=2027-04-03"
	for content, want := range map[string]string{
		"\ufeff\n<table>" + header + row + "</table>":                                                      want,
		"\xff\xfe" + utf16LE("<html><table>"+header+row+"</table>"):                                        want,
		"<TABLE><TR><TD>Email<TD>End date<TR><TD>o&apos;b@x.example<TD><style>x</style>2027-04-03</TABLE>": want,
		"<table><tr><td><table>" + header + row + "</table></table>":                                       "t[table 2]:2 o'b",
		"<table>" + header + "<tr><td rowspan=2>A<td>a<td>1<tr><td>b<td>2<tr><td colspan=2>B<td>3</table>": ":2 a=1; t[table 1]:3 b=2; t[table 1]:4 =3",
		"<meta charset=windows-1252><table><tr><td>Email<tr><td>zo\xeb</table>":                            "zoë=",
		"<meta charset=utf-8><table><tr><td>Email<tr><td>zo\xeb</table>":                                   "not UTF-8",
		"<table>" + header + row:                                                           "rows may be missing",
		"<table><tr><td colspan=99999999999>":                                              "limit of 1,000 columns",
		strings.Repeat("<table>", 101):                                                     "limit of 100 HTML tables",
		"<!DOCTYPE html><html><body>Sign in":                                               "no table in it",
		`<?xml version="1.0"?><Workbook><Table></Table></Workbook>`:                        "XML Spreadsheet 2003",
		"MIME-Version: 1.0\n\n<html xmlns:x=3D\"urn:schemas-microsoft-com:office:excel\">": ".mht",
		"<Confidential>\nEmail,End date\na,1\n":                                            "t:3 a=1",
	} {
		if got := endDates(content); !strings.Contains(got, want) {
			t.Errorf("%q: %q, want %q", content, got, want)
		}
	}
}

func TestAnEscapeDoesNotCutAnAddress(t *testing.T) {
	for _, content := range []string{
		"<table><tr><td>&nbsp;leo.o&#39;brien@x.example&nbsp;</td></tr></table>",
		"&lt;leo.o&#x27;brien&#64;x.example&gt;", "leo.o&rsquo;brien@x.example", "leo.<wbr>o&amp;#39;brien@x.example",
		"R&D;leo.o&apos;brien@x.example", `\u0027leo.o\u0027brien@x.example\u0027`,
	} {
		if got, warnings, err := read(t, content); got != "leo.o'brien@x.example" || warnings != "" || err != nil {
			t.Errorf("%s: %q, %q, %v", content, got, warnings, err)
		}
	}
}
