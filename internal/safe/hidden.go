package safe

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	nonJoiner    = 0x200c
	joiner       = 0x200d
	textStyle    = 0xfe0e
	emojiStyle   = 0xfe0f
	keycap       = 0x20e3
	brailleBlank = 0x2800
)

// joiningScripts need a joiner or a non-joiner to spell ordinary words.
var joiningScripts = []*unicode.RangeTable{
	unicode.Arabic, unicode.Syriac, unicode.Devanagari, unicode.Bengali, unicode.Gurmukhi, unicode.Gujarati,
	unicode.Oriya, unicode.Tamil, unicode.Telugu, unicode.Kannada, unicode.Malayalam,
	unicode.Sinhala, unicode.Myanmar, unicode.Khmer,
}

// isHidden reports whether a character acts on a terminal, shows as nothing or passes for a plain space.
func isHidden(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' || r == 0x7f
	}
	return r == brailleBlank || unicode.In(r, unicode.Cc, unicode.Cf, unicode.Z,
		unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point, unicode.Noncharacter_Code_Point)
}

// spellOut escapes what a reader would miss.
func spellOut(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return s
	}
	runes := []rune(s)
	strays := strayLetters(runes)
	var out strings.Builder
	for i, r := range runes {
		if strays[i] || isHidden(r) && !shapesNeighbours(runes, i) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// shapesNeighbours reports whether a hidden character is a working part of an emoji or a word.
func shapesNeighbours(runes []rune, i int) bool {
	if i == 0 {
		return false
	}
	before, after := runes[i-1], ' '
	if i+1 < len(runes) {
		after = runes[i+1]
	}
	switch r := runes[i]; r {
	case textStyle, emojiStyle:
		return isPicture(before) || after == keycap
	case joiner, nonJoiner:
		inWord := !isHidden(before) && unicode.In(before, joiningScripts...) && unicode.In(after, joiningScripts...)
		inEmoji := r == joiner && (isPicture(before) || before == emojiStyle) && isPicture(after)
		return inWord || inEmoji
	}
	return false
}

func isPicture(r rune) bool {
	return r >= utf8.RuneSelf && r != brailleBlank && unicode.Is(unicode.S, r)
}

// strayLetters marks the Cyrillic and Greek letters of words that are mostly Latin, where they pass for Latin ones.
func strayLetters(runes []rune) map[int]bool {
	strays := map[int]bool{}
	var foreign []int
	latin := 0
	for i, r := range append(slices.Clip(runes), ' ') { // the space ends the last word
		switch {
		case unicode.Is(unicode.Latin, r):
			latin++
		case unicode.In(r, unicode.Cyrillic, unicode.Greek):
			foreign = append(foreign, i)
		default:
			if latin > len(foreign) {
				for _, at := range foreign {
					strays[at] = true
				}
			}
			foreign, latin = foreign[:0], 0
		}
	}
	return strays
}
