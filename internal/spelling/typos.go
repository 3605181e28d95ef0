package spelling

import "math/bits"

// Typos is IsTypo against each of a long list.
type Typos struct {
	texts      []string
	oddLetters []letterSet // for each text
}

// NewTypos prepares a list.
func NewTypos(texts []string) Typos {
	t := Typos{texts, make([]letterSet, len(texts))}
	for i, text := range texts {
		t.oddLetters[i] = oddLettersOf(text)
	}
	return t
}

// Of returns the texts of the list that are a typo away from meant.
func (t Typos) Of(meant string) []string {
	if len(t.texts) == 0 {
		return nil
	}
	var found []string
	own := oddLettersOf(meant)
	for i, other := range t.oddLetters {
		// One edit changes at most two odd letters, which rules out most texts before the slow comparison.
		if own.differences(other) <= 2*typoDistance && IsTypo(t.texts[i], meant) {
			found = append(found, t.texts[i])
		}
	}
	return found
}

// A letterSet has one bit for each letter or digit.
type letterSet uint64

// differences counts the letters that are in only one of the two sets.
func (s letterSet) differences(other letterSet) int { return bits.OnesCount64(uint64(s ^ other)) }

// oddLettersOf returns the letters that come an odd number of times: for "hello", h, e and o.
func oddLettersOf(text string) letterSet {
	var odd letterSet
	for _, r := range lettersAndDigits(text) {
		odd ^= 1 << (r % 39) // 39 gives each of a to z and 0 to 9 a bit of its own
	}
	return odd
}
