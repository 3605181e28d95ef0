package mining

import "slices"

// A voter is a would-be member of a profile, with the other profiles that they would have.
type voter struct {
	group  *group
	others []*fit
}

// vote returns the items that spare more extras than they cost in exceptions and in the profile itself.
// Of five voters, if four want an item and one lacks it, it spares 4 and costs 1 + 1, so it is in.
func (s *search) vote(voters []voter) (items []int) {
	var seen []int
	total := 0
	for _, v := range voters {
		g, weight := v.group, len(v.group.people)
		total += weight
		for _, item := range g.Holds {
			if s.heldBy[item] == 0 {
				seen = append(seen, item)
			}
			s.heldBy[item] += weight
		}
		covered := s.covered(g, v.others)
		for position, item := range g.Needs {
			if !covered.has(position) {
				s.wantedBy[item] += weight
			}
		}
		s.steps += len(g.Holds) + len(g.Needs)
	}
	for _, item := range seen {
		lacking := total - s.heldBy[item]
		if s.wantedBy[item] > 1+lacking && (lacking == 0 || !isSensitive(s.company.Sensitive, item)) {
			items = append(items, item)
		}
		s.wantedBy[item], s.heldBy[item] = 0, 0
	}
	slices.Sort(items)
	s.steps += 20 * len(items)
	return items
}

// refine lets those who would gain from a draft vote on it a few times, and returns the best version, if any,
// with what it saves. With a job, only people of that job count.
func (s *search) refine(draft []int, job string) (best *profile, saves int) {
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
		draft = s.vote(voters)
		if slices.Equal(draft, p.items) {
			break
		}
	}
	return best, saves
}

// queueForReview has settle look at a new profile again.
func (s *search) queueForReview(p *profile) {
	if !p.existing && !p.queued {
		p.queued = true
		s.queue = append(s.queue, p)
	}
}

// settle drops or rewrites each profile under review, until none changes.
// Past the limit of steps it only drops those that are not viable.
func (s *search) settle() {
	for len(s.queue) > 0 {
		p := s.queue[0]
		s.queue, p.queued = s.queue[1:], false
		if !p.onOffer {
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

// improve replaces a profile with the version that its members vote for. Failing that, it drops the profile
// if doing without it costs the members no more than the profile does.
func (s *search) improve(p *profile, members []*fit) {
	voters := make([]voter, len(members))
	for i, f := range members {
		voters[i] = voter{f.group, allBut(f.group.chosen, slices.Index(f.group.chosen, f))}
	}
	if items := s.vote(voters); len(items) >= minItems && !slices.Equal(items, p.items) {
		// A version that shuts out a member can cost more than it saves.
		if next := s.newProfile(items, p.job); fitsAll(next, members) {
			s.replace([]*profile{p}, next)
			return
		}
	}
	loss := 0
	for _, f := range members {
		_, cost := s.cheapestChoice(f.group, p)
		loss += (cost - f.group.cost) * len(f.group.people)
		if loss > p.price() {
			return
		}
	}
	s.replace([]*profile{p})
}

// fitsAll reports whether every one of the members could take p. Both lists are in the order of the groups.
func fitsAll(p *profile, members []*fit) bool {
	for _, f := range p.fits {
		if len(members) > 0 && members[0].group == f.group {
			members = members[1:]
		}
	}
	return len(members) == 0
}
