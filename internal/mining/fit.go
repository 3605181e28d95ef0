package mining

import "slices"

// A fit is what one profile would do for one group.
type fit struct {
	profile    *profile
	group      *group
	gives      bitset // the positions in the group's Needs that the profile covers
	exceptions int    // how many of the profile's items the group lacks
}

func (f *fit) taken() bool { return slices.Contains(f.group.chosen, f) }

// rank is higher for the profile that says more about a person: that of their job, then the one that gives more.
func (f *fit) rank() int {
	if f.profile.isOfJob(f.group.Job) {
		return f.gives.count() + len(f.group.Needs)
	}
	return f.gives.count()
}

// newProfile works out whom the items fit, without putting them on offer.
func (s *search) newProfile(items []int, job string) *profile {
	p := &profile{items: items, job: job}
	p.fits = s.possibleFits(p)
	s.fillGives(p)
	// A fit is of use only if it gives more than its reference and its exceptions cost.
	p.fits = slices.DeleteFunc(p.fits, func(f fit) bool { return f.gives.count() <= 1+f.exceptions })
	return p
}

// possibleFits returns a fit for each group that lacks few enough of the profile's items, in the order of the groups.
func (s *search) possibleFits(p *profile) (fits []fit) {
	allowed := maxExceptions(len(p.items))
	lacking := newCounters(allowed)
	for batch := range wordsFor(len(s.groups)) {
		for left := s.countLacking(p.items, batch, lacking); left != 0; left = withoutLowest(left) {
			i := lowest(left)
			if exceptions := lacking.value(i); exceptions <= allowed {
				fits = append(fits, fit{profile: p, group: s.groups[batch*wordSize+i], exceptions: exceptions})
			}
		}
	}
	return fits
}

// countLacking counts how many of the items each group of a batch lacks. A batch is 64 groups, one bit each.
// It returns those still in the running: they lack nothing sensitive, and their counter did not overflow.
func (s *search) countLacking(items []int, batch int, lacking counters) (candidates uint64) {
	clear(lacking)
	unused := max(0, (batch+1)*wordSize-len(s.groups)) // the last batch may not be full
	candidates = ^uint64(0) >> unused
	for _, item := range items {
		lackIt := candidates &^ s.holders[item][batch]
		if isSensitive(s.company.Sensitive, item) {
			candidates &^= lackIt
		} else {
			candidates &^= lacking.increment(lackIt)
		}
		s.steps += 5
		if candidates == 0 {
			break
		}
	}
	return candidates
}

// fillGives works out which needs each of the profile's fits covers.
func (s *search) fillGives(p *profile) {
	words := 0
	for i := range p.fits {
		words += wordsFor(len(p.fits[i].group.Needs))
	}
	space := make(bitset, words) // one allocation for all the fits
	for _, item := range p.items {
		s.inProfile[item] = 1
	}
	for i := range p.fits {
		f := &p.fits[i]
		n := wordsFor(len(f.group.Needs))
		f.gives, space = space[:n], space[n:]
		for position, item := range f.group.Needs {
			f.gives.setIf(position, s.inProfile[item])
		}
		s.steps += 100 + len(f.group.Needs)
	}
	for _, item := range p.items {
		s.inProfile[item] = 0
	}
}
