package mining

import "slices"

// pricing is what a reference costs a person who has some profiles already.
type pricing func(has int) int

// withAddOns charges 1, 1, 3, 7, and wholeJobs 1, 2, 5, 10.
func withAddOns(has int) int { return 1 + has*(has-1) }
func wholeJobs(has int) int  { return 1 + has*has }

// covered is the needs that the fits give. It is valid until the next call.
func (s *search) covered(g *group, fits []*fit) bitset {
	union := s.union[:wordsFor(len(g.Needs))]
	clear(union)
	for _, f := range fits {
		union.add(f.gives)
	}
	s.steps += (1 + len(fits)) * (8 + len(union))
	return union
}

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
	var space [8]*fit
	best := s.costWith(g, append(space[:0], f))
	if len(g.chosen) == 0 {
		return g.cost - best, nil
	}
	if cost := s.costWith(g, append(append(space[:0], f), g.chosen...)); cost < best {
		best, kept = cost, g.chosen
	}
	for i := 0; len(g.chosen) > 1 && i < len(g.chosen); i++ {
		if cost := s.costWith(g, append(append(append(space[:0], f), g.chosen[:i]...), g.chosen[i+1:]...)); cost < best {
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
		most := s.price(len(g.Has) + len(fits))
		for _, f := range g.options {
			if saves := f.gives.countOutside(covered) - f.exceptions; saves > most && f.profile != except {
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

// best is the cheapest choice found without the excepted profile: afresh, or by changing one profile at a time.
func (s *search) best(g *group, except *profile) (best []*fit, cost int) {
	best = slices.DeleteFunc(slices.Clone(g.chosen), func(f *fit) bool { return !f.profile.inPlay || f.profile == except })
	cost = s.costWith(g, best)
	try := func(start []*fit, except *profile) bool {
		fits := s.complete(g, start, except)
		c := s.costWith(g, fits)
		if c >= cost {
			return false
		}
		best, cost = fits, c
		return true
	}
	if len(best) > 0 {
		try(best, except)
	}
	try(nil, except)
	for i := 0; len(best) > 1 && i < len(best); i++ {
		if try(allBut(best, i), except) {
			i = -1
		}
	}
	s.steps += 150
	return best, cost
}

// choose gives the group its best choice, and has the profiles concerned reviewed.
func (s *search) choose(g *group) {
	chosen, cost := s.best(g, nil)
	if !slices.Equal(chosen, g.chosen) {
		for _, f := range slices.Concat(g.chosen, chosen) {
			s.review(f.profile)
		}
	}
	s.undo = append(s.undo, choice{g, g.chosen, g.cost})
	s.cost += (cost - g.cost) * len(g.people)
	g.chosen, g.cost = chosen, cost
}
