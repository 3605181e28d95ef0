//go:build linux

package main

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/spreadsheet"
)

// swollenWorkbook is a staff list with something put many times before a tag of one part.
func swollenWorkbook(b *testing.B, part, before, filling string, times int) []byte {
	plain, err := spreadsheet.Workbook(spreadsheet.Sheet{Name: "Staff", Columns: spreadsheet.Headers("email"), Rows: slices.Values([][]string{{"u00000@example.com"}})})
	must(b, err)
	archive, err := zip.NewReader(bytes.NewReader(plain), int64(len(plain)))
	must(b, err)
	var out bytes.Buffer
	swollen := zip.NewWriter(&out)
	texts, err := swollen.Create("xl/sharedStrings.xml")
	must(b, err)
	fill := func(name string, content []byte) []byte {
		if !strings.HasSuffix(name, part) {
			return content
		}
		return bytes.Replace(content, []byte(before), append(bytes.Repeat([]byte(filling), times), before...), 1)
	}
	_, err = texts.Write(fill("sharedStrings.xml", []byte(`<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"></sst>`)))
	must(b, err)
	for _, file := range archive.File {
		if file.Name == "xl/sharedStrings.xml" {
			continue
		}
		r, err := file.Open()
		must(b, err)
		content, err := io.ReadAll(r)
		must(b, err)
		w, err := swollen.Create(file.Name)
		must(b, err)
		_, err = w.Write(fill(file.Name, content))
		must(b, err)
	}
	must(b, swollen.Close())
	return out.Bytes()
}

// BenchmarkWorkbookLimits reads workbooks at and over the limits, with 1 GiB of memory and a minute. Each must be read or refused.
func BenchmarkWorkbookLimits(b *testing.B) {
	x := newBench(b, 1, 0)
	for _, c := range []struct {
		name, part, before, filling string
		times                       int
	}{
		{"500-MiB-unpacked", "sheet1.xml", "</sheetData>", " ", 500 << 20},
		{"too-many-rows", "sheet1.xml", "</sheetData>", "<row/>", 10_000_000},
		{"most-rows-and-cells", "sheet1.xml", "</sheetData>", "<row>" + strings.Repeat("<c><v>1</v></c>", 21) + "</row>", 199_000},
		{"empty-cells-in-one-row", "sheet1.xml", "</row>", "<c/>", 16_000_000},
		{"runs-in-one-cell", "sheet1.xml", "</is>", "<r/>", 16_000_000},
		{"attributes", "sheet1.xml", ` r="2"`, ` a=""`, 13_000_000},
		{"styles", "styles.xml", "</cellXfs>", "<xf/>", 299_000},
		{"runs-in-shared-texts", "sharedStrings.xml", "</sst>", "<si><r/><r/><r/></si>", 499_000},
	} {
		b.Run(c.name, func(b *testing.B) {
			file := filepath.Join(b.TempDir(), "staff.xlsx")
			must(b, os.WriteFile(file, swollenWorkbook(b, c.part, c.before, c.filling, c.times), 0o600))
			average(b, func() map[string]float64 {
				started := time.Now()
				out, _ := exec.Command("prlimit", "--data="+strconv.Itoa(1<<30), "timeout", "60", "/usr/bin/time", "-f", "%x %M", x.binary, "tidy", "--dir", x.path(""), "--staff", file).CombinedOutput()
				last := strings.Fields(string(out))
				last = last[max(0, len(last)-2):]
				if len(last) != 2 || last[0] != "0" && !bytes.Contains(out, []byte("the limit of")) {
					b.Fatalf("neither read nor refused:\n%.600s", out)
				}
				kibibytes, _ := strconv.ParseFloat(last[1], 64)
				refused, _ := strconv.ParseFloat(last[0], 64)
				return map[string]float64{"s": time.Since(started).Seconds(), "MB": kibibytes * 1024 / 1e6, "refused": refused}
			})
		})
	}
}
