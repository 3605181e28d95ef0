package table

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const sampleBytes = 256 << 10

// Excel's own way to name the delimiter.
var sepLine = regexp.MustCompile(`(?i)^"?sep=([^"\n\x00\x{fffd}])"?[,;\t ]*\n`)

func readDelimited(name string, data []byte, w headerFinder) ([]sheet, error) {
	// A legacy code page matters only if it reaches into a wanted cell.
	text, _, err := fileio.Decode(name, data)
	if text == "" && err != nil {
		return nil, err
	}
	if isMarkup(text) {
		return readHTML(name, text)
	}
	if err != nil {
		text = legacySpaces(text)
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimSuffix(text, "\x1a"))
	var delimiter rune
	if match := sepLine.FindStringSubmatch(text); match != nil {
		delimiter, _ = utf8.DecodeRuneInString(match[1])
		text = text[len(match[0])-1:] // the line end stays, for the line numbers
	} else {
		delimiter = w.chooseDelimiter(text[:min(len(text), sampleBytes)])
	}
	s, err := split(name, text, delimiter)
	s.notUTF8 = !utf8.ValidString(text)
	return []sheet{s}, err
}

// legacySpaces spares a file whose only fault is a no-break space, which is one byte in every Windows code page.
func legacySpaces(text string) string {
	if plain := strings.ReplaceAll(text, "\xa0", " "); isASCII(plain) {
		return plain
	}
	return text
}

// chooseDelimiter takes the one that gives the best header.
func (w headerFinder) chooseDelimiter(sample string) rune {
	chosen, best := ',', w.asHeader(record{}, -1)
	for _, delimiter := range ",;\t|" {
		s, _ := split("", sample, delimiter) // the rows before a fault are enough
		if h := w.findHeader(s); h.beats(best) {
			chosen, best = delimiter, h
		}
	}
	return chosen
}

func newCSVReader(text string, delimiter rune, lazy bool) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = delimiter
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = lazy
	reader.TrimLeadingSpace = !unicode.IsSpace(delimiter)
	return reader
}

func split(name, text string, delimiter rune) (sheet, error) {
	s := sheet{place: name, delimited: true}
	if strings.Count(text, string(delimiter)) > maxCells { // before one endless row is read into memory
		return s, overLimit(diag.Pos{File: name}, maxCells, "cells")
	}
	var used budget
	for reader := newCSVReader(text, delimiter, true); ; {
		start := reader.InputOffset()
		texts, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return s, nil
		}
		if err != nil {
			return s, diag.Problem{
				Pos:     diag.Pos{File: name},
				Message: "this is not CSV: " + err.Error(), Hint: `save the file as "CSV UTF-8"`,
			}
		}
		line, _ := reader.FieldPos(0)
		// A stray quote is harmless within a line. Across lines it would swallow rows.
		if slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, "\n") }) {
			if _, err := newCSVReader(text[start:reader.InputOffset()], delimiter, false).Read(); err != nil {
				return s, diag.Problem{
					Pos:     diag.Pos{File: name, Line: line},
					Message: "a double quote in this row is not closed where its cell ends",
					Hint:    "close the quote, or remove it",
				}
			}
		}
		if err := used.add(&s, line, texts); err != nil {
			return s, err
		}
	}
}
