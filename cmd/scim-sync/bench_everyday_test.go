//go:build linux

package main

import (
	"fmt"
	"strings"
	"testing"
)

// layouts each arrange the files of a company whose users start with a file and a list of their own.
var layouts = []struct {
	name    string
	arrange func(bench)
}{
	{"lists", func(bench) {}},
	{"profiles", bench.useProfiles},
	{"profiles-and-rules", func(x bench) {
		x.useProfiles()
		x.write("scim-sync.yaml", "rules:\n  - {name: no-admins, forbid: [admin]}\n"+
			"  - {name: agencies-see-no-pii, departments: [agency], forbid: [view_pii]}\n")
	}},
	{"profiles-in-one-file", func(x bench) {
		x.useProfiles()
		x.joinFiles()
	}},
	{"lists-in-one-file", func(x bench) {
		x.list = x.list[:25] // about as many as the limit on a file's size allows
		for _, name := range x.names {
			x.write(name+".yaml", x.content(name, "Test"))
		}
		x.joinFiles()
	}},
}

// useProfiles gives everyone one of 20 profiles, in place of their own list.
func (x bench) useProfiles() {
	for i := range 20 {
		x.write(fmt.Sprintf("profiles/p%d.yaml", i), profileOf(x.list[i:]...))
	}
	for i, name := range x.names {
		x.write(name+".yaml", member(name, fmt.Sprintf(" [p%d]", i%20)))
	}
}

func (x bench) joinFiles() {
	var documents []string
	for _, name := range x.names {
		documents = append(documents, x.read(name+".yaml"))
		x.remove(name + ".yaml")
	}
	x.write("all.yaml", strings.Join(documents, "---\n"))
}

// BenchmarkEveryday changes one person among 1,000, and gives each command's cost as a multiple of validate's.
func BenchmarkEveryday(b *testing.B) {
	for _, layout := range layouts {
		b.Run(layout.name, func(b *testing.B) {
			x := newBench(b, 1000, 0)
			x.addHistory(2000)
			x.write("profiles/analyst.yaml", profileOf("view_reports"))
			layout.arrange(x)
			x.commit()
			x.git("repack", "-adq")
			for _, line := range []string{
				"grant u00500@example.com --permission manage_company_settings",
				"revoke u00500@example.com --permission " + x.list[20],
				"move u00500@example.com --profile analyst",
				"remove u00500@example.com",
			} {
				args := strings.Fields(line)
				b.Run(args[0], func(b *testing.B) {
					x.b = b
					average(b, func() map[string]float64 { return x.againstValidate(args) })
				})
			}
		})
	}
}

func (x bench) againstValidate(args []string) map[string]float64 {
	validate, c := x.spend(0, "validate"), x.spend(0, args...)
	if x.git("diff", "--name-only") == "" {
		x.b.Fatalf("%v changed no file", args)
	}
	x.git("checkout", "-q", ".")
	return map[string]float64{
		"validate-s": validate.seconds, "validate-cpu-s": validate.cpu, "validate-MB": validate.megabytes,
		"x-time": c.seconds / validate.seconds, "x-cpu": c.cpu / validate.cpu, "x-memory": c.megabytes / validate.megabytes,
	}
}
