package mining

import (
	"fmt"
	"reflect"
	"slices"
	"testing"
)

func span(from, to int) (items []int) {
	for item := from; item < to; item++ {
		items = append(items, item)
	}
	return items
}

func people(n int, job string, holds []int) []Person {
	return slices.Repeat([]Person{{Holds: holds, Needs: holds, Job: job}}, n)
}

func TestMineFindsTheProfiles(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		company Company
		want    [][]int
	}{
		"nobody":              {Company{}, nil},
		"one person":          {Company{People: people(1, "", span(0, 30))}, nil},
		"too few items":       {Company{People: people(50, "", span(0, minItems-1))}, nil},
		"no strict saving":    {Company{People: people(2, "a", span(0, 3))}, nil},
		"the least saving":    {Company{People: people(2, "", span(0, 4))}, [][]int{span(0, 4)}},
		"an existing one":     {Company{People: people(5, "", span(0, 9)), Profiles: [][]int{span(0, 9)}}, nil},
		"one lacks an item":   {Company{People: slices.Concat(people(5, "", span(0, 9)), people(1, "", span(1, 9)))}, [][]int{span(0, 9)}},
		"a sensitive item":    {Company{People: slices.Concat(people(5, "", span(0, 9)), people(1, "", span(1, 9))), Sensitive: []bool{true}}, [][]int{span(1, 9)}},
		"alike, no titles":    {Company{People: slices.Concat(people(6, "", span(0, 20)), people(5, "", span(0, 22)))}, [][]int{span(0, 20)}},
		"alike, with titles":  {Company{People: slices.Concat(people(6, "a", span(0, 20)), people(5, "b", span(0, 22)))}, [][]int{span(0, 20), span(0, 22)}},
		"an add-on for a few": {Company{People: slices.Concat(people(16, "", span(0, 20)), people(5, "", span(0, 22)))}, [][]int{span(0, 20), span(20, 22)}},
		"one job, 2 titles":   {Company{People: slices.Concat(people(6, "a", span(0, 20)), people(5, "b", span(0, 20)))}, [][]int{span(0, 20)}},
		"two jobs, 1 title": {
			Company{People: slices.Concat(people(5, "a", span(0, 9)), people(5, "a", span(9, 18)), people(5, "b", span(18, 27)))},
			[][]int{span(0, 9), span(9, 18), span(18, 27)},
		},
	} {
		got := Mine(c.company).New
		slices.SortFunc(got, slices.Compare)
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestFit(t *testing.T) {
	t.Parallel()
	profiles := [][]int{span(20, 25), span(0, 12), {}}
	for name, c := range map[string]struct {
		person    Person
		sensitive []bool
		want      []int
	}{
		"the main one first":     {people(1, "", span(0, 30))[0], nil, []int{1, 0}},
		"lacks a third":          {people(1, "", span(4, 12))[0], nil, []int{1}},
		"lacks more":             {people(1, "", span(5, 12))[0], nil, nil},
		"lacks a sensitive item": {people(1, "", span(1, 12))[0], []bool{true}, nil},
		"saves nothing":          {Person{Holds: span(1, 12), Needs: span(1, 3)}, nil, nil},
		"has it already":         {Person{Holds: span(0, 12), Needs: span(0, 12), Has: []int{1}}, nil, nil},
		"holds nothing":          {Person{}, nil, nil},
	} {
		if got := Fit(c.person, profiles, c.sensitive); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func checkValid(t *testing.T, company Company, result Result) {
	t.Helper()
	profiles := slices.Concat(company.Profiles, result.New)
	members := make([]int, len(profiles))
	for i, person := range company.People {
		for n, index := range result.Chosen[i] {
			members[index]++
			if slices.Contains(person.Has, index) || slices.Contains(result.Chosen[i][:n], index) {
				t.Errorf("person %d has profile %d twice", i, index)
			}
			exceptions := outside(profiles[index], person.Holds)
			if 3*len(exceptions) > len(profiles[index]) || slices.ContainsFunc(exceptions, func(item int) bool { return company.Sensitive[item] }) {
				t.Errorf("person %d excepts %v from %v", i, exceptions, profiles[index])
			}
		}
	}
	for i, items := range result.New {
		if n := members[len(company.Profiles)+i]; n < 2 || len(items) < minItems || !slices.IsSorted(items) {
			t.Errorf("profile %v has %d members", items, n)
		}
	}
}

func TestPlantedJobsAreFound(t *testing.T) {
	t.Parallel()
	for seed := range 40 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			jobs := 2 + seed%7
			company, truth := plant(uint64(seed), shape{jobs * (5 + seed%11), jobs, 50 + 5*seed, 15 + seed%23, 40 + seed, 4})
			for i := range company.People {
				// No titles, true ones, and three kinds of useless ones.
				company.People[i].Job = []string{"", fmt.Sprint(i % jobs), "staff", fmt.Sprint(i), fmt.Sprint(i / jobs % 3)}[seed%5]
			}
			_, planted := applied(company, truth)
			if seed%3 == 0 { // the first job has its profile, and one member uses it
				company.Profiles = truth.New[:1]
				first := &company.People[0]
				first.Has, first.Needs = []int{0}, outside(first.Holds, truth.New[0])
			}
			_, before := applied(company, Result{Chosen: make([][]int, len(company.People))})
			input := fmt.Sprint(company)

			result := Mine(company)
			checkValid(t, company, result)
			after, size := applied(company, result)
			if size >= before || 100*size > 103*planted {
				t.Errorf("size %d, from %d; the true jobs give %d", size, before, planted)
			}
			if fmt.Sprint(company) != input {
				t.Error("the company was changed")
			}
			if !reflect.DeepEqual(Mine(company), result) {
				t.Error("another run gave another result")
			}
			if again := Mine(after); len(slices.Concat(again.Chosen...)) > 0 {
				t.Errorf("a run on the result found %v", again)
			}
		})
	}
}

func TestAccessWithoutJobsStaysValid(t *testing.T) {
	t.Parallel()
	for seed := range 10 {
		company, _ := plant(uint64(seed), shape{70, 70, 25 + 4*seed, 18, 50, 6})
		result := Mine(company)
		checkValid(t, company, result)
		_, before := applied(company, Result{Chosen: make([][]int, len(company.People))})
		if _, size := applied(company, result); size >= before {
			t.Errorf("seed %d: size %d, from %d", seed, size, before)
		}
	}
}
