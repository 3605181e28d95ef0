// Package address checks, compares and matches email addresses.
//
// Start at Key, which says when two addresses are the same, and at Valid. Matches and Set match patterns such as
// *@example.com.
package address

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/scim-sync/scim-sync/internal/spelling"
)

const maxLength = 254

// addressPattern matches an address, leaving out the quoted and bracketed forms that no one signs in with.
const addressPattern = `[\p{L}\p{M}\p{N}.!#$%&'*+/=?^_{|}~-]+@` + domainPattern

const (
	labelPattern  = `[\p{L}\p{N}](?:[\p{L}\p{M}\p{N}-]*[\p{L}\p{M}\p{N}])?`
	domainPattern = labelPattern + `(?:\.` + labelPattern + `)+`
)

var (
	// The patterns with all of Unicode take milliseconds to compile, and most runs never need them.
	wholeAddress = sync.OnceValue(func() *regexp.Regexp { return compileWhole(addressPattern) })
	wholeDomain  = sync.OnceValue(func() *regexp.Regexp { return compileWhole(`(?:\*\.)?` + domainPattern) })

	toASCII      = strings.NewReplacer(`\p{L}`, "A-Za-z", `\p{M}`, "", `\p{N}`, "0-9")
	asciiAddress = compileWhole(toASCII.Replace(addressPattern))
)

func compileWhole(pattern string) *regexp.Regexp { return regexp.MustCompile(`^` + pattern + `$`) }

// Valid reports whether text is one plain address that hides no character.
func Valid(text string) bool { return WellFormed(text) && undisguised(text) == text }

// WellFormed is Valid for an account that may exist already, whatever its address hides.
func WellFormed(text string) bool {
	return len(text) <= maxLength && (asciiAddress.MatchString(text) || wholeAddress().MatchString(text)) &&
		!strings.HasPrefix(text, ".") && !strings.Contains(text, "..") && !strings.Contains(text, ".@")
}

// ValidDomain reports whether text is a domain, or "*." and a domain.
func ValidDomain(text string) bool { return wholeDomain().MatchString(text) }

// Key returns the identity of an address, which ignores case and how accents are encoded.
func Key(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	// Plain folding would turn a dotted capital I and the Kelvin sign into the i and the k of someone else's address.
	parts := strings.Split(strings.ReplaceAll(text, dottedI, "i"+dotAbove), kelvin)
	for i, part := range parts {
		parts[i] = spelling.FoldCase(part)
	}
	return strings.Join(parts, kelvin)
}

// Compare gives the one order in which addresses are listed.
func Compare(a, b string) int { return strings.Compare(Key(a), Key(b)) }

// Unique keeps the first spelling of each address.
func Unique(addresses []string) []string {
	seen := make(map[string]bool, len(addresses))
	return slices.DeleteFunc(slices.Clone(addresses), func(text string) bool {
		repeated := seen[Key(text)]
		seen[Key(text)] = true
		return repeated
	})
}

// AsMeant undoes what word processors and mail programs do to an address or a pattern:
// curly quotes, dashes, wide letters, invisible characters, a mailto: or a full stop.
func AsMeant(text string) string {
	if isPlain(text) {
		return text
	}
	meant := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Pd, r) || r == '−':
			return '-'
		case r == '’' || r == '‘':
			return '\''
		}
		return r
	}, undisguised(text))
	meant = strings.TrimFunc(meant, func(r rune) bool {
		return r != '\'' && (unicode.IsSpace(r) || unicode.Is(unicode.Quotation_Mark, r) || r == '`')
	})
	// A domain cannot end in an apostrophe, so then the one at the start is a quote too.
	if inner, quoted := strings.CutSuffix(meant, "'"); quoted {
		meant = strings.TrimPrefix(inner, "'")
	}
	return strings.TrimSuffix(strings.TrimPrefix(meant, "mailto:"), ".")
}

// isPlain reports whether AsMeant has nothing to undo.
func isPlain(text string) bool {
	suspect := func(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune("\"'`:", r) }
	return !strings.HasSuffix(text, ".") && !strings.ContainsFunc(text, suspect)
}

// CheckGlob refuses a pattern that is malformed or could match no address.
func CheckGlob(glob string) error {
	if _, err := path.Match(globText(glob), ""); err != nil {
		return fmt.Errorf("%q is not a valid pattern", glob)
	}
	if strings.ContainsAny(glob, " \t,;<>") || strings.HasPrefix(glob, "@") ||
		!strings.ContainsAny(glob, "*?[") && !Valid(glob) {
		return fmt.Errorf("%q can match no address", glob)
	}
	return nil
}

// Matches reports whether any of the globs matches an address, ignoring case. For a long list, use a Set.
func Matches(globs []string, text string) bool {
	if len(globs) == 0 {
		return false
	}
	text = globText(text)
	return slices.ContainsFunc(globs, func(glob string) bool {
		matched, err := path.Match(globText(glob), text)
		return err == nil && matched
	})
}

// globText hides slashes, at which path.Match would end a star.
func globText(text string) string { return strings.ReplaceAll(Key(text), "/", "\x00") }

// SamePerson takes maya+admin@example.com for a second account of maya@example.com.
func SamePerson(a, b string) bool {
	mailbox := func(userName string) string {
		local, domain, _ := strings.Cut(Key(userName), "@")
		local, _, _ = strings.Cut(local, "+")
		return local + "@" + domain
	}
	return mailbox(a) == mailbox(b)
}
