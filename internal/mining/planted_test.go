package mining

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

type shape struct{ people, jobs, items, perJob, strayPercent, strays int }

// plant makes a company of jobs with noise, and the result that its true jobs give.
func plant(seed uint64, sh shape) (Company, Result) {
	random := rand.New(rand.NewPCG(seed, 0))
	company, truth := Company{Sensitive: make([]bool, sh.items)}, Result{}
	for item := range company.Sensitive {
		company.Sensitive[item] = item%20 == 0
	}
	for range sh.jobs {
		truth.New = append(truth.New, slices.Sorted(slices.Values(random.Perm(sh.items)[:sh.perJob])))
	}
	for i := range sh.people {
		job := i % sh.jobs
		holds := slices.Clone(truth.New[job])
		if random.IntN(100) < sh.strayPercent {
			for range 1 + random.IntN(sh.strays) {
				if at := random.IntN(len(holds)); random.IntN(2) == 0 && !company.Sensitive[holds[at]] {
					holds = slices.Delete(holds, at, at+1)
				} else {
					holds = append(holds, random.IntN(sh.items))
				}
			}
		}
		slices.Sort(holds)
		holds = slices.Compact(holds)
		company.People = append(company.People, Person{Holds: holds, Needs: holds})
		truth.Chosen = append(truth.Chosen, []int{job})
	}
	return company, truth
}

func outside(items, others []int) []int {
	return slices.DeleteFunc(slices.Clone(items), func(item int) bool { return slices.Contains(others, item) })
}

// applied returns the company after the result, and the written items of the result with the extras left.
func applied(company Company, result Result) (after Company, size int) {
	after = Company{Profiles: slices.Concat(company.Profiles, result.New), Sensitive: company.Sensitive}
	for _, items := range result.New {
		size += 1 + len(items)
	}
	for i, person := range company.People {
		for _, index := range result.Chosen[i] {
			size += 1 + len(outside(after.Profiles[index], person.Holds))
			person.Needs = outside(person.Needs, after.Profiles[index])
		}
		size += len(person.Needs)
		person.Has = slices.Concat(person.Has, result.Chosen[i])
		after.People = append(after.People, person)
	}
	return after, size
}

func BenchmarkMine(b *testing.B) {
	for _, people := range []int{1000, 10000} {
		for _, c := range []struct {
			name string
			shape
		}{
			{"jobs", shape{people, 20, 600, 100, 50, 4}},
			{"all differ", shape{people, 20, 600, 100, 100, 20}},
			{"many items", shape{people, people / 20, 5000, 100, 100, 10}},
			{"no jobs", shape{people, people, 3000, 100, 0, 0}},
			{"no jobs, few items", shape{people, people, 150, 100, 0, 0}},
		} {
			b.Run(fmt.Sprint(c.name, "/", people), func(b *testing.B) {
				company, truth := plant(1, c.shape)
				var result Result
				for b.Loop() {
					result = Mine(company)
				}
				_, size := applied(company, result)
				_, planted := applied(company, truth)
				b.ReportMetric(float64(size)/float64(planted), "size/planted")
			})
		}
	}
}
