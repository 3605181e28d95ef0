package spelling

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Longer text is no typo, and comparing it would be slow.
const maxLength = 100

// A word further away than this may be a different word, so the general advice is given too.
const typoDistance = 2

// Choice is a valid word, and another name that people know it by.
type Choice struct {
	Word  string
	Alias string
}

// Words makes choices of words that have no other name.
func Words(words []string) []Choice {
	choices := make([]Choice, len(words))
	for i, word := range words {
		choices[i].Word = word
	}
	return choices
}

// Hint asks whether the nearest choice was meant, or returns fallback when none is near.
func Hint(typed string, choices []Choice, fallback string) string {
	if len(typed) > maxLength {
		return fallback
	}
	typed = lettersAndDigits(typed)
	length := utf8.RuneCountInString(typed)
	best := ""
	// A choice must be nearer than this: a third of the letters may differ, or two, but never all.
	bestDistance := min(max(typoDistance, length/3)+1, length)
	for _, choice := range choices {
		for _, name := range []string{choice.Word, choice.Alias} {
			if name == "" || len(name) > 2*maxLength {
				continue
			}
			if distance := levenshtein.ComputeDistance(typed, lettersAndDigits(name)); distance < bestDistance {
				best, bestDistance = choice.Word, distance
			}
		}
	}
	switch {
	case best == "":
		return fallback
	case bestDistance > typoDistance:
		return fmt.Sprintf("did you mean %q? Otherwise: %s", best, fallback)
	}
	return fmt.Sprintf("did you mean %q?", best)
}

// IsTypo reports whether two texts differ by a letter or two at most, apart from case and punctuation.
func IsTypo(typed, meant string) bool {
	return max(len(typed), len(meant)) <= maxLength &&
		levenshtein.ComputeDistance(lettersAndDigits(typed), lettersAndDigits(meant)) <= typoDistance
}

// lettersAndDigits turns "View PII!" into "viewpii".
func lettersAndDigits(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(text))
}
