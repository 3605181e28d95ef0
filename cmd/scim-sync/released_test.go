package main

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

func TestReleasedFilesAndPlansOpenWhole(t *testing.T) {
	t.Parallel()
	expected := map[release]struct {
		declared, applied string
		exitCode          int
	}{
		firstRelease:  {"9 users and 3 profiles", "2 created, 1 updated, 1 deleted", 0},
		secondRelease: {"10 users and 4 profiles", "1 created, 1 updated, 1 deleted. 1 held.", 1},
	}
	forEachRelease(t, func(t *testing.T, rel release) {
		want := expected[rel]
		w := newWorld(t)
		must(t, os.CopyFS(w.root, os.DirFS(rel.stored)))
		saved, inSandbox := w.path("../plan.json"), "--sandbox="+w.path("../sandbox.yaml")
		w.run(0, "validate").has(want.declared)
		shown := w.run(0, "show", saved, "--format", "json")
		if shown.stdout != w.read("../plan.json") {
			shown.fail("something in the saved plan was lost")
		}

		// The plan is bound to its endpoint, so bind it to this copy of the sandbox.
		p := decode[plan.Plan](shown)
		p.Endpoint = decode[plan.Plan](w.run(0, "plan", inSandbox, "--format", "json")).Endpoint
		p, err := p.Seal()
		must(t, err)
		encoded, err := safe.JSON(p)
		must(t, err)
		w.write("../plan.json", string(encoded))
		w.run(want.exitCode, "apply", saved, inSandbox).has(want.applied)
		// The release worked these writes out, so nothing is left only if the files still mean the same.
		w.plans("", inSandbox)
	})
}

// restore makes the world the repository that the second release left, and the current directory.
// Pull request 1 has just been merged: it adds kim, removes nina and gives omar view_pii. The sandbox lacks all that.
// The commits keep their hashes, which the journal and the workbooks name.
func (w *world) restore(t *testing.T) *fakeGitHub {
	must(t, os.CopyFS(w.root, os.DirFS(secondRelease.stored)))
	t.Chdir(w.root)
	w.git("init", "-b", "main")
	load := exec.Command("git", "fast-import", "--quiet")
	load.Stdin = strings.NewReader(w.read("../history.fast-import"))
	must(t, load.Run())
	w.git("reset", "--quiet")

	g := newFakeGitHub(t)
	head := w.git("rev-parse", "HEAD")
	g.with(func() { g.merged[head] = 1 })
	maps.Copy(w.env, g.variables())
	maps.Copy(w.env, map[string]string{"GITHUB_TOKEN": githubToken, "GITHUB_EVENT_NAME": "push", "GITHUB_SHA": head})
	return g
}

// inRestored runs a command line against the sandbox file of a restored repository.
func (w *world) inRestored(line string) result {
	return w.typed(append(strings.Fields(line), "--sandbox=sandbox.yaml")...)
}

func (w *world) restoredIsInLine() {
	w.t.Helper()
	w.inRestored("plan --detailed-exitcode").exits(0).has("No changes.")
}

func TestAReleasedJournalIsReadAndAddedTo(t *testing.T) {
	w := newWorld(t)
	w.restore(t)
	journal := w.read("../journal.jsonl")
	written := map[string]time.Time{}
	for line := range strings.Lines(journal) {
		var run struct {
			Results []struct {
				UserName, Outcome string
				Time              time.Time
			}
		}
		must(t, json.Unmarshal([]byte(line), &run))
		for _, result := range run.Results {
			if result.Outcome != "failed" {
				written[result.UserName] = result.Time.Truncate(time.Second)
			}
		}
	}

	r := w.typed("log", "--journal=journal.jsonl", "--from=2026-12-10", "--format=json").exits(0)
	log := decode[struct {
		Events []struct {
			UserName     string
			ReachedBraze time.Time
		}
	}](r)
	reached := map[string]time.Time{}
	for _, event := range log.Events {
		reached[event.UserName] = event.ReachedBraze
	}
	if len(written) != 3 || !maps.EqualFunc(reached, written, time.Time.Equal) {
		r.fail("the changes reached Braze at %v, want %v", reached, written)
	}

	applied := w.inRestored("apply --auto-approve --journal=journal.jsonl").exits(0)
	added, kept := strings.CutPrefix(w.read("../journal.jsonl"), journal)
	if !kept || !json.Valid([]byte(added)) {
		applied.fail("want the old lines and one more; the journal is:\n%s", w.read("../journal.jsonl"))
	}
	w.restoredIsInLine()
}

