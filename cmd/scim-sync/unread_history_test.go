package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// mergeOn merges a commit at noon of a day in 2026.
func (w *world) mergeOn(day, commit, subject string) string {
	cmd := exec.Command("git", "-C", w.root, "merge", "--no-ff", "-m", subject, commit)
	cmd.Env = append(os.Environ(), "GIT_COMMITTER_DATE=2026-"+day+"T12:00:00Z")
	must(w.t, cmd.Run())
	return w.git("rev-parse", "HEAD")
}

// joOnASide has Jo declared from 10 to 20 September on the second parent's side of a merge. Jo has an account.
func joOnASide(t *testing.T, subject, subjectOnSide string) (w *world, merge string) {
	w = newWorld(t)
	w.declare("a")
	w.seed("a", "jo")
	fork := w.commitOn("09-01", "ana")
	w.commitOn("09-05", "ana")
	w.git("tag", "applied")
	w.declare("jo")
	w.commitOn("09-10", "ana")
	w.remove("jo.yaml")
	w.commitOn("09-20", "ana")
	if subjectOnSide != "" {
		w.mergeOn("09-21", w.git("commit-tree", "-p", "HEAD", "-m", "notes", "HEAD^{tree}"), subjectOnSide)
	}
	side := w.git("rev-parse", "HEAD")
	w.git("reset", "--hard", fork)
	w.commitOn("09-02", "old")
	return w, w.mergeOn("09-25", side, subject)
}

func TestWhatAPullPushedAsideIsRead(t *testing.T) {
	t.Parallel()
	for subject, onSide := range map[string]string{
		"Merge branch 'main' of github.com:acme/braze":            "",
		"Merge remote-tracking branch 'origin/main'":              "",
		"Merge remote-tracking branch 'origin/main' into feature": "",
		"Merge branch 'master' into feature":                      "",
		"Merge branch 'prod' of https://example.com/x into prod":  "",
		"catch up": "Merge pull request #7 from acme/notes",
	} {
		w, merge := joOnASide(t, subject, onSide)
		w.logs("09-10 joined jo; 09-10 gained jo view_campaigns; 09-20 lost jo view_campaigns; 09-20 left jo", "jo@example.com")
		w.run(0, "log").has("second parent of " + merge[:7])
		w.run(0, "log", "--from", "2026-10-01").lacks("second parent")
		w.run(0, "access", "--at", "2026-09-15").has("jo@example.com", "second parent of "+merge[:7])
		w.run(0, "access", "--at", "2026-10-01").lacks("second parent")
		w.run(1, "apply", "--auto-approve").has("delete of jo@example.com is held", "git pull").costs(2, 0)
		w.run(1, "plan", "--since", "HEAD~2").has("delete of jo@example.com is held")
		w.runContext(t.Context(), "drift").has("jo@example.com").lacks("No drift")
		w.write("jo.yaml", absent("jo"))
		w.converge()
		w.wantAccounts("a")
	}
}

func TestADraftOnAMergedBranchHoldsNothing(t *testing.T) {
	t.Parallel()
	for subject, onSide := range map[string]string{
		"Merge branch 'feature'":                        "Merge pull request #7 from acme/stacked",
		"Merge branch 'feature' of github.com:acme/x":   "",
		"Merge remote-tracking branch 'origin/jo/main'": "",
		"Merge branch 'master' into main":               "",
		"Merge pull request #8 from acme/main":          "Merge pull request #7 from acme/stacked",
		"Tidy up (#8)":                                  "Stacked (#7)",
		"catch up":                                      "",
	} {
		w, _ := joOnASide(t, subject, onSide)
		w.plans("").costs(1, 0)
		w.plans("", "--since", "HEAD~2").costs(0, 0)
		w.run(0, "log").lacks("jo@", "second parent")
		// The tag shows that this side was applied, whatever the subject says.
		w.run(1, "plan", "--since", "applied").has("delete of jo@example.com is held")
	}
}

func TestAMoveIsFollowedThoughEveryFileIsRewritten(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"a.yaml", "it/other.yml"} {
		w := newWorld(t)
		w.declare("a", "left")
		w.seed("a", "left")
		w.commitOn("09-01", "ana")
		w.remove("left.yaml")
		w.commitOn("09-02", "ana")
		w.remove("a.yaml")
		w.dir = "people"
		file := strings.Repeat("# nothing like the file that it was\n", 30) + person("a", "view_campaigns")
		w.write(name, file)
		w.git("add", "-A")
		w.run(1, "plan").has("delete of left@example.com is held")
		w.commitOn("10-01", "ana")
		w.run(1, "plan").has("delete of left@example.com is held")
		w.logs("09-01 joined a; 09-01 joined left; 09-02 left left", "--event", "joined,left")
		w.run(0, "access", "--at", "2026-09-01").has("left@example.com")
	}
}

