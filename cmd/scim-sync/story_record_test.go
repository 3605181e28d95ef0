package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
)

const journalBranch = "scim-sync/journal"

// journal demands a number of JSON lines, and that no commit took one away. It returns the last.
func (s story) journal(branch string, want int) result {
	t := s.world.t
	t.Helper()
	lines := strings.Split(gitIn(t, s.origin, "show", branch+":journal.jsonl"), "\n")
	r := result{t: t, stdout: lines[len(lines)-1]}
	if len(lines) != want {
		r.fail("the journal has %d lines, want %d", len(lines), want)
	}
	for _, line := range lines {
		if !json.Valid([]byte(line)) || strings.Contains(line, s.server.Token) {
			r.fail("the journal has the line %s", line)
		}
	}
	if changes := gitIn(t, s.origin, "log", "--format=", "--numstat", branch); strings.Count(changes, "1\t0\tjournal.jsonl") != want {
		r.fail("the journal's commits did not each add one line:\n%s", changes)
	}
	return r
}

func TestTheJournalAndCommentsKeepEveryRunThatWrote(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.open(1, "main")
	s.remove("bob.yaml")
	s.declare("cy")
	s.push(1, here).exits(0)
	s.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Method: "POST"})
	s.merge(1).exits(1)
	s.journal(journalBranch, 1).has("bob@", "failed", s.git("rev-parse", "main"))
	s.github.commentsOn(t, 1, 2).has("1 deleted")

	// The retry adds to both records.
	s.server.SetFaults()
	s.counted("apply", "push", contexts{"github.run_attempt": "2"}).exits(0)
	s.journal(journalBranch, 2).has("cy@").lacks("bob@")
	s.github.commentsOn(t, 1, 3).has("1 created")
	s.plans("")

	s.counted("apply", "schedule", nil).exits(0)
	s.journal(journalBranch, 2)
}

func TestACancelledJobKeepsItsRecord(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.open(1, "main")
	s.declare("cy")
	s.commit()
	s.cancel = make(chan struct{}, 1)
	s.between(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method != http.MethodPost {
			next.ServeHTTP(w, r)
			return
		}
		_, _ = io.Copy(io.Discard, r.Body)
		s.cancel <- struct{}{}
		<-r.Context().Done()
	})
	s.merge(1).exits(1)
	s.journal(journalBranch, 1).has("cy@", `"outcome":"unknown"`)
	s.github.commentsOn(t, 1, 1).has("cy@example.com")
	s.tagIsAt("main~1")
}

// onPush puts a script in place of the job's first git push, which is the journal's.
func (s story) onPush(script string) {
	s.before = func(string) {
		s.runner.env["BASH_FUNC_git%%"] = `() {
			if [ "$1" = push ] && mkdir "$RUNNER_TEMP/pushed" 2>/dev/null; then (` + script + `); else command git "$@"; fi
		}`
	}
}

func TestTheJournalLosesNoLineWhenPushesRace(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	rival := tempDir(t)
	gitIn(t, rival, "init", "-b", journalBranch)
	rivalPush := fmt.Sprintf(`(unset GIT_INDEX_FILE; cd %q; git pull -q %[2]q %[3]s
		echo '{"rival":true}' >>journal.jsonl; git add .; git commit -qm rival; git push -q %[2]q HEAD); git "$@"`, rival, s.origin, journalBranch)
	for _, c := range []struct {
		name, hook string
		lines      int
	}{
		{"cy", rivalPush, 2}, // both create the branch
		{"dee", rivalPush, 4},
		{"eve", `git "$@"; exit 1`, 5}, // the reply is lost
	} {
		s.declare(c.name)
		s.pushMain()
		s.onPush(c.hook)
		s.counted("apply", "push", nil).exits(0)
		s.journal(journalBranch, c.lines).has(c.name + "@")
	}
	s.plans("")
}

func TestAJournalThatCannotBePushedFailsTheRun(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	gitIn(t, s.origin, "branch", "scim-sync", "main")                           // git cannot have scim-sync/journal beside it
	s.before = func(string) { s.runner.env["BASH_FUNC_sleep%%"] = "() { :; }" } // no pauses
	s.declare("cy")
	s.pushMain()
	r := s.counted("apply", "push", nil).exits(1).has("::error::Cannot push to refs/heads/" + journalBranch)
	if !slices.Contains(s.artifacts, "journal.jsonl") {
		r.fail("the artifacts are %v", s.artifacts)
	}
	s.tagIsAt("main~1")
	s.plans("")
}

