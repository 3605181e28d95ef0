package mining

import (
	"math/bits"
	"slices"
)

// A fit is what one profile would do for one group.
type fit struct {
	profile    *profile
	group      *group
	gives      bitset // by position in the group's Needs, so its length does not grow with the company
	exceptions int
}

func (f *fit) taken() bool { return slices.Contains(f.group.chosen, f) }

// newProfile works out whom the items fit, without putting them on offer.
func (s *search) newProfile(items []int, job string) *profile {
	p := &profile{items: items, job: job}
	lacks := make([]uint64, bits.Len(uint(maxExceptions(len(items)))))
	words := 0
	for word := range wordsFor(len(s.groups)) {
		for able := s.able(items, word, lacks); able != 0; able &= able - 1 {
			bit := bits.TrailingZeros64(able)
			f := fit{profile: p, group: s.groups[word*64+bit]}
			for place, digits := range lacks {
				f.exceptions += int(digits>>bit&1) << place
			}
			if f.exceptions <= maxExceptions(len(items)) {
				p.fits = append(p.fits, f)
				words += wordsFor(len(f.group.Needs))
			}
		}
	}
	for _, item := range items {
		s.marked[item] = 1
	}
	space := make(bitset, words)
	for i := range p.fits {
		f := &p.fits[i]
		n := wordsFor(len(f.group.Needs))
		f.gives, space = space[:n], space[n:]
		for position, item := range f.group.Needs {
			f.gives[position>>6] |= uint64(s.marked[item]) << (position & 63)
		}
		s.steps += 100 + len(f.group.Needs)
	}
	for _, item := range items {
		s.marked[item] = 0
	}
	p.fits = slices.DeleteFunc(p.fits, func(f fit) bool { return f.gives.count() <= 1+f.exceptions })
	return p
}

// able counts the items that each of 64 groups lacks, with one word of lacks for each binary digit.
// It returns the groups whose count did not overflow and that lack nothing sensitive.
func (s *search) able(items []int, word int, lacks []uint64) uint64 {
	clear(lacks)
	able := ^uint64(0) >> max(0, (word+1)*64-len(s.groups))
	for _, item := range items {
		carry := able &^ s.holders[item][word]
		if !isSensitive(s.company.Sensitive, item) {
			for place := range lacks {
				lacks[place], carry = lacks[place]^carry, lacks[place]&carry
			}
		}
		s.steps += 5
		if able &^= carry; able == 0 {
			break
		}
	}
	return able
}
