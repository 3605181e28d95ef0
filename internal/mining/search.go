package mining

import (
	"math/bits"
	"slices"
)

// Effort is counted in steps, each about one look at one item.
const (
	coverSteps   = 20_000 // a person, at most, for each pass that drafts profiles
	exploreSteps = 4_000  // a person, to improve them
	baseSteps    = 35_000_000
	patience     = 150 // moves without a gain, for each profile, before giving up
)

func (s *search) run(round int) {
	people := len(s.company.People)
	for _, pass := range []func(){s.coverJobs, s.coverUnplaced, s.coverExtras, s.settle} {
		s.limit = s.steps + coverSteps*max(people, 1000)
		pass()
	}
	if round == 0 { // later rounds only gather leftovers
		s.limit = s.steps + baseSteps + exploreSteps*people
		s.explore()
	}
}

// groupsInBudget yields each group with its extras, while there are steps left.
func (s *search) groupsInBudget(yield func(*group, []int) bool) {
	for _, g := range s.groups {
		if s.steps >= s.limit || !yield(g, s.extras(g, g.chosen)) {
			return
		}
	}
}

func unplaced(g *group, extras []int) bool { return 4*len(extras) > len(g.Needs) }

// coverJobs drafts profiles within job titles: from the first few groups of each, and from those that these do not suit.
func (s *search) coverJobs() {
	const firstFew = 3
	titled, tried := map[string]int{}, map[string]int{}
	for _, g := range s.groups {
		titled[g.Job] += len(g.people)
	}
	for g, extras := range s.groupsInBudget {
		if g.Job == "" || len(titled) == 1 || titled[g.Job] < minMembers || len(g.Has) > 0 {
			continue
		}
		if tried[g.Job]++; tried[g.Job] <= firstFew || unplaced(g, extras) {
			s.propose(g.Needs, g.Job)
		}
	}
}

// coverUnplaced drafts whole jobs for those whom no profile suits yet.
func (s *search) coverUnplaced() {
	for g, extras := range s.groupsInBudget {
		if unplaced(g, extras) {
			s.propose(g.Needs, "")
		}
	}
}

// coverExtras drafts profiles from what is left over.
func (s *search) coverExtras() {
	for _, extras := range s.groupsInBudget {
		if !s.propose(extras, "") {
			s.propose(s.shared(extras), "")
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

// shared is the part of the items that a random holder of one of them needs, unless it is small enough to be chance.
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
		if part := common(items, s.groups[i*64+bits.TrailingZeros64(word)].Needs); 7*len(part) >= len(items) {
			return part
		}
		break
	}
	return nil
}

// explore makes random moves, even costly ones, and keeps each that is no worse once the profiles have settled.
func (s *search) explore() {
	for stale := 0; s.steps < s.limit && stale < patience*len(s.created()); stale++ {
		before, restore := s.cost, s.snapshot()
		s.move()
		s.steps += 30 * len(s.profiles)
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
	const mostMerged = 8
	var merged, done []*profile
	for _, member := range p.members() {
		for _, f := range member.group.chosen {
			if other := f.profile; other != p && !slices.Contains(done, other) && len(done) < mostMerged {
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
