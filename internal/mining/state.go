package mining

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// A group is people who are the same in every way.
type group struct {
	Person
	people  []int  // indexes into Company.People
	options []*fit // the profiles on offer that it could take
	chosen  []*fit // replaced and never edited, as the undo list shares it
	cost    int    // for one person, with surcharges
}

// A profile's items never change: a better version is another profile.
type profile struct {
	items    []int
	fits     []fit  // one for each group that could take it, in the order of the groups
	existing bool   // it is one of Company.Profiles
	index    int    // in Company.Profiles, or after them once the search is over
	job      string // the title that it was made for, if any
	owner    string // the title that most of its members have, once the search is over
	onOffer  bool
	queued   bool // it waits in search.queue
}

// price is lower for the profile of a job, so that a small saving does not merge two jobs.
func (p *profile) price() int {
	switch {
	case p.existing:
		return 0
	case p.job != "":
		return 1 + len(p.items)/3
	}
	return 1 + len(p.items)
}

// A choice is what a group had chosen before a change, kept to undo it.
type choice struct {
	group  *group
	chosen []*fit
	cost   int
}

// A search holds the profiles on offer and what each group has chosen among them.
type search struct {
	company  Company
	price    pricing
	groups   []*group
	holders  []bitset   // by item: the groups that hold it
	profiles []*profile // those on offer
	existing []*profile // by index in Company.Profiles
	queue    []*profile // those whose members have changed
	undo     []choice   // what was replaced since the snapshot
	cost     int        // of the whole company: the profiles on offer and every person
	steps    int        // the effort so far
	limit    int        // of steps
	random   *rand.Rand

	// Scratch space, kept to spare allocations.
	inProfile []uint8 // by item, for fillGives: 1 or 0
	wantedBy  []int   // by item, for vote: the people who would have it as an extra
	heldBy    []int   // by item, for vote: the people who hold it
	union     bitset  // for covered
}

func newSearch(company Company, price pricing) *search {
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // the result must repeat
	s := &search{company: company, price: price, random: random}
	s.mergePeople()
	items := 0
	for _, list := range company.Profiles {
		items = max(items, tableSize(list))
	}
	for _, g := range s.groups {
		items = max(items, tableSize(g.Holds))
		s.cost += g.cost * len(g.people)
	}
	s.inProfile = make([]uint8, items)
	s.wantedBy = make([]int, items)
	s.heldBy = make([]int, items)
	s.union = make(bitset, wordsFor(items))
	s.holders = make([]bitset, items)
	for item := range s.holders {
		s.holders[item] = make(bitset, wordsFor(len(s.groups)))
	}
	for i, g := range s.groups {
		for _, item := range g.Holds {
			s.holders[item].set(i)
		}
	}
	for index, list := range company.Profiles {
		p := s.newProfile(list, "")
		p.existing, p.index = true, index
		s.existing = append(s.existing, p)
		p.fits = slices.DeleteFunc(p.fits, func(f fit) bool { return slices.Contains(f.group.Has, index) })
		s.offer(p)
	}
	for _, g := range s.groups {
		s.choose(g)
	}
	return s
}

// tableSize is the length that a slice needs to be indexed by these sorted items.
func tableSize(items []int) int {
	if len(items) == 0 {
		return 0
	}
	return items[len(items)-1] + 1
}

// mergePeople makes one group of identical people. The largest come first, as they are the best guess at a job.
func (s *search) mergePeople() {
	type identity struct{ job, lists string }
	seen := map[identity]*group{}
	for i, person := range s.company.People {
		cheapest := s.price(len(person.Has))
		if person.Job != "" {
			cheapest = 1 // the profile of their job has no surcharge
		}
		if len(person.Needs) <= cheapest {
			continue // no profile could pay
		}
		key := identity{person.Job, keyOf(person.Holds, person.Needs, person.Has)}
		g := seen[key]
		if g == nil {
			g = &group{Person: person, cost: len(person.Needs)}
			seen[key] = g
			s.groups = append(s.groups, g)
		}
		g.people = append(g.people, i)
	}
	slices.SortStableFunc(s.groups, func(a, b *group) int { return cmp.Compare(len(b.people), len(a.people)) })
}

// offer puts a profile on offer. Nobody takes it until they choose again.
func (s *search) offer(p *profile) {
	p.onOffer = true
	s.profiles = append(s.profiles, p)
	s.cost += p.price()
	for i := range p.fits {
		f := &p.fits[i]
		f.group.options = append(f.group.options, f)
	}
}

// withdraw takes a profile off offer. Its members must choose again.
func (s *search) withdraw(p *profile) {
	p.onOffer = false
	s.profiles = slices.DeleteFunc(s.profiles, func(other *profile) bool { return other == p })
	s.cost -= p.price()
	for _, f := range p.fits {
		s.steps += 20 + 3*len(f.group.options)
		f.group.options = slices.DeleteFunc(f.group.options, func(o *fit) bool { return o.profile == p })
	}
}

// replace withdraws some profiles, offers others, and lets everyone concerned choose again.
func (s *search) replace(old []*profile, offered ...*profile) {
	for _, p := range old {
		s.withdraw(p)
	}
	for _, p := range offered {
		s.offer(p)
		s.queueForReview(p)
	}
	for _, p := range old {
		for _, f := range p.members() {
			s.choose(f.group)
		}
	}
	for _, p := range offered {
		for i := range p.fits {
			f := &p.fits[i]
			if f.taken() {
				continue
			}
			if gain, _ := s.gain(f); gain >= 0 {
				s.choose(f.group)
			}
		}
	}
}

// members returns the fits of the groups that have chosen the profile.
func (p *profile) members() (members []*fit) {
	for i := range p.fits {
		if f := &p.fits[i]; f.taken() {
			members = append(members, f)
		}
	}
	return members
}

// snapshot returns a function that brings back the present state, until the next snapshot.
func (s *search) snapshot() (restore func()) {
	profiles, cost := slices.Clone(s.profiles), s.cost
	s.undo = s.undo[:0]
	return func() {
		kept := 0 // new offers go at the end, so the survivors come first
		for _, p := range profiles {
			if p.onOffer {
				kept++
			}
		}
		for _, p := range slices.Clone(s.profiles[kept:]) {
			s.withdraw(p)
		}
		for _, p := range profiles {
			if !p.onOffer {
				s.offer(p)
			}
		}
		for _, was := range slices.Backward(s.undo) {
			was.group.chosen, was.group.cost = was.chosen, was.cost
		}
		s.cost = cost
	}
}

// result returns the new profiles and everyone's choice, and how many fewer items the files would then hold.
// That count is the plain one, without the surcharges and discounts that steer the search.
func (s *search) result() (result Result, saved int) {
	result.Chosen = make([][]int, len(s.company.People))
	for _, p := range s.profiles {
		if !p.existing {
			p.index = len(s.company.Profiles) + len(result.New)
			result.New = append(result.New, slices.Clone(p.items))
			saved -= 1 + len(p.items)
		}
	}
	for _, g := range s.groups {
		saved += len(g.people) * s.covered(g, g.chosen).count()
		mainFirst := slices.SortedStableFunc(slices.Values(g.chosen), func(a, b *fit) int {
			return cmp.Compare(b.rank(), a.rank())
		})
		for _, f := range mainFirst {
			saved -= len(g.people) * (1 + f.exceptions)
			for _, person := range g.people {
				result.Chosen[person] = append(result.Chosen[person], f.profile.index)
			}
		}
	}
	return result, saved
}
