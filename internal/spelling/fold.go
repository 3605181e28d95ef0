package spelling

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// FoldAccents ignores whether an accent is composed or decomposed, which varies with the editor and file system.
func FoldAccents(text string) string { return norm.NFC.String(text) }

// FoldCase ignores letter case too.
func FoldCase(text string) string { return FoldAccents(strings.ToLower(text)) }