// includesJSON says whether got has every value of want, in the same place. It may have further keys.
func includesJSON(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		members, _ := got.(map[string]any)
		for key, value := range want {
			if !includesJSON(members[key], value) {
				return false
			}
		}
		return true
	case []any:
		items, _ := got.([]any)
		return slices.EqualFunc(items, want, includesJSON)
	}
	return reflect.DeepEqual(got, want)
}

func TestAReleasedReviewIsCarriedOutAndItsRecordKept(t *testing.T) {
	w := newWorld(t)
	w.restore(t)
	w.inRestored("apply --auto-approve").exits(0)
	const record = "../reviews/2026-12-20.json"
	released := w.read(record)
	var want map[string]any
	must(t, json.Unmarshal([]byte(released), &want))

	// With no record, the workbooks alone decide. A fingerprint that no longer matched would leave the review open.
	w.remove(record)
	w.typed("certify", "workbooks", "--write").exits(0).has("0 changed")
	w.plans("delete li, update maya", "--sandbox=sandbox.yaml")
	result{t: t, stdout: w.read(record)}.has("The project ended", "it@example.com")

	// With the record, one workbook is enough: the other decisions, and an earlier one, come from the record.
	w.write(record, released)
	r := w.typed("certify", "workbooks/no-manager.xlsx", "--write", "--format=json").exits(0)
	if !includesJSON(decode[any](r), want) || w.read(record) != released {
		r.fail("something in the record was lost or changed")
	}
	w.inRestored("apply --auto-approve").exits(0)
	w.restoredIsInLine()
}

// postComment puts a comment of the second release on pull request 1, before its merge.
func (w *world) postComment(g *fakeGitHub, name string) {
	body := w.read("../github/" + name)
	g.with(func() {
		comment := post{ID: len(g.comments), Number: 1, Body: body, User: actionsBot, UpdatedAt: g.timeOn(1)}
		g.comments = append(g.comments, comment)
	})
}

func TestAReleasedPlanCommentCountsAsAReview(t *testing.T) {
	w := newWorld(t)
	g := w.restore(t)
	const apply = "apply --auto-approve --github --reviewed --since=applied"
	w.inRestored(apply).exits(1).has("delete of nina@example.com is held", "update of omar@example.com is held")
	w.postComment(g, "plan-comment.md")
	w.inRestored(apply).exits(0).has("1 updated, 1 deleted")
	w.restoredIsInLine()
}

func TestAReleasedPlanCommentIsEditedAndARecordOfWritesIsNot(t *testing.T) {
	w := newWorld(t)
	g := w.restore(t)
	w.postComment(g, "apply-comment.md")
	w.postComment(g, "plan-comment.md")
	w.inRestored("apply --auto-approve --github").exits(0)
	g.commentsOn(t, 1, 3).has("1 created")
	w.restoredIsInLine()

	w.write("../event.json", `{"pull_request": {"number": 1}}`)
	w.env["GITHUB_EVENT_NAME"], w.env["GITHUB_EVENT_PATH"] = "pull_request_target", "event.json"
	w.declare("new")
	w.inRestored("plan --github").exits(0)
	g.commentsOn(t, 1, 3)
	g.with(func() {
		result{t: t, stdout: g.comments[0].Body}.has(w.read("../github/apply-comment.md"))
		result{t: t, stdout: g.comments[1].Body}.has("new@example.com")
	})
}

func TestReleasedIssuesAreFoundAndClosed(t *testing.T) {
	w := newWorld(t)
	g := w.restore(t)
	w.env["GITHUB_EVENT_NAME"] = "schedule"
	for i, name := range []string{"drift-issue.md", "failure-issue.md"} {
		issue := post{Number: firstIssue + i, Body: w.read("../github/" + name), State: "open", User: actionsBot}
		g.with(func() { g.issues = append(g.issues, issue) })
	}
	w.inRestored("drift --github").exits(2)
	g.issuesAre(t, "open", "open")
	w.inRestored("apply --auto-approve --github").exits(0)
	g.issuesAre(t, "open", "closed")
	w.restoredIsInLine()
	w.inRestored("drift --github").exits(0)
	g.issuesAre(t, "closed", "closed")
}
