package main

import (
	"encoding/json"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/journal"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func (w *world) journal(name string) []journal.Entry {
	var entries []journal.Entry
	for line := range strings.Lines(w.read(name)) {
		var entry journal.Entry
		if json.Unmarshal([]byte(line), &entry) == nil {
			entries = append(entries, entry)
		}
	}
	return entries
}

func TestTheJournalGetsALineForEachRunThatTriedToWrite(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b", "c")
	journal := w.path("journal.jsonl") // even here, planning never reads it
	w.converge("--journal", journal)
	if _, err := os.Stat(journal); err == nil {
		t.Error("a run with no write left a file")
	}
	w.remove("b.yaml")
	commit := w.commit()
	w.run(1, "apply", "--auto-approve", "--journal", w.path("../nowhere/journal")).has("the journal cannot be written").costs(3, 0)
	w.write("../notes.txt", "precious")
	w.run(1, "apply", "--auto-approve", "--journal", w.path("../notes.txt")).has("not a journal").costs(3, 0)

	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Method: "DELETE"})
	w.run(1, "apply", "--auto-approve", "--journal", journal)
	w.server.SetFaults()
	w.write("journal.jsonl", w.read("journal.jsonl")+`{"time": "cut short`)
	w.converge("--journal", journal)
	w.converge("--journal", journal)
	entries := w.journal("journal.jsonl")
	if len(entries) != 2 || !entries[0].Results[0].Unsure || entries[1].Summary.Deleted != 1 || entries[1].Commit != commit || !entries[1].Time.Equal(w.now) {
		t.Errorf("the journal is:\n%s", w.read("journal.jsonl"))
	}
}

// merged makes the world the apply that follows pull request 5.
func merged(t *testing.T) (*world, *fakeGitHub) {
	w := threeChanges(t)
	g := w.inActions()
	w.env["GITHUB_EVENT_NAME"], w.env["GITHUB_SHA"], w.env["GITHUB_EVENT_PATH"] = "push", "abc", ""
	g.With(func() { g.Merged["abc"] = 5 })
	return w, g
}

func TestARetryNeverErasesARecordOfWrites(t *testing.T) {
	t.Parallel()
	w, g := merged(t)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Status: 400, Method: "POST"})
	for _, want := range []int{1, 2, 2} {
		w.run(1, "apply", "--auto-approve", "--github")
		g.commentsOn(t, 5, want)
	}
	w.server.SetFaults()
	w.converge("--github")
	g.commentsOn(t, 5, 2).has("1 created, 0 updated, 0 deleted")
	g.With(func() { result{t: t, stdout: g.Comments[0].Body}.has("1 updated, 1 deleted") })
}

func TestGitHubsFaults(t *testing.T) {
	t.Parallel()
	for _, fault := range []githubFault{
		{Match: "GET", Status: 502, Times: 1}, {Match: "POST", Status: 502, Times: 1, AfterWrite: true}, {Match: "POST", Status: 403, Times: 1, RetryAfter: 1},
	} {
		w, g := merged(t)
		g.With(func() { g.Faults = []githubFault{fault} })
		w.converge("--github")
		g.commentsOn(t, 5, 1)
	}
	for status, hint := range map[int]string{502: "GitHub's status page", 401: "has expired", 404: "check GITHUB_REPOSITORY"} {
		w, g := merged(t)
		g.With(func() { g.Faults = []githubFault{{Match: "POST", Status: status, Times: 9}} })
		w.run(1, "apply", "--auto-approve", "--github").has(hint).lacks("check that the job has")
	}

	w, g := reviewedWorld(t)
	for number := 1; number <= 3; number++ {
		w.declare(numbered(number)...)
		w.afterMerge(g, number)
	}
	g.With(func() { g.Locked[1], g.Faults = true, []githubFault{{Match: "issues/2/", Status: 500, Times: 4}} })
	w.run(1, applyReviewed...).has("warning: pull request 1 is locked", "cannot comment on pull request 2")
	g.commentsOn(t, 3, 1).has("3 created")
	w.converge(applyReviewed[2:]...)
}

func TestAnInterruptPublishesAHangingWriteAsUnknown(t *testing.T) {
	t.Parallel()
	w, g := merged(t)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.HangFault, Method: "POST", AfterWrite: true})
	cmd := w.process("apply", "--auto-approve", "--github", "--format", "json", "--journal", "journal.jsonl")
	var stdout strings.Builder
	cmd.Stdout = &stdout
	writing := make(chan bool)
	w.between(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPost {
			close(writing)
		}
		next.ServeHTTP(rw, r)
	})
	must(t, cmd.Start())
	<-writing
	must(t, cmd.Process.Signal(os.Interrupt))
	_ = cmd.Wait() // it exits 1
	want := reconcile.Tally{Updated: 1, Unknown: 1, Skipped: 1}
	if r := (result{t: t, stdout: stdout.String()}); decode[reconcile.Applied](r).Summary != want || w.journal("../journal.jsonl")[0].Summary != want {
		r.fail("want %+v", want)
	}
	g.commentsOn(t, 5, 1).has("1 of unknown outcome", "create of joiner@example.com unknown")
	w.file("../summary.md").has("1 of unknown outcome")
	w.server.SetFaults()
	w.converge()
}

func TestAScheduledRunThatFailsKeepsAnIssueOpen(t *testing.T) {
	t.Parallel()
	for _, commands := range [][2][]string{{{"drift"}, {"drift"}}, {{"plan"}, {"apply", "--auto-approve"}}} {
		w := company(t, "a")
		g := w.inActions()
		w.env["GITHUB_EVENT_NAME"], w.env["GITHUB_EVENT_PATH"] = "schedule", ""
		w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Status: 401})
		for range 2 {
			w.run(1, append(commands[0], "--github")...)
			g.issuesAre(t, "open").has("401")
		}
		w.server.SetFaults()
		w.run(0, "plan", "--github")
		g.issuesAre(t, "open")
		w.run(0, append(commands[1], "--github")...)
		g.issuesAre(t, "closed")
	}
}
