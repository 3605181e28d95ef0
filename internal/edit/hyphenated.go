package edit

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var (
	accentMark     = regexp.MustCompile(`\pM`)
	notLetterDigit = regexp.MustCompile(`[^\pL\pN]+`)
)

// Hyphenated writes text as the name of a profile: "Café Manager" becomes "cafe-manager".
func Hyphenated(text string) string {
	text = norm.NFD.String(strings.ToLower(text))
	text = accentMark.ReplaceAllString(text, "")
	text = notLetterDigit.ReplaceAllString(text, "-")
	return strings.Trim(norm.NFC.String(text), "-")
}
