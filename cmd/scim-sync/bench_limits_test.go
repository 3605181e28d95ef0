//go:build linux

package main

import "testing"

func (x bench) timeOf(requests int, args ...string) {
	average(x.b, func() map[string]float64 {
		seconds, megabytes := x.measure(requests, args...)
		return map[string]float64{"s": seconds, "MB": megabytes}
	})
}

// BenchmarkAliasedText reads such a file from history, since today's files may not hold one.
func BenchmarkAliasedText(b *testing.B) {
	x := newBench(b, 1, 0)
	x.write("bob.yaml", person("bob")+aliased(longText, "*a", 30_000))
	x.commit()
	x.remove("bob.yaml")
	x.commit()
	x.timeOf(1, "plan", "--since", "HEAD~1")
}

func BenchmarkSharedTeams(b *testing.B) {
	x := newBench(b, 1, 0)
	x.write("scim-sync.yaml", "rules: [{name: r, forbid: [admin]}]\n")
	x.write("wide.yaml", bare("wide")+sharedTeams(1000, 100))
	x.timeOf(0, "validate")
}

func BenchmarkLongLists(b *testing.B) {
	x := newBench(b, 1, 0)
	for _, name := range numbered(5000) {
		x.declare(name)
	}
	addresses := each(2000, "- gone%d@example.com\n")
	average(b, func() map[string]float64 {
		x.write("scim-sync.yaml", "")
		without, _ := x.measure(0, "validate")
		ratios := map[string]float64{"without-s": without}
		for unit, settings := range map[string]string{
			"x-ignore": "ignore:\n" + addresses, "x-protect": "protect:\n" + addresses, "x-patterns": "ignore:\n" + each(2000, "- '*@agency%d.example'\n"),
		} {
			x.write("scim-sync.yaml", settings)
			with, _ := x.measure(0, "validate")
			ratios[unit] = with / without
		}
		return ratios
	})
}
