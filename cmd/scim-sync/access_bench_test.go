//go:build linux

package main

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

func BenchmarkAccess(b *testing.B) {
	small, large := newBench(b, 1000, 0), newBench(b, 10_000, 0)
	for _, flag := range []string{"--format=text", "--format=csv", "--format=html", "--format=xlsx", "--summary"} {
		b.Run(strings.TrimPrefix(flag[2:], "format="), func(b *testing.B) {
			average(b, func() map[string]float64 {
				smallTime, smallMemory := small.measure(0, "access", flag)
				largeTime, largeMemory := large.measure(0, "access", flag)
				return map[string]float64{"1k-s": smallTime, "10k-s": largeTime, "x-time": largeTime / smallTime, "1k-MB": smallMemory, "10k-MB": largeMemory}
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
