package mining

import (
	"math/bits"
	"slices"
)

// Effort is counted in steps, each about one look at one item.
const (
	coverSteps   = 100_000 // a person, at most, to find the first profiles
	exploreSteps = 8_000   // a person, to improve them
	baseSteps    = 70_000_000
	patience     = 60 // moves without a gain, for each profile, before giving up
)

func (s *search) run(round int) {
	people := len(s.company.People)
	s.limit = s.steps + coverSteps*max(people, 1000)
	s.cover(true)
	s.cover(false)
	s.settle()
	// Later rounds only gather leftovers.
	s.limit = s.steps + (baseSteps+exploreSteps*people)>>(3*min(round, 1))
	s.explore()
}

// cover drafts profiles from each group's extras: first within job titles, then across them.
func (s *search) cover(byJob bool) {
	titled := map[string]int{}
	for _, g := range s.groups {
		titled[g.Job] += len(g.people)
	}
	for _, g := range s.groups {
		if s.steps >= s.limit {
			return
		}
		extras := s.extras(g, g.chosen)
		switch {
		case len(extras) < minItems:
		case !byJob:
			_ = 4*len(extras) > len(g.Needs) && len(g.chosen) > 0 && s.propose(g.Needs, "") ||
				s.propose(extras, "") || s.propose(s.shared(extras), "")
		case g.Job != "" && len(titled) > 1 && titled[g.Job] >= minMembers && len(g.Has) == 0:
			s.propose(g.Needs, g.Job)
		}
	}
}

// propose adds the polished draft if it pays.
func (s *search) propose(draft []int, job string) bool {
	p, saves := s.polish(draft, job)
	if saves > 0 {
		s.replace(nil, p)
	}
	return saves > 0
}

// shared is the part of the items that a random holder of one of them needs.
func (s *search) shared(items []int) []int {
	if len(items) < minItems {
		return nil
	}
	holders := s.holders[items[s.random.IntN(len(items))]]
	skip := s.random.IntN(holders.count())
	for i, word := range holders {
		if n := bits.OnesCount64(word); skip >= n {
			skip -= n
			continue
		}
		for range skip {
			word &= word - 1
		}
		return common(items, s.groups[i*64+bits.TrailingZeros64(word)].Needs)
	}
	return nil
}

// explore makes random moves, even costly ones, and keeps each that is no worse once the profiles have settled.
func (s *search) explore() {
	for stale := 0; s.steps < s.limit && stale < patience*len(s.created()); stale++ {
		before, restore := s.cost, s.snapshot()
		s.move()
		s.settle()
		if s.cost < before {
			stale = 0
		} else if s.cost > before {
			restore()
		}
	}
}

func (s *search) created() []*profile {
	return slices.DeleteFunc(slices.Clone(s.profiles), func(p *profile) bool { return p.existing })
}

func (s *search) move() {
	created := s.created()
	p, g := created[s.random.IntN(len(created))], s.groups[s.random.IntN(len(s.groups))]
	// The dearer of two is more likely to lack a profile.
	if other := s.groups[s.random.IntN(len(s.groups))]; other.cost*len(other.people) > g.cost*len(g.people) {
		g = other
	}
	switch s.random.IntN(8) {
	case 0:
		s.rebuild(p)
	case 1:
		s.extract(common(p.items, created[s.random.IntN(len(created))].items))
	case 2:
		s.extract(s.shared(p.items))
	case 3:
		s.force(g.Needs)
	case 4:
		s.force(s.shared(g.Needs))
	case 5:
		s.force(s.shared(s.extras(g, g.chosen)))
	case 6:
		if len(g.chosen) > 0 {
			s.force(s.extras(g, allBut(g.chosen, s.random.IntN(len(g.chosen)))))
		}
	default:
		s.dissolve(p)
	}
}

// force adds a draft whether or not it pays, as it may once the others have adapted.
func (s *search) force(draft []int) {
	if p, _ := s.polish(draft, ""); p != nil {
		s.replace(nil, p)
	}
}

// rebuild drops a profile and drafts others from what some of its members are left with.
func (s *search) rebuild(p *profile) {
	members := p.members()
	s.replace([]*profile{p})
	for range min(len(members), 3) {
		g := members[s.random.IntN(len(members))].group
		s.propose(s.extras(g, g.chosen), p.job)
	}
}

// dissolve drops a profile, and offers its members their other profiles with its items added.
func (s *search) dissolve(p *profile) {
	var merged []*profile
	var done []*profile
	for _, member := range p.members() {
		for _, f := range member.group.chosen {
			if other := f.profile; other != p && !slices.Contains(done, other) && len(done) < 8 {
				done = append(done, other)
				items := slices.Concat(p.items, without(other.items, p.items))
				slices.Sort(items)
				merged = append(merged, s.newProfile(items, other.job))
			}
		}
	}
	s.replace([]*profile{p}, merged...)
}

// extract makes a profile of the part, and takes it out of those that hold nearly all of it. Jobs stay whole.
func (s *search) extract(part []int) {
	if len(part) < minItems {
		return
	}
	var old []*profile
	offered := []*profile{s.newProfile(part, "")}
	for _, p := range s.created() {
		s.steps += 4 * len(p.items)
		rest := without(p.items, part)
		if p.job != "" || 10*(len(p.items)-len(rest)) < 9*len(part) {
			continue
		}
		old = append(old, p)
		if len(rest) >= minItems {
			offered = append(offered, s.newProfile(rest, ""))
		}
	}
	s.replace(old, offered...)
}
