package address

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const (
	dottedI  = "\u0130"
	dotAbove = "\u0307"
	kelvin   = "\u212a"
)

var withoutDots = strings.NewReplacer(dottedI, "I", "I"+dotAbove, "I", "i"+dotAbove, "i", "j"+dotAbove, "j")

// undisguised drops the characters that show as nothing, and writes in ASCII those that only stand in for it.
func undisguised(text string) string {
	if isASCII(text) {
		return text
	}
	var plain strings.Builder
	for _, r := range text {
		compatible := norm.NFKC.String(string(r))
		switch {
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
			// Invisible, so dropped.
		case isASCII(compatible):
			plain.WriteString(compatible)
		case r == 'ʼ':
			plain.WriteByte('\'')
		default:
			plain.WriteRune(r)
		}
	}
	return withoutDots.Replace(plain.String())
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}
