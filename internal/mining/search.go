package mining

import "slices"

// Effort is counted in steps, each about one look at one item. The numbers added to search.steps throughout
// the package are rough weights of the work done there. They decide where a search stops, and so its result.
const (
	coverSteps   = 20_000     // for each person, in each pass that drafts profiles
	exploreSteps = 4_000      // for each person, to improve the profiles
	baseSteps    = 35_000_000 // to improve them, however small the company
	patience     = 150        // moves without a gain, for each profile, before giving up
)

// run drafts profiles, and in the first round also improves them by random moves.
func (s *search) run(round int) {
	people := len(s.company.People)
	for _, pass := range []func(){s.coverJobs, s.coverUnplaced, s.coverExtras, s.settle} {
		s.startPass()
		pass()
	}
	if round == 0 { // later rounds only gather leftovers
		s.limit = s.steps + baseSteps + exploreSteps*people
		s.explore()
	}
	s.putJobsFirst()
}

// startPass allows the steps for one pass over the company.
func (s *search) startPass() { s.limit = s.steps + coverSteps*max(len(s.company.People), 1000) }

// groupsInBudget yields each group with its extras, while there are steps left.
func (s *search) groupsInBudget(yield func(*group, []int) bool) {
	for _, g := range s.groups {
		if s.steps >= s.limit || !yield(g, s.extras(g, g.chosen)) {
			return
		}
	}
}

// unplaced reports whether more than a quarter of what the group needs is still extras.
func unplaced(g *group, extras []int) bool { return 4*len(extras) > len(g.Needs) }

// coverJobs drafts profiles within job titles: from the first few groups of each title,
// and from any later group that is still unplaced.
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
		tried[g.Job]++
		if tried[g.Job] <= firstFew || unplaced(g, extras) {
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
			s.propose(s.randomOverlap(extras), "")
		}
	}
}

// propose refines a draft and offers it if that lowers the cost. It reports whether it did.
func (s *search) propose(draft []int, job string) bool {
	p, saves := s.refine(draft, job)
	if saves > 0 {
		s.replace(nil, p)
	}
	return saves > 0
}

// randomOverlap picks one of the items and one group that holds it, and returns the items that this group needs.
// It returns nil for less than a seventh of them, which may be chance.
func (s *search) randomOverlap(items []int) []int {
	if len(items) < minItems {
		return nil
	}
	item := items[s.random.IntN(len(items))]
	holders := s.holders[item]
	holder := s.groups[holders.nth(s.random.IntN(holders.count()))]
	overlap := common(items, holder.Needs)
	if 7*len(overlap) < len(items) {
		return nil
	}
	return overlap
}

// explore makes random moves, even costly ones, and keeps each that is no worse once the profiles have settled.
func (s *search) explore() {
	for stale := 0; s.steps < s.limit && stale < patience*len(s.created()); stale++ {
		before := s.cost
		restore := s.snapshot()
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

// created returns the profiles on offer that this search made.
func (s *search) created() []*profile {
	return slices.DeleteFunc(slices.Clone(s.profiles), func(p *profile) bool { return p.existing })
}

// move makes one random change to the profiles on offer.
func (s *search) move() {
	created := s.created()
	p := created[s.random.IntN(len(created))]
	g := s.groups[s.random.IntN(len(s.groups))]
	// Of two random groups take the costlier, which is more likely to lack a profile.
	other := s.groups[s.random.IntN(len(s.groups))]
	if other.cost*len(other.people) > g.cost*len(g.people) {
		g = other
	}
	switch s.random.IntN(8) {
	case 0:
		s.rebuild(p)
	case 1:
		second := created[s.random.IntN(len(created))]
		s.extract(common(p.items, second.items))
	case 2:
		s.extract(s.randomOverlap(p.items))
	case 3:
		s.force(g.Needs)
	case 4:
		s.force(s.randomOverlap(g.Needs))
	case 5:
		s.force(s.randomOverlap(s.extras(g, g.chosen)))
	case 6:
		if len(g.chosen) > 0 {
			kept := allBut(g.chosen, s.random.IntN(len(g.chosen)))
			s.force(s.extras(g, kept))
		}
	default:
		s.dissolve(p)
	}
}

// force adds a draft whether or not it pays, as it may once the others have adapted.
func (s *search) force(draft []int) {
	if p, _ := s.refine(draft, ""); p != nil {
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

// extract makes a profile of the part, and takes it out of those that hold nine tenths of it.
// A profile that was made for a job title stays whole.
func (s *search) extract(part []int) {
	if len(part) < minItems {
		return
	}
	var old []*profile
	offered := []*profile{s.newProfile(part, "")}
	for _, p := range s.created() {
		s.steps += 4 * len(p.items)
		rest := without(p.items, part)
		held := len(p.items) - len(rest)
		holdsNearlyAll := 10*held >= 9*len(part)
		if p.job != "" || !holdsNearlyAll {
			continue
		}
		old = append(old, p)
		if len(rest) >= minItems {
			offered = append(offered, s.newProfile(rest, ""))
		}
	}
	s.replace(old, offered...)
}
