package spelling

import "math/bits"

// Typos is IsTypo against each of a long list.
type Typos struct {
	texts    []string
	parities []uint64
}

// NewTypos prepares a list.
func NewTypos(texts []string) Typos {
	t := Typos{texts, make([]uint64, len(texts))}
	for i, text := range texts {
		t.parities[i] = parity(text)
	}
	return t
}

// Of returns the texts of the list that are a typo away from meant.
func (t Typos) Of(meant string) []string {
	if len(t.texts) == 0 {
		return nil
	}
	var found []string
	own := parity(meant)
	for i, other := range t.parities {
		if bits.OnesCount64(own^other) <= 2*typoDistance && IsTypo(t.texts[i], meant) {
			found = append(found, t.texts[i])
		}
	}
	return found
}

// parity has a bit for each letter that comes an odd number of times. One edit changes at most two.
func parity(text string) uint64 {
	var odd uint64
	for _, r := range squash(text) {
		odd ^= 1 << (r % 39) // a modulus that keeps all letters and digits apart
	}
	return odd
}
