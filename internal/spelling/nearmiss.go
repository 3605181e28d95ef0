package spelling

import (
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// maxCompared bounds the names that one name is compared with under one key, which keeps the search linear.
const maxCompared = 32

// Names finds, among the names added so far, those that another is a near miss of. Add the likeliest first.
type Names struct {
	byLook map[string][]string
	byWord map[wordKey][]candidate
}

// wordKey gathers the names that agree in all words but one, and in two outer letters of that one.
// "EU Production Apps" and "EU Prodution Apps" meet under before "eu", after "apps" and the letters p, r.
type wordKey struct {
	before, after string
	letters       outerLetters
}

// outerLetters holds two of these four letters of a word. One slip leaves some such pair as it was.
type outerLetters struct{ first, second, lastButOne, last rune }

// A candidate is a name that may have been meant, with the word in which it may differ.
type candidate struct{ name, word string }

// NewNames returns an empty collection.
func NewNames() *Names {
	return &Names{byLook: map[string][]string{}, byWord: map[wordKey][]candidate{}}
}

// Add makes a name one that others may have meant.
func (n *Names) Add(name string) {
	words := wordsOf(name)
	if look := strings.Join(words, ""); look != "" && len(n.byLook[look]) < maxCompared {
		n.byLook[look] = append(n.byLook[look], name)
	}
	for i, word := range words {
		for _, key := range wordKeys(words, i) {
			if len(n.byWord[key]) < maxCompared {
				n.byWord[key] = append(n.byWord[key], candidate{name, word})
			}
		}
	}
}

// Alike returns the names that differ only in case, spaces, punctuation, accents and look-alike letters.
func (n *Names) Alike(name string) []string { return n.byLook[strings.Join(wordsOf(name), "")] }

// Slips returns the names that differ by a slip in one word.
// Numbers and short words have no slips, since they are what tells "Team 1" from "Team 2", or EU from US.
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
	otherScript := func(r rune) bool { return !unicode.In(r, unicode.Latin, unicode.Cyrillic, unicode.Greek) }
	if len(w) < 4 || slices.ContainsFunc(w, otherScript) {
		return nil
	}
	before := strings.Join(words[:i], "")
	after := strings.Join(words[i+1:], "")
	last := len(w) - 1
	return []wordKey{
		{before, after, outerLetters{first: w[0], second: w[1]}},
		{before, after, outerLetters{first: w[0], last: w[last]}},
		{before, after, outerLetters{lastButOne: w[last-1], last: w[last]}},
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
		// Otherwise it is a slip only if the same letters are in another order.
		slices.Sort(a)
		slices.Sort(b)
		return slices.Equal(a, b)
	}
	return false
}

// The Cyrillic and Greek letters that pass for Latin ones, each above its twin.
var (
	lookAlikes = []rune("АВЕКМНОРСТХУЅІЈаеорсхуѕіјԁһΑΒΕΖΗΙΚΜΝΟΡΤΥΧονιı")
	latinTwins = []rune("ABEKMHOPCTXYSIJaeopcxysijdhABEZHIKMNOPTYXovii")
)

var letterForDigit = map[rune]rune{'0': 'o', '1': 'l'}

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
			r = letterForDigit[r] // "Pr0duction"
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

// asItLooks maps a look-alike to its Latin twin and punctuation to a space, and drops accents and invisible characters.
func asItLooks(r rune) rune {
	if i := slices.Index(lookAlikes, r); i >= 0 {
		return latinTwins[i]
	}
	switch {
	case r >= 0x300 && r <= 0x36f: // combining accents
		return -1
	case unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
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
