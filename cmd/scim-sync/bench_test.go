//go:build linux

package main

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const replyTime = 50 * time.Millisecond

// bench is a committed company whose users have 90 permissions each, and the real binary.
type bench struct {
	*world
	b                  *testing.B
	binary, memoryFile string
	names              []string
	list               []string
}

func newBench(b *testing.B, users int, delay time.Duration) bench {
	x := bench{world: newWorld(b), b: b, binary: filepath.Join(b.TempDir(), "scim-sync"), memoryFile: filepath.Join(b.TempDir(), "memory"), names: numbered(users)}
	must(b, exec.Command("go", "build", "-o", x.binary, ".").Run())
	for _, entry := range perm.Catalog() {
		if entry.Scope == perm.WorkspaceScope && entry.Vocabulary == perm.Granular && len(x.list) < 90 {
			x.list = append(x.list, entry.String)
		}
	}
	x.seed(x.names...)
	x.server.Edit(func(c *sandbox.Company) {
		c.Quota = 1 << 30
		for i := range c.Users {
			c.Users[i].Permissions.Workspaces[0].Permissions = x.list
		}
	})
	for _, name := range x.names {
		x.write(name+".yaml", x.content(name, "Test"))
	}
	x.commit()
	x.git("repack", "-adq") // as a clone would have it
	x.between(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		time.Sleep(delay)
		next.ServeHTTP(w, r)
	})
	return x
}

func (x bench) content(name, family string) string {
	return strings.NewReplacer("Test", family, " []", "\n        - "+strings.Join(x.list, "\n        - ")).Replace(person(name))
}

// addHistory adds commits that each edit one user, with a joiner or a leaver in every tenth. The files end as they began.
func (x bench) addHistory(commits int) {
	var script strings.Builder
	for i := range commits {
		fmt.Fprintf(&script, "commit refs/heads/main\ncommitter T <t@example.com> %d +0000\ndata 0\n", 1_700_000_000+i)
		if i == 0 {
			script.WriteString("from refs/heads/main^0\n")
		}
		put := func(name, family string) {
			content := x.content(name, family)
			fmt.Fprintf(&script, "M 100644 inline users/%s.yaml\ndata %d\n%s\n", name, len(content), content)
		}
		put(x.names[i%len(x.names)], fmt.Sprint("Edit", i))
		switch {
		case i == commits-1:
			for _, name := range x.names {
				put(name, "Test")
			}
		case i%20 == 0:
			put(fmt.Sprint("left", i), "Test")
		case i%20 == 10:
			fmt.Fprintf(&script, "D users/left%d.yaml\n", i-10)
		}
	}
	x.fastImport(script.String())
}

// cost is what one run took. cpu includes git's.
type cost struct{ seconds, cpu, megabytes float64 }

// spend runs the binary. GNU time reports its memory, since a Go parent's own would be counted in.
func (x bench) spend(wantRequests int, args ...string) cost {
	cmd := x.process()
	cmd.Path, cmd.Args = "/usr/bin/time", append([]string{"time", "-f", "%M", "-o", x.memoryFile, x.binary}, args...)
	var stderr strings.Builder
	cmd.Stdout, cmd.Stderr = nil, &stderr
	before, started := len(x.server.Requests()), time.Now()
	err := cmd.Run()
	seconds := time.Since(started).Seconds()
	if sent := len(x.server.Requests()) - before; err != nil || sent != wantRequests {
		x.b.Fatalf("%v: %v; %d requests, want %d\n%.2000s", args, err, sent, wantRequests, stderr.String())
	}
	memory, err := os.ReadFile(x.memoryFile)
	must(x.b, err)
	kibibytes, err := strconv.ParseFloat(strings.TrimSpace(string(memory)), 64)
	must(x.b, err)
	return cost{seconds, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), kibibytes * 1024 / 1e6}
}

func (x bench) measure(wantRequests int, args ...string) (seconds, megabytes float64) {
	c := x.spend(wantRequests, args...)
	return c.seconds, c.megabytes
}

