// Package mining finds the profiles that write a company's access in few items.
//
// A new profile costs 1 and its items; a reference, an exception and an extra cost 1 each. The search
// adds a surcharge for a person's further profiles, so that profiles come out as whole jobs.
//
// Identical people are merged. What a person lacks a profile for is a first draft of one: those who would
// gain from it vote on each item, and it is kept if it pays. Then a local search adds, drops and splits
// profiles, lets their members vote and choose again, and undoes whatever did not help. Its random numbers
// have a fixed seed and its effort is counted in steps, so the same company always gives the same result.
package mining

import "slices"

// Person is one user. Items are small integers, and every list of items is sorted.
type Person struct {
	Holds []int  // all lasting items; a profile's items outside Holds become exceptions
	Needs []int  // the part of Holds that the profiles they already have do not give; what stays uncovered is an extra
	Has   []int  // indexes into Company.Profiles that they have already; kept, never chosen again
	Job   string // from HR's list, or ""; guides the grouping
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
	result, several := mine(company, withAddOns), 0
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
	found, _ := newSearch(Company{People: []Person{person}, Profiles: profiles, Sensitive: sensitive}, wholeJobs).result()
	return found.Chosen[0]
}