func TestANightlyFailureKeepsAnIssueOpen(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.token = "revoked"
	s.counted("drift", "schedule", nil).exits(1)
	s.github.issuesAre(t, "open").has("401")
	s.declare("cy")
	s.pushMain()
	s.counted("apply", "schedule", nil).exits(1)
	s.github.issuesAre(t, "open", "open").has("401")

	s.token = s.server.Token
	s.counted("apply", "schedule", nil).exits(0)
	s.counted("drift", "schedule", nil).exits(0)
	s.github.issuesAre(t, "closed", "closed")
	s.plans("")
}

func TestA502OrALockedPullRequestDoesNotHoldTheTagBack(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	g := s.github
	s.open(1, "main")
	s.remove("bob.yaml")
	s.push(1, here).exits(0)
	g.With(func() {
		g.Faults = []githubFault{{Match: "/pulls", Status: 502, Times: 1}, {Match: "POST", Status: 502, Times: 1}}
	})
	s.merge(1).exits(0)
	g.commentsOn(t, 1, 2).has("1 deleted")
	s.tagIsAt("main")

	s.open(2, "main")
	s.declare("cy")
	s.commit()
	g.With(func() { g.Locked[2] = true })
	s.merge(2).exits(0).has("::warning", "locked")
	s.tagIsAt("main")
	s.plans("")
}

func TestRevertingDriftStillChecksTheTag(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.git("checkout", "-b", "ahead")
	s.declare("cy")
	s.commit()
	s.git("push", "--force", s.origin, "HEAD:refs/tags/scim-sync/applied")
	s.grant("ann", "export_user_data")
	r := s.counted("apply", "workflow_dispatch", contexts{"inputs.revert-drift": "true"}).exits(1).has("scim-sync/applied")
	if r.count("PUT") > 0 {
		r.fail("it wrote, although the tag is ahead of main")
	}
}

func TestAScheduledRunThatFailsBeforeScimSyncStartsOpensTheIssue(t *testing.T) {
	t.Parallel()
	s := newStory(t)
	s.counted("apply", "push", nil).exits(1)
	s.github.issuesAre(t)
	for range 2 {
		s.counted("apply", "schedule", nil).exits(1).has("There is no tag")
		s.github.issuesAre(t, "open").has("did not succeed", "/actions/runs/")
	}
	s.token = ""
	s.counted("drift", "schedule", nil).exits(1).has("Not set: the secret")
	s.github.issuesAre(t, "open", "open")

	s.token = s.server.Token
	s.counted("apply", "workflow_dispatch", nil).exits(0)
	s.counted("drift", "schedule", nil).exits(0)
	s.github.issuesAre(t, "closed", "closed")
	s.plans("")
}

func TestScimSyncClosesTheWorkflowsIssueWhateverTheDirectoryIsCalled(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.dir = "eu/zoë-s users"
	s.init(append(s.filledIn(), "--dir", s.dir)...)
	s.pushMain()
	s.counted("apply-eu-zo-s-users", "schedule", nil).exits(1)
	s.github.issuesAre(t, "open")
	s.counted("apply-eu-zo-s-users", "workflow_dispatch", nil).exits(0)
	s.github.issuesAre(t, "closed")
	s.plans("")
}

func TestARefusedArtifactDoesNotFailAFinishedApply(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.refusesArtifacts = true
	s.declare("cy")
	s.pushMain()
	s.counted("apply", "push", nil).exits(0)
	s.journal(journalBranch, 1).has("cy@")
	s.plans("")
}

func TestDriftFindsALeaverWhomAMovedTagHides(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.remove("bob.yaml")
	s.pushMain()
	gitIn(t, s.origin, "tag", "--force", "scim-sync/applied", "main")
	s.counted("apply", "schedule", nil).exits(0).costs(0, 0)
	s.counted("drift", "schedule", nil).exits(1)
	s.github.issuesAre(t, "open").has("bob@example.com")
	s.counted("apply", "workflow_dispatch", contexts{"inputs.revert-drift": "true"}).exits(0)
	s.wantAccounts("ann")
	s.plans("")
}
