package mining

import "slices"

// pricing is what a reference costs a person who has some profiles already.
type pricing func(has int) int

// withAddOns charges 1, 1, 3, 7 for a person's first four profiles: a base with one add-on has no surcharge.
func withAddOns(has int) int { return 1 + has*(has-1) }

// wholeJobs charges 1, 2, 5, 10, which favours one profile a person.
func wholeJobs(has int) int { return 1 + has*has }

// covered returns the positions in g.Needs that the fits give. The next call overwrites the result.
func (s *search) covered(g *group, fits []*fit) bitset {
	union := s.union[:wordsFor(len(g.Needs))]
	clear(union)
	for _, f := range fits {
		union.add(f.gives)
	}
	s.steps += (1 + len(fits)) * (8 + len(union))
	return union
}

// costWith is what one person of the group would cost with these profiles: extras, references and exceptions.
func (s *search) costWith(g *group, fits []*fit) int {
	cost := len(g.Needs) - s.covered(g, fits).count()
	for i, f := range fits {
		cost += s.price(len(g.Has)+i) + f.exceptions
	}
	return cost
}

// extras is what the group needs beyond the fits.
func (s *search) extras(g *group, fits []*fit) (items []int) {
	covered := s.covered(g, fits)
	for position, item := range g.Needs {
		if !covered.has(position) {
			items = append(items, item)
		}
	}
	s.steps += len(g.Needs)
	return items
}

func allBut(fits []*fit, i int) []*fit {
	if len(fits) == 1 {
		return nil
	}
	return slices.Concat(fits[:i], fits[i+1:])
}

// gain is what a member saves by taking f beside their profiles, in place of one, or in place of all.
// It also returns those that they would keep.
func (s *search) gain(f *fit) (gain int, kept []*fit) {
	g := f.group
	var space [8]*fit // keeps the trial lists off the heap
	alone := append(space[:0], f)
	best := s.costWith(g, alone)
	if len(g.chosen) == 0 {
		return g.cost - best, nil
	}
	besideAll := append(alone, g.chosen...) //nolint:gocritic // each trial reuses the space
	if cost := s.costWith(g, besideAll); cost < best {
		best, kept = cost, g.chosen
	}
	for i := 0; len(g.chosen) > 1 && i < len(g.chosen); i++ {
		inPlaceOfOne := append(alone, g.chosen[:i]...) //nolint:gocritic // each trial reuses the space
		inPlaceOfOne = append(inPlaceOfOne, g.chosen[i+1:]...)
		if cost := s.costWith(g, inPlaceOfOne); cost < best {
			best, kept = cost, allBut(g.chosen, i)
		}
	}
	return g.cost - best, kept
}

// complete adds the option that saves most, for as long as one saves anything.
func (s *search) complete(g *group, fits []*fit, except *profile) []*fit {
	for {
		covered := s.covered(g, fits)
		var best *fit
		most := s.price(len(g.Has) + len(fits)) // an option must save more than its reference costs
		for _, f := range g.options {
			saves := f.gives.countOutside(covered) - f.exceptions
			if saves > most && f.profile != except {
				best, most = f, saves
			}
		}
		s.steps += len(g.options) * (4 + len(covered))
		if best == nil {
			return fits
		}
		fits = append(slices.Clip(fits), best)
	}
}

// cheapestChoice looks for the profiles that cost the group least, never taking except, which may be nil.
// It tries adding to the present choice, starting from nothing, and swapping one profile at a time.
func (s *search) cheapestChoice(g *group, except *profile) (best []*fit, cost int) {
	unavailable := func(f *fit) bool { return !f.profile.onOffer || f.profile == except }
	best = slices.DeleteFunc(slices.Clone(g.chosen), unavailable)
	cost = s.costWith(g, best)
	try := func(start []*fit) (improved bool) {
		fits := s.complete(g, start, except)
		c := s.costWith(g, fits)
		if c >= cost {
			return false
		}
		best, cost = fits, c
		return true
	}
	if len(best) > 0 {
		try(best)
	}
	try(nil)
	for i := 0; len(best) > 1 && i < len(best); i++ {
		if try(allBut(best, i)) {
			i = -1 // start over with the better choice
		}
	}
	s.steps += 150
	return best, cost
}

// choose gives the group its cheapest choice. If that is a change, its old and new profiles are queued for review.
func (s *search) choose(g *group) {
	chosen, cost := s.cheapestChoice(g, nil)
	if !slices.Equal(chosen, g.chosen) {
		for _, f := range slices.Concat(g.chosen, chosen) {
			s.queueForReview(f.profile)
		}
	}
	s.undo = append(s.undo, choice{g, g.chosen, g.cost})
	s.cost += (cost - g.cost) * len(g.people)
	g.chosen, g.cost = chosen, cost
}
