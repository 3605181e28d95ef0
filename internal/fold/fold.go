// Package fold spells text so that what people take for the same compares equal.
package fold

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Accents ignores whether an accent is composed or decomposed, which varies with the editor and file system.
func Accents(text string) string { return norm.NFC.String(text) }

// Case ignores letter case too.
func Case(text string) string { return Accents(strings.ToLower(text)) }
