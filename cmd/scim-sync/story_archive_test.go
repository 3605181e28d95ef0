package main

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// serveArchive serves a file behind a loopback URL, and returns that with its SHA-256.
func serveArchive(t tester, path string) (url, sum string) {
	data, err := os.ReadFile(path)
	must(t, err)
	server := httptest.NewServer(http.FileServer(http.Dir(filepath.Dir(path))))
	t.Cleanup(server.Close)
	return server.URL + "/" + filepath.Base(path), fmt.Sprintf("%x", sha256.Sum256(data))
}

// scriptArchive is laid out as a release, with a script for its binary.
func scriptArchive(t tester, script string) (url, sum string) {
	dir := tempDir(t)
	must(t, os.Mkdir(dir+"/scim-sync_v9", 0o755))
	must(t, os.WriteFile(dir+"/scim-sync_v9/scim-sync", []byte("#!/bin/sh\n"+script), 0o700))
	must(t, exec.Command("tar", "-C", dir, "-czf", dir+"/release.tar.gz", "scim-sync_v9").Run())
	return serveArchive(t, dir+"/release.tar.gz")
}

func TestTheActionRunsOnlyThePinnedArchive(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.cold = true
	drift := func(url, sum string, wantBuild bool) result {
		t.Helper()
		s.init("--update", "--archive", url, "--sha256", sum)
		s.pushMain()
		r := s.counted("drift", "schedule", nil)
		if s.setUpGo != wantBuild {
			r.fail("Go was set up: %v", s.setUpGo)
		}
		return r
	}
	url, sum := scriptArchive(t, "echo from the archive; exec '"+onPath(t)+`' "$@"`)
	drift(url, sum, false).exits(0).has("from the archive", "No drift.")

	replaced, _ := scriptArchive(t, "echo from the replacement")
	drift(replaced, sum, false).exits(1).has("::error::The archive's SHA-256 is").lacks("from the replacement").costs(0, 0)

	drift(url+".gone.tar.gz", sum, true).exits(0).has("::warning::The archive could not be fetched", "No drift.")
	url, sum = scriptArchive(t, "exit 126")
	drift(url, sum, true).exits(0).has("::warning::The archive has no scim-sync that runs", "No drift.")
	drift("none", "none", true).exits(0).has("No drift.").lacks("::warning::The archive")
}

// BenchmarkActionStart times the action, from its first step to the end of a plan, with a real release archive.
func BenchmarkActionStart(b *testing.B) {
	dist := b.TempDir()
	release := exec.Command("bash", "-c", `PLATFORMS=$(go env GOOS)/$(go env GOARCH) ../../scripts/release v0.0.0 "$0" && mv "$0"/*.tar.gz "$0/release.tar.gz"`, dist)
	if out, err := release.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	url, sum := serveArchive(b, dist+"/release.tar.gz")
	s := runningStory(b)
	s.cold = true
	s.init("--update", "--archive", url, "--sha256", sum)
	s.pushMain()
	s.open(1, "main")
	s.declare("cy")
	event := s.propose(1, here)
	var started time.Time
	s.before = func(step string) {
		if step == "Fetch scim-sync" {
			started = time.Now()
		}
	}
	var total time.Duration
	for b.Loop() {
		s.counted("plan", "pull_request_target", event).exits(0).has("1 to create").lacks("built from source")
		total += time.Since(started)
	}
	b.ReportMetric(total.Seconds()/float64(b.N), "s/action")
}
