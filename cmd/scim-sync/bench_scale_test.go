//go:build linux

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
)

// vary gives everyone one of 20 jobs, each with three quarters of the permissions. Half are a few permissions off theirs.
func (x bench) vary() bench {
	random, all := rand.New(rand.NewPCG(1, 1)), x.list
	jobs := make([][]string, 20)
	for i := range jobs {
		jobs[i] = slices.DeleteFunc(slices.Clone(all), func(string) bool { return random.IntN(4) == 0 })
	}
	x.server.Edit(func(c *sandbox.Company) {
		for i, name := range x.names {
			x.list = slices.Clone(jobs[i%len(jobs)])
			for range random.IntN(2) * 2 {
				x.list[random.IntN(len(x.list))] = all[random.IntN(len(all))]
			}
			x.list = slices.Compact(slices.Sorted(slices.Values(x.list)))
			c.Users[i].Permissions.Workspaces[0].Permissions = x.list
			x.write(name+".yaml", x.content(name, "Test"))
		}
	})
	x.commit()
	x.git("repack", "-adq")
	return x
}

// table writes a list with a row for each user, outside the repository.
func (x bench) table(header, row string) string {
	path := filepath.Join(x.b.TempDir(), "list.csv")
	lines := []string{header}
	for _, name := range x.names {
		lines = append(lines, fmt.Sprintf(row, name))
	}
	must(x.b, os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o600))
	return path
}

func (x bench) rewrite(every int, old, replacement string) {
	for i := 0; i < len(x.names); i += every {
		x.write(x.names[i]+".yaml", strings.Replace(x.read(x.names[i]+".yaml"), old, replacement, 1))
	}
}

// workloads each prepare one run and time it. access, log and certify have benchmarks of their own.
var workloads = []struct {
	name string
	run  func(x bench, users int) cost
}{
	{"validate", func(x bench, _ int) cost { return x.spend(0, "validate") }},
	{"plan", func(x bench, users int) cost { return x.spend(users, "plan", "--detailed-exitcode") }},
	{"drift", func(x bench, users int) cost {
		return x.spend(users, "drift", "--staff", x.table("email,status", "%s@example.com,active"))
	}},
	{"apply", func(x bench, users int) cost {
		x.rewrite(10, "Test", "Other")
		c := x.spend(users*11/10, "apply", "--auto-approve")
		x.spend(users, "plan", "--detailed-exitcode")
		x.rewrite(10, "Other", "Test")
		x.spend(users*11/10, "apply", "--auto-approve")
		return c
	}},
	{"show", func(x bench, users int) cost {
		x.rewrite(10, "Test", "Other")
		x.spend(users, "plan", "--out", "plan.json")
		return x.spend(0, "show", "plan.json")
	}},
	{"import", func(x bench, users int) cost {
		return x.spend(users, "import", "--dir", "fresh", "--roster", x.table("email", "%s@example.com"))
	}},
	{"import-force", func(x bench, users int) cost {
		x.rewrite(10, "Test", "Other")
		return x.spend(users, "import", "--force", "--roster", x.table("email", "%s@example.com"))
	}},
	{"tidy", func(x bench, _ int) cost { return x.spend(0, "tidy") }},
	{"tidy-write", func(x bench, _ int) cost { return x.spend(0, "tidy", "--write") }},
	{"add", func(x bench, _ int) cost {
		return x.spend(0, "add", "--department", "pm", "--from", x.table("email,name", "new-%s@example.com,New Person"))
	}},
	{"migrate", func(x bench, _ int) cost {
		x.rewrite(3, "  appGroup:\n", "  appGroup:\n    - {appGroupName: Staging, appGroupPermissions: [basic_access]}\n")
		return x.spend(0, "migrate", "--write")
	}},
	{"rename", func(x bench, _ int) cost { return x.spend(0, "rename", "workspace", "Production", "Live") }},
	{"schema", func(x bench, _ int) cost { return x.spend(0, "schema", "--dir", "users") }},
	{"completion", func(x bench, _ int) cost { return x.spend(0, "__complete", "access", "u0") }},
}

// BenchmarkScale has no delay on replies, so that it shows scim-sync's own growth.
func BenchmarkScale(b *testing.B) {
	sizes := []bench{newBench(b, 1000, 0).vary(), newBench(b, 10_000, 0).vary()}
	for _, workload := range workloads {
		b.Run(workload.name, func(b *testing.B) {
			average(b, func() map[string]float64 {
				var costs []cost
				for _, x := range sizes {
					x.b = b
					costs = append(costs, workload.run(x, len(x.names)))
					x.git("checkout", "-q", ".")
					x.git("clean", "-qfd")
				}
				return map[string]float64{
					"1k-s": costs[0].seconds, "10k-s": costs[1].seconds, "x-time": costs[1].seconds / costs[0].seconds, "1k-MB": costs[0].megabytes, "10k-MB": costs[1].megabytes,
				}
			})
		})
	}
}

// addChanges adds commits that each toggle one user's permission. Every twentieth edits a profile that 5% of them have.
func (x bench) addChanges(commits int) {
	var script strings.Builder
	put := func(name, content string) {
		fmt.Fprintf(&script, "M 100644 inline users/%s.yaml\ndata %d\n%s\n", name, len(content), content)
	}
	user := func(i, round int) {
		content := x.content(x.names[i], "Test") + fmt.Sprintf("profiles: [p%d]\n", i%20)
		put(x.names[i], strings.Replace(content, "        - view_campaigns\n", "", round%2))
	}
	for i := range commits {
		fmt.Fprintf(&script, "commit refs/heads/main\ncommitter T <t@example.com> %d +0000\ndata 0\n", 1_700_000_000+3600*i)
		switch {
		case i == 0:
			script.WriteString("from refs/heads/main^0\n")
			for j := range x.names {
				user(j, 0)
			}
			for j := range 20 {
				put(fmt.Sprint("profiles/p", j), "permissions: {}\n")
			}
		case i%20 == 0:
			put(fmt.Sprint("profiles/p", i/20%20), fmt.Sprintf("permissions: {roles: [{roleName: R%d}, {roleName: S}]}\n", i/400))
		default:
			user(i%len(x.names), 1+i/len(x.names))
		}
	}
	x.fastImport(script.String())
	x.git("reset", "-q", "--hard")
}

func (x bench) fastImport(script string) {
	cmd := exec.Command("git", "-C", x.root, "fast-import", "--quiet")
	cmd.Stdin = strings.NewReader(script)
	must(x.b, cmd.Run())
	x.git("repack", "-adfq") // as a clone would have it
}

func BenchmarkLog(b *testing.B) {
	for _, size := range [][2]int{{1000, 2000}, {1000, 4000}, {2000, 2000}} {
		b.Run(fmt.Sprintf("%d-users-%d-commits", size[0], size[1]), func(b *testing.B) {
			x := newBench(b, size[0], 0)
			x.addChanges(size[1])
			average(b, func() map[string]float64 {
				return map[string]float64{
					"log-s": x.spend(0, "log").seconds, "json-s": x.spend(0, "log", "--format", "json").seconds, "csv-s": x.spend(0, "log", "--format", "csv").seconds,
					"access-s": x.spend(0, "access").seconds, "at-s": x.spend(0, "access", "--at", "HEAD~1000").seconds,
				}
			})
		})
	}
}
