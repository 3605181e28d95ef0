// Package mining finds the profiles that write a company's access in few items.
//
// An item is one thing that a person holds, such as a permission in a workspace. A person's file refers to profiles,
// and lists exceptions (items of a profile that they lack) and extras (items that no profile gives them).
// With the profile {a, b, c}, someone who holds {a, b, d} has one reference, the exception c and the extra d.
// Each of the three costs 1, and a new profile costs 1 plus its items. The search lowers the company's total.
// It charges more for a person's further profiles, so that profiles come out as whole jobs.
//
// Start at Mine. Then read:
//   - state.go: the state of a search, in which identical people are one group;
//   - search.go: drafting profiles, then random changes that are undone unless they help;
//   - vote.go: how the members of a profile decide on its items;
//   - choose.go: how a group picks its profiles;
//   - fit.go: which groups could take a profile;
//   - jobs.go: how a job title makes a profile the base.
//
// The random numbers have a fixed seed and effort is counted in steps, not time, so the same company always gives
// the same result.
package mining

import "slices"

// Person is one user. Items are small integers, and every list of items is sorted.
type Person struct {
	Holds []int  // all lasting items; a profile's items outside Holds become exceptions
	Needs []int  // the part of Holds that the profiles they already have do not give; what stays uncovered is an extra
	Has   []int  // indexes into Company.Profiles that they have already; kept, never chosen again
	Job   string // from HR's list, or ""; guides the grouping, and picks the base profile
}

// Company is what Mine searches.
type Company struct {
	People    []Person
	Profiles  [][]int // existing profiles: never changed, free to reuse
	Sensitive []bool  // by item: never an exception, so a profile with one goes only to people who hold it
}

// Result is a change that makes the company strictly smaller, or no change.
type Result struct {
	New    [][]int // new profiles; their indexes follow those of Company.Profiles
	Chosen [][]int // by person: the profiles to add, the main one first
}

const (
	minItems   = 2 // of a new profile
	minMembers = 2 // of a new profile
	maxRounds  = 4
)

// maxExceptions is how much of a profile a member may lack.
func maxExceptions(items int) int { return items / 3 }

func isSensitive(sensitive []bool, item int) bool { return item < len(sensitive) && sensitive[item] }

// Mine finds new profiles, and the new and existing ones that each person should add.
// A base with add-ons is often smallest, but harder to recognise, so it is taken only if it leaves
// three people in four with at most one profile, and neither titles nor profiles say what the jobs are.
func Mine(company Company) Result {
	if slices.ContainsFunc(company.People, func(p Person) bool { return p.Job != "" || len(p.Has) > 0 }) {
		return mine(company, wholeJobs)
	}
	result := mine(company, withAddOns)
	several := 0 // people with more than one profile
	for i, person := range company.People {
		if len(person.Has)+len(result.Chosen[i]) > 1 {
			several++
		}
	}
	if several*4 > len(company.People) {
		return mine(company, wholeJobs)
	}
	return result
}

func mine(company Company, price pricing) Result {
	result := Result{Chosen: make([][]int, len(company.People))}
	company.People = slices.Clone(company.People)
	// Searching the outcome again leaves nothing for the caller's next run to find.
	for round := range maxRounds {
		s := newSearch(company, price)
		s.run(round)
		found, saved := s.result()
		if saved <= 0 {
			break
		}
		result.New = append(result.New, found.New...)
		company.Profiles = slices.Concat(company.Profiles, found.New)
		for i, chosen := range found.Chosen {
			result.Chosen[i] = append(result.Chosen[i], chosen...)
			person := &company.People[i]
			person.Has = slices.Concat(person.Has, chosen)
			for _, index := range chosen {
				person.Needs = without(person.Needs, company.Profiles[index])
			}
		}
	}
	return result
}

// Fit chooses among existing profiles for one person, the main one first.
func Fit(person Person, profiles [][]int, sensitive []bool) []int {
	company := Company{People: []Person{person}, Profiles: profiles, Sensitive: sensitive}
	found, _ := newSearch(company, wholeJobs).result()
	return found.Chosen[0]
}
