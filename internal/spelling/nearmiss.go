package spelling

import (
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// maxRivals bounds the names that one name is compared with under one key, which keeps the search linear.
const maxRivals = 32

// Names finds, among the names added so far, those that another is a near miss of. Add the likeliest first.
type Names struct {
	byLook map[string][]string
	byWord map[wordKey][]rival
}

// wordKey gathers the names that agree in all words but one, and in two outer letters of that one.
type wordKey struct {
	before, after string
	edges         [4]rune
}

type rival struct{ name, word string }

// NewNames returns an empty collection.
func NewNames() *Names {
	return &Names{byLook: map[string][]string{}, byWord: map[wordKey][]rival{}}
}

// Add makes a name one that others may have meant.
func (n *Names) Add(name string) {
	words := wordsOf(name)
	if look := strings.Join(words, ""); look != "" && len(n.byLook[look]) < maxRivals {
		n.byLook[look] = append(n.byLook[look], name)
	}
	for i, word := range words {
		for _, key := range wordKeys(words, i) {
			if len(n.byWord[key]) < maxRivals {
				n.byWord[key] = append(n.byWord[key], rival{name, word})
			}
		}
	}
}

// Alike returns the names that differ only in case, spaces, punctuation, accents and look-alike letters.
func (n *Names) Alike(name string) []string { return n.byLook[strings.Join(wordsOf(name), "")] }

// Slips returns the names that differ by a slip in one word. Numbers and short words tell siblings apart, so they have no slips.
func (n *Names) Slips(name string) []string {
	var meant []string
	words := wordsOf(name)
	for i, word := range words {
		for _, key := range wordKeys(words, i) {
			for _, other := range n.byWord[key] {
				if isSlip(word, other.word) && !slices.Contains(meant, other.name) {
					meant = append(meant, other.name)
				}
			}
		}
	}
	return meant
}

func wordKeys(words []string, i int) []wordKey {
	w := []rune(words[i])
	if len(w) < 4 || slices.ContainsFunc(w, func(r rune) bool { return !unicode.In(r, unicode.Latin, unicode.Cyrillic, unicode.Greek) }) {
		return nil
	}
	before, after, last := strings.Join(words[:i], ""), strings.Join(words[i+1:], ""), len(w)-1
	return []wordKey{
		{before, after, [4]rune{w[0], w[1], 0, 0}},
		{before, after, [4]rune{w[0], 0, 0, w[last]}},
		{before, after, [4]rune{0, 0, w[last-1], w[last]}},
	}
}

// isSlip allows more in a longer word: East and West, or Editor and Auditor, are two letters apart too.
func isSlip(typed, meant string) bool {
	a, b := []rune(typed), []rune(meant)
	shorter, longer := min(len(a), len(b)), max(len(a), len(b))
	if longer-shorter > typoDistance {
		return false
	}
	switch levenshtein.ComputeDistance(typed, meant) {
	case 1:
		return longer >= 5
	case typoDistance:
		if shorter >= 8 && longer >= 9 && a[0] == b[0] {
			return true
		}
		slices.Sort(a)
		slices.Sort(b)
		return slices.Equal(a, b)
	}
	return false
}

// The Cyrillic and Greek letters that pass for Latin ones.
var lookAlikes, latinTwins = []rune("АВЕКМНОРСТХУЅІЈаеорсхуѕіјԁһΑΒΕΖΗΙΚΜΝΟΡΤΥΧονιı"), []rune("ABEKMHOPCTXYSIJaeopcxysijdhABEZHIKMNOPTYXovii")

// wordsOf splits a name as it looks, at punctuation, numbers and inner capitals, into lower-case words.
func wordsOf(name string) []string {
	if len(name) > 2*maxLength {
		return nil
	}
	runes := []rune(strings.Map(asItLooks, norm.NFKD.String(name)))
	var spaced strings.Builder
	before := ' '
	for i, r := range runes {
		after := ' '
		if i+1 < len(runes) {
			after = runes[i+1]
		}
		switch {
		case (r == '0' || r == '1') && unicode.IsLetter(before) && unicode.IsLower(after):
			r = rune("ol"[r-'0'])
		case r == ' ' && unicode.IsDigit(before) && unicode.IsDigit(after):
			r = '.' // 1.1 is not 11
		}
		if unicode.IsLetter(r) != unicode.IsLetter(before) || unicode.IsLower(before) && unicode.IsUpper(r) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		before = r
	}
	return strings.Fields(spaced.String())
}

func asItLooks(r rune) rune {
	if i := slices.Index(lookAlikes, r); i >= 0 {
		return latinTwins[i]
	}
	switch {
	case r >= 0x300 && r <= 0x36f, unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
		return -1
	case r == '+' || r == '#' || unicode.In(r, unicode.L, unicode.M, unicode.N, unicode.So, unicode.Sc):
		return r
	}
	return ' '
}

// Oddities counts the spare spaces and the characters outside ASCII in a name.
func Oddities(name string) int {
	count := len(name) - len(strings.Join(strings.Fields(name), " "))
	for _, r := range name {
		if r > unicode.MaxASCII {
			count++
		}
	}
	return count
}
