package mining

import "slices"

// A voter is a would-be member of a profile, with the other profiles that they would have.
type voter struct {
	group  *group
	others []*fit
}

// vote returns the items that spare more extras than they cost in exceptions and in the profile itself.
func (s *search) vote(voters []voter) (items []int) {
	var seen []int
	total := 0
	for _, v := range voters {
		g, weight := v.group, len(v.group.people)
		total += weight
		for _, item := range g.Holds {
			if s.held[item] == 0 {
				seen = append(seen, item)
			}
			s.held[item] += weight
		}
		covered := s.covered(g, v.others)
		for position, item := range g.Needs {
			if !covered.has(position) {
				s.want[item] += weight
			}
		}
		s.steps += len(g.Holds) + len(g.Needs)
	}
	for _, item := range seen {
		lacking := total - s.held[item]
		if s.want[item] > 1+lacking && (lacking == 0 || !isSensitive(s.company.Sensitive, item)) {
			items = append(items, item)
		}
		s.want[item], s.held[item] = 0, 0
	}
	slices.Sort(items)
	s.steps += 20 * len(items)
	return items
}

// polish lets those who would gain from a draft vote on it a few times, and returns the best version, if any,
// with what it saves. With a job, only people of that job count.
func (s *search) polish(draft []int, job string) (best *profile, saves int) {
	const versions = 3
	for version := 1; len(draft) >= minItems; version++ {
		p := s.newProfile(draft, job)
		var voters []voter
		total, people := -p.price(), 0
		for i := range p.fits {
			f := &p.fits[i]
			if job != "" && f.group.Job != job {
				continue
			}
			if gain, kept := s.gain(f); gain > 0 {
				voters = append(voters, voter{f.group, kept})
				total += gain * len(f.group.people)
				people += len(f.group.people)
			}
		}
		if people < minMembers {
			break
		}
		if best == nil || total > saves {
			best, saves = p, total
		}
		if version == versions {
			break
		}
		if draft = s.vote(voters); slices.Equal(draft, p.items) {
			break
		}
	}
	return best, saves
}

func (s *search) review(p *profile) {
	if !p.existing && !p.queued {
		p.queued = true
		s.queue = append(s.queue, p)
	}
}

// settle drops or rewrites each profile under review, until none changes.
// Past the limit of steps it only drops those that may not stay.
func (s *search) settle() {
	for len(s.queue) > 0 {
		p := s.queue[0]
		s.queue, p.queued = s.queue[1:], false
		if !p.inPlay {
			continue
		}
		members := p.members()
		switch {
		case !viable(p, members):
			s.replace([]*profile{p})
		case s.steps < s.limit:
			s.improve(p, members)
		}
	}
}

// viable says whether a profile has enough members, and is shorter than writing it out for each.
func viable(p *profile, members []*fit) bool {
	people, saves := 0, 0
	for _, f := range members {
		people += len(f.group.people)
		saves += len(f.group.people) * (f.gives.count() - 1 - f.exceptions)
	}
	return people >= minMembers && saves > 1+len(p.items)
}

func (s *search) improve(p *profile, members []*fit) {
	voters := make([]voter, len(members))
	for i, f := range members {
		voters[i] = voter{f.group, allBut(f.group.chosen, slices.Index(f.group.chosen, f))}
	}
	if items := s.vote(voters); len(items) >= minItems && !slices.Equal(items, p.items) {
		// A version that shuts out a member can cost more than it saves.
		if next := s.newProfile(items, p.job); admits(next, members) {
			s.replace([]*profile{p}, next)
			return
		}
	}
	loss := 0
	for _, f := range members {
		_, cost := s.best(f.group, p)
		if loss += (cost - f.group.cost) * len(f.group.people); loss > p.price() {
			return
		}
	}
	s.replace([]*profile{p})
}

// admits relies on fits being in the order of the groups.
func admits(p *profile, members []*fit) bool {
	for _, f := range p.fits {
		if len(members) > 0 && members[0].group == f.group {
			members = members[1:]
		}
	}
	return len(members) == 0
}
