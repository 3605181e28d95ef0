package mining

import "slices"

// putJobsFirst makes each person's job their base profile where it fits, though the search may have found a few
// items fewer another way. What then remains is left to later rounds, as add-ons or extras.
func (s *search) putJobsFirst() {
	if !hasSeveralTitles(s.company.People) {
		return
	}
	members := s.findOwners()
	for _, p := range s.created() {
		isItsBase := func(other *profile) bool {
			return other.owner == p.owner && members[other] > members[p] && len(without(other.items, p.items)) == 0
		}
		if p.owner != "" && slices.ContainsFunc(s.profiles, isItsBase) {
			s.replace([]*profile{p})
		}
	}
	s.startPass()
	s.settle() // those who lost a profile have joined others, and get a vote there
	s.findOwners()
	for _, g := range s.groups {
		if base := s.missingBase(g); base != nil {
			g.chosen = append([]*fit{base}, g.chosen...)
		}
	}
}

// hasSeveralTitles reports whether titles tell people apart at all.
func hasSeveralTitles(people []Person) bool {
	return slices.ContainsFunc(people, func(person Person) bool { return person.Job != people[0].Job })
}

// findOwners gives each profile to the job that more than half of its members have, and counts those members.
func (s *search) findOwners() map[*profile]int {
	titles := map[*profile][]string{}
	for _, person := range s.company.People {
		for _, index := range person.Has {
			titles[s.existing[index]] = append(titles[s.existing[index]], person.Job)
		}
	}
	for _, g := range s.groups {
		for _, f := range g.chosen {
			titles[f.profile] = append(titles[f.profile], slices.Repeat([]string{g.Job}, len(g.people))...)
		}
	}
	members := map[*profile]int{}
	for p, jobs := range titles {
		p.owner = ""
		count := map[string]int{}
		for _, job := range jobs {
			count[job]++
			if 2*count[job] > len(jobs) {
				p.owner, members[p] = job, count[job]
			}
		}
	}
	return members
}

// isOfJob reports whether the profile belongs to the job.
func (p *profile) isOfJob(job string) bool { return job != "" && p.owner == job }

// missingBase returns the profile of its job that saves a group most, or nil if it has one already or none saves.
func (s *search) missingBase(g *group) (best *fit) {
	hasOne := slices.ContainsFunc(g.Has, func(index int) bool { return s.existing[index].isOfJob(g.Job) })
	choseOne := slices.ContainsFunc(g.chosen, func(f *fit) bool { return f.profile.isOfJob(g.Job) })
	if hasOne || choseOne {
		return nil
	}
	covered := s.covered(g, g.chosen)
	most := 1 // the reference, with no surcharge
	for _, f := range g.options {
		saves := f.gives.countOutside(covered) - f.exceptions
		if saves > most && f.profile.isOfJob(g.Job) {
			best, most = f, saves
		}
	}
	return best
}