// baseline is the same company with the binary that BASELINE names, such as an earlier release.
func (x bench) baseline() (bench, bool) {
	x.binary = os.Getenv("BASELINE")
	return x, x.binary != ""
}

// floor times the bare look-ups, 16 at a time.
func (x bench) floor() float64 {
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 16}}
	defer client.CloseIdleConnections()
	var group errgroup.Group
	group.SetLimit(16)
	started := time.Now()
	for _, name := range x.names {
		group.Go(func() error {
			request, _ := http.NewRequest(http.MethodGet, x.env["SCIM_SYNC_URL"]+"/scim/v2/Users?filter="+url.QueryEscape(`userName eq "`+name+`@example.com"`), nil)
			request.Header = http.Header{"Authorization": {"Bearer " + x.server.Token}, "X-Request-Origin": {sandbox.Origin}, "Content-Type": {"application/json"}}
			reply, err := client.Do(request)
			if err != nil {
				return err
			}
			defer reply.Body.Close()
			_, err = io.Copy(io.Discard, reply.Body)
			return err
		})
	}
	must(x.b, group.Wait())
	return time.Since(started).Seconds()
}

// average reports the mean of what each round returns.
func average(b *testing.B, round func() map[string]float64) {
	sums := map[string]float64{"ns/op": 0}
	for b.Loop() {
		for unit, value := range round() {
			sums[unit] += value
		}
	}
	for unit, sum := range sums {
		b.ReportMetric(sum/float64(b.N), unit)
	}
}

func BenchmarkFullPlan(b *testing.B) {
	x := newBench(b, 1000, replyTime)
	average(b, func() map[string]float64 {
		floor := x.floor()
		c := x.spend(1000, "plan", "--detailed-exitcode")
		figures := map[string]float64{"floor-s": floor, "plan-s": c.seconds, "x-floor": c.seconds / floor, "cpu-s": c.cpu, "MB": c.megabytes}
		if old, ok := x.baseline(); ok {
			figures["baseline-cpu-s"] = old.spend(1000, "plan", "--detailed-exitcode").cpu
		}
		return figures
	})
}

func BenchmarkOneOfTenThousand(b *testing.B) {
	x := newBench(b, 10_000, replyTime)
	x.write("u00500.yaml", x.content("u00500", "Changed"))
	x.commit()
	average(b, func() map[string]float64 {
		figures := map[string]float64{"since-s": x.spend(1, "plan", "--since", "HEAD~1").seconds}
		if old, ok := x.baseline(); ok {
			figures["baseline-s"] = old.spend(1, "plan", "--since", "HEAD~1").seconds
		}
		return figures
	})
}

func BenchmarkHistory(b *testing.B) {
	x := newBench(b, 1000, replyTime)
	x.addHistory(2000)
	x.write("u00500.yaml", x.content("u00500", "Changed"))
	x.commit()
	average(b, func() map[string]float64 {
		since, _ := x.measure(1, "plan", "--since", "HEAD~1")
		// This leaver is found only by reading every commit.
		all, _ := x.measure(1, "plan", "--target", "left0@example.com")
		floor := x.floor()
		full, megabytes := x.measure(1100, "plan")
		return map[string]float64{
			"since-s": since - replyTime.Seconds(), "all-commits-s": all - replyTime.Seconds(), "full-x-floor": full / (floor * 1.1), "full-MB": megabytes,
		}
	})
}

func BenchmarkApply(b *testing.B) {
	x := newBench(b, 1000, replyTime)
	round := 0
	average(b, func() map[string]float64 {
		round++
		for _, name := range x.names[:100] {
			x.write(name+".yaml", x.content(name, fmt.Sprint("Round", round)))
		}
		seconds, _ := x.measure(1100, "apply", "--auto-approve")
		x.measure(1000, "plan", "--detailed-exitcode")
		return map[string]float64{"apply-s": seconds}
	})
}
