package spelling

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// FoldAccents ignores whether an accent is composed or decomposed, which varies with the editor and file system.
func FoldAccents(text string) string {
	for i := range len(text) {
		if text[i] > unicode.MaxASCII {
			return norm.NFC.String(text)
		}
	}
	return text
}

// FoldCase ignores letter case too.
func FoldCase(text string) string { return FoldAccents(strings.ToLower(text)) }

// FoldName ignores, in a person's name, how accents are encoded and the spaces that a server may trim or join.
func FoldName(text string) string { return FoldAccents(strings.Join(strings.Fields(text), " ")) }

// Unquote takes off the typographic quotes around a text, which YAML takes for part of it.
func Unquote(text string) string {
	runes := []rune(text)
	isQuote := func(r rune) bool { return r > unicode.MaxASCII && unicode.Is(unicode.Quotation_Mark, r) }
	if len(runes) < 2 || !isQuote(runes[0]) {
		return text
	}
	inner, last := string(runes[1:len(runes)-1]), runes[len(runes)-1]
	// An apostrophe may be inside, but other quotes mean that these two are no pair.
	quoteInside := strings.ContainsFunc(inner, func(r rune) bool { return r != '’' && isQuote(r) })
	if !unicode.Is(unicode.Quotation_Mark, last) || quoteInside {
		return text
	}
	return inner
}
