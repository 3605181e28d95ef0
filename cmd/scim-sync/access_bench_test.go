//go:build linux

package main

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

// BenchmarkAnswers asks about everyone, in every form. The log is that of one commit that imports them all.
// x-plan is the memory for 10,000 users, as a multiple of that of plan.
func BenchmarkAnswers(b *testing.B) {
	small, large := newBench(b, 1000, 0), newBench(b, 10_000, 0)
	_, planMemory := large.measure(len(large.names), "plan", "--detailed-exitcode")
	for _, line := range []string{
		"access", "access --format=csv", "access --format=json", "access --format=xlsx", "access --format=yaml",
		"access --format=markdown", "access --format=html", "access --summary", "access --at=HEAD",
		"access --permission=view_pii", "access --live",
		"log", "log --format=csv", "log --format=json", "log --format=xlsx", "log --format=yaml",
	} {
		ask := func(x bench) cost {
			if strings.Contains(line, "--live") {
				return x.spend(len(x.names), strings.Fields(line)...)
			}
			return x.spend(0, strings.Fields(line)...)
		}
		b.Run(strings.NewReplacer(" --format=", "-", " --", "-").Replace(line), func(b *testing.B) {
			small.b, large.b = b, b
			average(b, func() map[string]float64 {
				few, many := ask(small), ask(large)
				figures := map[string]float64{
					"1k-s": few.seconds, "10k-s": many.seconds, "x-time": many.seconds / few.seconds, "10k-cpu-s": many.cpu,
					"1k-MB": few.megabytes, "10k-MB": many.megabytes, "x-plan": many.megabytes / planMemory,
				}
				if old, ok := large.baseline(); ok {
					was := ask(old)
					figures["baseline-s"], figures["baseline-cpu-s"] = was.seconds, was.cpu
					figures["baseline-x-plan"] = was.megabytes / planMemory
				}
				return figures
			})
		})
	}
}

func BenchmarkReviewPage(b *testing.B) {
	page := wideCompany(b, 1000).run(0, "access", "--format", "html").stdout
	ctx, _ := openInBrowser(b, page)
	must(b, chromedp.Do(ctx, chromedp.EmulateViewport(1366, 768)))
	milliseconds := func(script string) float64 {
		value, err := chromedp.Run(ctx, chromedp.Evaluate[float64](script))
		must(b, err)
		return value
	}
	set := func(id, value string) float64 {
		return milliseconds(`{ const start = performance.now(), control = document.getElementById("` + id + `");
			control.value = "` + value + `"; control.dispatchEvent(new Event("input")); document.body.offsetHeight; performance.now() - start }`)
	}
	average(b, func() map[string]float64 {
		must(b, chromedp.Do(ctx, chromedp.Reload()))
		return map[string]float64{
			"page-MB":   float64(len(page)) / 1e6,
			"load-ms":   milliseconds(`performance.getEntriesByType("navigation")[0].loadEventStart`),
			"search-ms": set("search", "u005"), "clear-ms": set("search", ""), "profile-ms": set("profile", "3"),
		}
	})
}
