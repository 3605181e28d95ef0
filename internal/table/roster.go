package table

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const maxWarnings = 10

var (
	// The Security Event report holds JSON, whose escapes would run into the address after them.
	jsonEscape = regexp.MustCompile(`\\u00(?:3[cCeE]|22)`)
	// An entity of HTML or XML, which an export may have escaped more than once.
	entity = regexp.MustCompile(`&(?:amp;)*#?\w+;`)
	// Word processors curl the apostrophe of O'Brien.
	curlyApostrophe = regexp.MustCompile(`(\pL)’(\pL)`)
)

// ReadRoster returns each spelling of each address of a file once, in the order found. Sheets, columns,
// delimiters and title rows do not matter, since it looks at words alone.
func ReadRoster(path string) (addresses []string, warnings diag.List, err error) {
	data, err := fileio.ReadFile(path, maxTableMiB)
	if err != nil {
		return nil, nil, err
	}
	r := roster{seen: map[string]bool{}}
	if err := r.read(path, data); err != nil {
		return nil, nil, err
	}
	if len(r.addresses) == 0 {
		return nil, r.warnings, diag.Problem{
			Pos:     diag.Pos{File: path},
			Message: "there is no email address in this roster",
			Hint:    "give a CSV file, a workbook or a list with one address per line",
		}
	}
	return r.addresses, r.warnings, nil
}

type roster struct {
	seen      map[string]bool
	addresses []string
	warnings  diag.List
}

func (r *roster) read(path string, data []byte) error {
	sheets, isWorkbook, err := readIfWorkbook(path, data)
	if err != nil {
		return err
	}
	if !isWorkbook {
		// A legacy code page matters only if it reaches into an address.
		text, _, err := fileio.Decode(path, data)
		if text == "" && err != nil {
			return err
		}
		return r.scan(text, func(text string, offset int) diag.Pos { return fileio.PosAt(path, text, offset) })
	}
	for _, s := range sheets {
		for _, row := range s.records {
			for index, text := range row.texts {
				if text == unsavedFormula && !r.seen[text] {
					r.seen[text] = true
					r.warnings = append(r.warnings, unsavedProblem(s.cell(row, index)))
				}
				if err := r.scan(text, func(string, int) diag.Pos { return s.cell(row, index).Pos }); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r *roster) scan(text string, posAt func(text string, offset int) diag.Pos) error {
	if !strings.ContainsAny(text, "@&") {
		return nil
	}
	text = unescape(text)

	for offset := 0; ; {
		at := strings.IndexByte(text[offset:], '@')
		if at < 0 {
			return nil
		}
		start, end := wordAround(text, offset+at)
		offset = end
		word := strings.TrimRight(strings.TrimLeft(strings.TrimFunc(text[start:end], isFormat), "'.*"), "'.*!-_")
		if r.seen[word] {
			continue
		}
		r.seen[word] = true
		switch {
		case !utf8.ValidString(word):
			return diag.Problem{
				Pos: posAt(text, start),
				Message: fmt.Sprintf(
					"the address %.300q is not UTF-8, and the file does not say which code page it uses", word),
				Hint: `save the file as "CSV UTF-8"`,
			}
		case address.Valid(word):
			r.addresses = append(r.addresses, word)
		case len(r.warnings) < maxWarnings && !strings.HasPrefix(word, "@"):
			r.warnings = append(r.warnings, diag.Problem{
				Pos:     posAt(text, start),
				Message: fmt.Sprintf("%+.300q is not an address, and is left out", word),
				Hint:    "correct it if it is meant as one",
			})
		}
	}
}

// unescape undoes the spellings that would cut an address short, as o&#39;brien@ to brien@.
func unescape(text string) string {
	text = entity.ReplaceAllStringFunc(text, func(escaped string) string {
		for strings.HasPrefix(escaped, "&amp;") {
			escaped = "&" + escaped[len("&amp;"):]
		}
		return html.UnescapeString(escaped)
	})
	text = strings.NewReplacer(`\u0027`, "'", `\u0026`, "&", `\u002B`, "+", `\u002b`, "+", "<wbr>", "").Replace(text)
	text = jsonEscape.ReplaceAllString(text, "      ")
	return curlyApostrophe.ReplaceAllString(text, "$1'$2")
}

func wordAround(text string, at int) (start, end int) {
	for start = at; start > 0; {
		r, size := utf8.DecodeLastRuneInString(text[:start])
		if !inWord(r, size, text[start-1]) {
			break
		}
		start -= size
	}
	for end = at; end < len(text); {
		r, size := utf8.DecodeRuneInString(text[end:])
		if !inWord(r, size, text[end]) {
			break
		}
		end += size
	}
	return start, end
}

// isFormat matches invisible characters, which must not cut an address down to someone else's.
func isFormat(r rune) bool { return unicode.Is(unicode.Cf, r) }

// inWord leaves out | / = ? ~ ^ and braces, which are legal in an address but far likelier to be delimiters.
func inWord(r rune, size int, rawByte byte) bool {
	if r == utf8.RuneError && size == 1 {
		return rawByte >= 0xc0 // a letter in the Western code pages; below are quotes and spaces
	}
	return unicode.In(r, unicode.L, unicode.M, unicode.N) || isFormat(r) || strings.ContainsRune("@.!#$%&'*+_-", r)
}
