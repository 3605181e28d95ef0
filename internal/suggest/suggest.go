// Package suggest finds what a mistyped word was meant to be.
package suggest

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// Longer text is no typo, and comparing it would be slow.
const maxLength = 100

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
	typed = squash(typed)
	best, bestDistance := "", max(2, len(typed)/3)+1
	for _, choice := range choices {
		for _, name := range []string{choice.Word, choice.Alias} {
			if name == "" {
				continue
			}
			if distance := levenshtein.ComputeDistance(typed, squash(name)); distance < min(bestDistance, len(typed)) {
				best, bestDistance = choice.Word, distance
			}
		}
	}
	if best == "" {
		return fallback
	}
	return fmt.Sprintf("did you mean %q?", best)
}

func squash(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}