func TestAMoveOfPartOfADirectoryIsNamed(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare("a", "stays")
	w.seed("a", "stays")
	w.commitOn("09-01", "ana")
	w.remove("a.yaml")
	w.dir = "eu"
	w.declare("a")
	w.commitOn("10-01", "ana")
	const warning = "began as a part of users/"
	w.plans("").has(warning)
	w.run(0, "drift").has(warning)
	w.run(0, "log").has(warning)
	w.run(1, "access", "--at", "2026-09-15").has(warning)
}

func TestAnyFilterThatHidesTheTextIsNamed(t *testing.T) {
	t.Parallel()
	for filter, hides := range map[string]bool{"base64": true, "gzip -n": true, "tr a-zA-Z n-za-mN-ZA-M": true, "sed s/Test/'\"Test\"'/": false} {
		w := newWorld(t)
		w.git("init", "-b", "main")
		w.git("config", "filter.own.clean", filter)
		w.git("config", "filter.own.smudge", "touch smudged")
		w.write("../.gitattributes", "*.yaml filter=own\n")
		w.declare("a", "left")
		w.seed("a", "left")
		w.commitOn("09-01", "ana")
		w.remove("left.yaml")
		w.commitOn("09-02", "ana")
		if hides {
			w.plans("").has("a.yaml and left.yaml", "who left them cannot be seen").lacks(`"uncommitted"`)
			w.plans("", "--since", "HEAD~1").has("who left them cannot be seen")
			w.run(0, "drift").has("who left them cannot be seen")
			w.run(1, "log").has("through a filter")
			w.run(1, "access", "--at", "2026-09-01").has("through a filter")
		} else {
			w.plans("delete left").lacks("cannot be seen", `"uncommitted"`)
			w.run(0, "log").has("left@example.com").lacks("not committed")
		}
		if _, err := os.Stat(w.path("../smudged")); err == nil {
			t.Errorf("%s: an old version was passed through the filter", filter)
		}
		w.write("a.yaml", person("a", "view_tags"))
		w.run(0, "plan", "--format", "json").has(`"uncommitted"`)
	}
}

func TestOneWrongDateMovesNoOtherCommit(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	commits := map[string]string{}
	for _, day := range []string{"05-01", "12-01", "06-01", "07-01", "08-01"} {
		w.declare("u" + day)
		commits[day] = w.commitOn(day, "ana")
	}
	w.logs("05-01 joined u05-01; 06-01 joined u12-01; 06-01 joined u06-01; 07-01 joined u07-01; 08-01 joined u08-01", "--event", "joined")
	moved := commits["12-01"][:7] + " of 2026-12-01 counts as 2026-06-01"
	w.run(0, "log").has(moved)
	w.run(0, "log", "--from", "2026-12-02").lacks(moved)
	w.run(0, "access", "--at", "2026-09-30").has("5 users", moved)
	w.run(0, "access", "--at", "2026-12-02").lacks(moved)
}

func TestTheLogFollowsTheMailmap(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare("a")
	w.write("../.mailmap", "Ana Silva <ana@example.com> <laptop@example.com>\n")
	w.commitOn("09-01", "laptop")
	w.run(0, "log").has("Ana Silva").lacks("laptop")
}

func TestTheLogWarnsOnlyOfErrorsOnItsDays(t *testing.T) {
	t.Parallel()
	for file, text := range map[string]string{"a.yaml": "userName: [", "twin.yaml": person("a"), "scim-sync.yaml": "ignore: ["} {
		w := newWorld(t)
		w.declare("a")
		w.commitOn("09-01", "ana")
		w.write(file, text)
		warning := "at commit " + w.commitOn("09-10", "ana")[:7]
		w.run(0, "log", "--from", "2026-10-01").has(warning)
		w.remove(file)
		w.declare("a")
		w.commitOn("09-20", "ana")
		w.run(0, "log", "--from", "2026-09-20").has(warning)
		w.run(0, "log", "--to", "2026-09-10").has(warning)
		w.run(0, "log", "--from", "2026-09-21").lacks(warning, "may be late")
		w.run(0, "log", "--to", "2026-09-09").lacks(warning, "may be late")
	}
}
