package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/scim-sync/scim-sync/internal/audit/accesslog"
	"github.com/scim-sync/scim-sync/internal/github/githubtest"
	"github.com/scim-sync/scim-sync/internal/sandbox"
)

// commitOn commits everything at noon of a day in 2026, such as "10-01".
func (w *world) commitOn(day, name string) string {
	w.git("init", "-q", "-b", "main")
	w.git("add", "-A")
	cmd := exec.Command("git", "-C", w.root, "commit", "--allow-empty", "-m", "change of "+day, "--author", name+" <"+name+"@example.com>")
	cmd.Env = append(os.Environ(), "GIT_COMMITTER_DATE=2026-"+day+"T12:00:00Z")
	must(w.t, cmd.Run())
	return w.git("rev-parse", "HEAD")
}

// logs demands the events, written as "10-01 joined a; 10-01 gained a view_tags".
func (w *world) logs(want string, args ...string) accesslog.Log {
	w.t.Helper()
	r := w.run(0, append([]string{"log", "--format", "json"}, args...)...).costs(0, 0)
	log := decode[accesslog.Log](r)
	var told []string
	for _, e := range log.Events {
		words := []string{string(e.Date[5:]), string(e.Kind), strings.TrimSuffix(e.UserName, "@example.com")}
		for _, grant := range e.Grants {
			words = append(words, grant.Permission+grant.Sources[0].Role)
		}
		told = append(told, strings.Join(words, " "))
	}
	if got := strings.Join(told, "; "); got != want {
		w.t.Fatalf("the log is\n%s\nwant\n%s\n%s", got, want, r.stderr)
	}
	return log
}

// audited has two members of a profile that gains view_pii, and then one leaves.
func audited(t *testing.T) (*world, []string) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/p.yaml", profileOf("view_tags"))
	w.write("maya.yaml", member("maya", " [p]"))
	w.write("omar.yaml", member("omar", " [p]"))
	commits := []string{w.commitOn("09-01", "ana")}
	w.write("profiles/p.yaml", profileOf("view_tags", "view_pii"))
	commits = append(commits, w.commitOn("10-01", "bo"))
	w.remove("omar.yaml")
	return w, append(commits, w.commitOn("11-01", "cy"))
}

func TestLogFollowsAProfile(t *testing.T) {
	w, commits := audited(t)
	w.logs("09-01 joined maya; 09-01 gained maya view_tags; 09-01 joined omar; 09-01 gained omar view_tags; " +
		"10-01 gained maya view_pii; 10-01 gained omar view_pii; 11-01 lost omar view_pii view_tags; 11-01 left omar")
	event := w.logs("10-01 gained maya view_pii", "MAYA@example.com", "--permission", "View_PII").Events[0]
	if event.Commit != commits[1] || event.Author != "bo <bo@example.com>" || event.Grants[0].Sources[0].Profile != "p" {
		t.Errorf("got %+v", event)
	}
	w.logs("11-01 lost omar view_pii; 11-01 left omar", "--permission", "view_pii", "--from", "2026-10-02")
	w.logs("09-01 joined maya; 09-01 joined omar", "--event", "joined,left", "--to", "2026-10-31", "--workspace", "production")
	w.write("maya.yaml", "broken: [")
	w.run(0, "log").has("  maya@example.com, omar@example.com\n    gained   view_pii (sensitive) in workspace Production  (profile p)\n",
		"by hand", "whatever the committer gave", "not committed")
	w.run(1, "log", "mya@example.com").has("no commit declares", "maya@example.com")
	w.run(1, "log", "--permission", "view_pi").has("unknown permission")
	w.run(1, "log", "--workspace", "Prodution").has("Production")
	w.run(1, "log", "--from", "2026-11-01", "--to", "2026-10-01").has("--from is after --to")
}

func TestAccessAtShowsTheFilesOfThen(t *testing.T) {
	w, commits := audited(t)
	w.run(0, "access", "--as-of", "2026-09-15", "--format", "html").has("today&#39;s files", "--at 2026-09-15")
	w.run(0, "plan", "--as-of", "2026-09-15").has("shows today's files")
	w.write("maya.yaml", "broken: [")
	for _, format := range []string{"text", "json", "yaml", "markdown", "csv", "html"} {
		w.run(0, "access", "--at", "2026-09-30", "--format", format).costs(0, 0).has("omar@example.com", commits[0]).lacks("today")
	}
	w.run(0, "access", "--at", "2026-09-30").lacks("view_pii")
	w.run(0, "access", "--at", "2026-10-01", "--summary").has("PII", "2 users on 2026-10-01", commits[1])
	w.run(0, "access", "--at", "HEAD").has("1 user on 2026-11-01").lacks("omar")
	w.run(1, "access", "--at", "HEAD", "omar@example.com").has("at commit " + commits[2][:7]).lacks("--live")
	w.run(1, "access", "--at", "2026-08-31").has("before the first commit")
	w.run(1, "access", "--at", "2027-01-01").has("still to come")
	w.run(1, "access", "--at", "01/10/2026").has("neither a date nor a commit")
	w.run(1, "access", "--at", "HEAD", "--live").costs(0, 0)
	broken := w.commitOn("11-02", "cy")
	w.run(1, "access", "--at", "2026-11-02").has("invalid YAML", "--at "+broken[:7]+"~1")
}

func TestABackdatedCommitCannotRewriteThePast(t *testing.T) {
	w, _ := audited(t)
	w.declare("late")
	w.commitOn("01-01", "eve")
	w.run(0, "access", "--at", "2026-10-15").lacks("late@")
	w.logs("11-01 joined late", "late@example.com", "--event", "joined")
}

func TestRewordingIsNoEvent(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for _, name := range numbered(3) {
		w.write(name+".yaml", person(name, builder...))
	}
	w.write("old.yaml", person("old", "basic_access", "edit_segments"))
	w.commitOn("09-01", "ana")
	for _, reword := range []func(){
		func() { w.run(0, "tidy", "--write").has("Wrote") },
		func() { w.run(0, "rename", "profile", "pm-production", "builder") },
		func() { w.run(0, "migrate", "--write").has("Rewrote") },
		func() { w.write("old.yaml", "\ufeff# note\r\n"+strings.Replace(w.read("old.yaml"), "old@", "Old@", 1)) },
		func() { w.git("mv", "users/old.yaml", "users/moved.yml") },
		func() { w.git("mv", "users", "people"); w.dir = "people" },
	} {
		reword()
		w.commitOn("10-01", "bo")
	}
	w.logs("", "--from", "2026-09-02")
	w.logs("09-01 joined old", "old@example.com", "--event", "joined")
	w.run(0, "access", "--at", "2026-09-01").has("users/old.yaml", "legacy string basic_access")

	w.run(0, "rename", "workspace", "Production", "Live")
	w.commitOn("11-01", "cy")
	w.logs("09-01 joined u00000; 09-01 gained u00000 view_tags; 11-01 renamed u00000 view_tags", "u00000@example.com", "--workspace", "Live", "--permission", "view_tags")
	w.run(0, "log", "--from", "2026-11-01").has(`workspace "Production" to "Live"`, "cannot tell a rename").lacks("gained", "lost")
}

func TestLogOfExpiriesAndOtherWaysOut(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/call.yaml", "permissions: {roles: [{roleName: Support}]}\n")
	w.write("a.yaml", member("a", " [{name: call, expires: 2026-09-10}]"))
	w.declare("b", "c")
	w.commitOn("09-01", "ana")
	w.write("a.yaml", member("a", " [{name: call, expires: 2026-09-20}]"))
	extended := w.commitOn("09-10", "bo")
	w.write("b.yaml", "userName: b@example.com\nstate: absent\n")
	w.write("scim-sync.yaml", "ignore: ['c@*']\n")
	w.remove("c.yaml")
	w.commitOn("10-01", "cy")
	w.write("scim-sync.yaml", "")
	w.remove("b.yaml")
	w.commitOn("11-01", "cy")
	log := w.logs("09-10 redated a Support; 09-21 expired a Support; 10-01 lost b view_campaigns; 10-01 left b; 10-01 ignored c view_campaigns; 11-01 left c", "--from", "2026-09-02")
	if log.Events[1].Commit != extended {
		t.Errorf("the expiry is put down to %s", log.Events[1].Commit)
	}
	w.run(0, "access", "--at", "2026-09-20").has("role Support")
	w.run(0, "access", "--at", "2026-09-21").lacks("role Support")
	w.run(0, "log", "--permission", "view_pii").has("No events", "cannot see into role Support")
}

func TestABrokenCommitIsNoLeaver(t *testing.T) {
	w, _ := audited(t)
	w.remove("maya.yaml")
	w.write("moved.yaml", member("maya", " [p"))
	broken := w.commitOn("11-02", "cy")
	w.write("moved.yaml", member("maya", " [q]"))
	w.commitOn("11-03", "cy")
	w.write("profiles/q.yaml", profileOf("view_tags"))
	w.commitOn("11-04", "cy")
	w.logs("11-04 lost maya view_pii", "--from", "2026-11-02")
	w.run(0, "log").has("at commit "+broken[:7], "may be late")
}

func TestLogNamesTheAuthorOfAMergedBranch(t *testing.T) {
	w, _ := audited(t)
	w.git("checkout", "-qb", "side")
	w.declare("new")
	w.commitOn("11-02", "dee")
	w.git("checkout", "-q", "main")
	w.git("merge", "--no-ff", "-m", "merge", "side")
	w.run(0, "log", "new@example.com").has("dee <dee@example.com>, merged by Test")

	clone := filepath.Join(tempDir(t), "clone")
	w.git("clone", "-q", "--depth", "1", "file://"+filepath.ToSlash(w.root), clone)
	w.root = clone
	w.run(1, "log").has("shallow")
	w.run(1, "access", "--at", "2026-10-01").has("shallow")
}

func TestLogTablesKeepTextAsText(t *testing.T) {
	w, _ := audited(t)
	w.declare("new")
	w.commitOn("11-02", "=cmd|x\x1b[2J")
	w.run(0, "log").lacks("\x1b")
	rows, err := csv.NewReader(strings.NewReader(w.run(0, "log", "--format", "csv", "--event", "joined", "new@example.com").stdout)).ReadAll()
	must(t, err)
	book, err := excelize.OpenReader(bytes.NewReader([]byte(w.run(0, "log", "--format", "xlsx", "--event", "joined", "new@example.com").stdout)))
	must(t, err)
	cell, err := book.GetCellValue("Log", "M2")
	must(t, err)
	if len(rows) != 2 || !strings.HasPrefix(rows[1][12], "'=cmd") || !strings.HasPrefix(cell, `=cmd|x\x1b`) {
		t.Errorf("the rows are %q, and the cell %q", rows, cell)
	}
}

func TestLogWithApprovals(t *testing.T) {
	w, commits := audited(t)
	w.run(1, "log", "--approvals").has("--approvals needs GITHUB_REPOSITORY")
	for i := range 4 {
		w.declare(fmt.Sprint("n", i))
		commits = append(commits, w.commitOn("11-02", "cy"))
	}
	g := newFakeGitHub(t)
	for name, value := range g.Variables() {
		w.env[name] = value
	}
	w.env["GITHUB_TOKEN"] = githubToken
	by := func(login, state, commit string) pullReview {
		return pullReview{User: author{Login: login}, State: state, Commit: commit, SubmittedAt: mergedAt.Add(-time.Hour)}
	}
	g.Merged = map[string]int{commits[1]: 1, commits[2]: 1, commits[3]: 2, commits[4]: 3, commits[5]: 4, commits[6]: 4}
	g.Reviews = map[int][]pullReview{
		1: {by("x", "COMMENTED", "head"), by("y", "CHANGES_REQUESTED", "old"), by("y", "APPROVED", "head")},
		2: {by("y", "APPROVED", "old")},
		3: {by("opener", "APPROVED", "head")},
	}
	g.Pulls = map[int]githubtest.Pull{4: {Broken: true}}
	r := w.run(1, "log", "--approvals").costs(0, 0).lacks(githubToken).has(
		"change of 09-01\n  ! no pull request", "pull request 1 by opener, approved by y", "pull request 2 by opener: only an older commit was approved, by y",
		"pull request 3 by opener: nobody else approved it", "? approval unknown", "cannot find the pull request of "+commits[5][:7], "not approved: 1 commit;", "unknown: 2 commits")
	// One for all commits, and a second page for the first pull request.
	if g.Requests != 2 {
		r.fail("%d requests to GitHub", g.Requests)
	}
	g.With(func() { g.Requests, g.Faults = 0, []githubFault{{Status: 401, Times: 99}} })
	if r = w.run(1, "log", "--approvals", "--format", "csv").has("unknown: 7 commits").lacks("not approved", "no pull request"); g.Requests != 1 {
		r.fail("%d requests during an outage", g.Requests)
	}
}

func TestLogWithTheJournal(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	journal := w.path("../../" + filepath.Base(w.root) + ".jsonl")
	t.Cleanup(func() { _ = os.Remove(journal) })
	w.seed("adopted")
	w.declare("adopted", "leaver")
	w.commitOn("09-01", "ana")
	w.converge("--journal", journal)
	w.write("leaver.yaml", person("leaver", "view_campaigns", "view_pii"))
	w.commitOn("09-02", "ana")
	w.declare("leaver")
	w.commitOn("09-03", "ana")
	w.write("adopted.yaml", person("adopted", "view_campaigns", "view_tags"))
	w.remove("leaver.yaml")
	w.commitOn("09-04", "ana")
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Method: "DELETE", Status: 400})
	w.run(1, "apply", "--auto-approve", "--journal", journal)
	reached := func() string {
		var told []string
		for _, e := range decode[accesslog.Log](w.run(0, "log", "--journal", journal, "--format", "json")).Events {
			if !e.ReachedBraze.IsZero() {
				told = append(told, fmt.Sprint(e.Date[5:], " ", e.Kind, " ", e.UserName[:1]))
			}
		}
		return strings.Join(told, "; ")
	}
	want := "09-01 joined l; 09-01 gained l; 09-04 gained a"
	if got := reached(); got != want {
		t.Errorf("got %s", got)
	}
	w.run(0, "log", "--journal", journal, "--event", "left").has("that write failed")
	w.server.SetFaults()
	w.converge("--journal", journal)
	if got := reached(); got != want+"; 09-04 lost l; 09-04 left l" {
		t.Errorf("got %s", got)
	}
	w.run(0, "log", "--journal", journal, "--event", "left").has("reached Braze", "days later")
	w.run(1, "log", "--journal", w.path("adopted.yaml")).has("adopted.yaml:1:1", "not a line of a journal")
}

func TestHistoryFollowsAMoveFromTheTopOrUpALevel(t *testing.T) {
	t.Parallel()
	for _, dirs := range [][]string{{".", "users"}, {"users", "."}, {"braze/users", "braze"}, {"a/b", "a", "c"}} {
		w := newWorld(t)
		w.dir = dirs[0]
		w.write("profiles/p.yaml", profileOf("view_tags"))
		w.write("stays.yaml", member("stays", " [p]"))
		w.write("goes.yaml", member("goes", " [p]"))
		w.commitOn("09-01", "ana")
		w.converge()
		w.remove("goes.yaml")
		w.commitOn("09-02", "ana")
		for _, dir := range dirs[1:] {
			from := w.dir
			w.dir = dir
			must(t, os.MkdirAll(w.path(""), 0o755))
			w.git("mv", from+"/profiles", from+"/stays.yaml", dir)
			w.commitOn("10-01", "ana")
		}
		if log := w.logs("09-01 joined goes; 09-01 gained goes view_tags; 09-01 joined stays; 09-01 gained stays view_tags; 09-02 lost goes view_tags; 09-02 left goes"); len(log.Warnings) > 0 {
			t.Errorf("%v: %v", dirs, log.Warnings)
		}
		w.run(0, "access", "--at", "2026-09-01").has("2 users", "view_tags")
		w.run(0, "access", "--at", "2026-10-01").has("1 user", "view_tags")
		w.runContext(t.Context(), "plan").has("goes@example.com").lacks("No changes")
	}
}

func TestLogShowsWhatCouldHideAGain(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	withID := func(name, id string) {
		w.write(name+".yaml", strings.Replace(person(name, "view_pii"), "Production\n", "Production\n      appGroupId: "+id+"\n", 1))
	}
	withID("a", "prod")
	w.write("b.yaml", person("b", "view_pii"))
	w.write("c.yaml", person("c", "view_pii"))
	w.write("profiles/p.yaml", "permissions: {roles: [{roleName: Viewer}]}\n")
	w.write("d.yaml", member("d", " [p]")+"---\n"+member("e", " [p]"))
	w.commitOn("09-01", "ana")
	withID("b", "prod")
	withID("c", "staging")
	w.write("profiles/p.yaml", "permissions: {roles: [{roleName: Admin}]}\n")
	w.commitOn("10-01", "eve")
	w.logs("10-01 gained c view_pii; 10-01 renamed d Admin; 10-01 renamed e Admin", "--event", "gained", "--from", "2026-10-01")
	w.run(0, "log", "c@example.com").has("the ID beside Production changed from none to staging")
}

func TestAWriteBeforeItsCommitIsShown(t *testing.T) {
	w, _ := audited(t)
	journal := filepath.Join(tempDir(t), "journal.jsonl")
	w.declare("early")
	w.converge("--journal", journal)
	w.commitOn("11-02", "eve")
	w.run(0, "log", "early@example.com", "--journal", journal).has("reached Braze").lacks("no such write")
}

func TestTwoWorkspacesOfOneNameStayApartInTheAudits(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	jo := func(inSecond string) string {
		return "userName: jo@example.com\npermissions: {appGroup: [{appGroupName: Production, appGroupId: one, appGroupPermissions: [view_pii]}, " +
			"{appGroupName: Production, appGroupId: two, appGroupPermissions: [" + inSecond + "]}]}\n"
	}
	w.write("jo.yaml", jo("view_tags"))
	w.commitOn("09-01", "ana")
	w.write("jo.yaml", jo("view_tags, view_pii"))
	w.commitOn("10-01", "bo")
	w.logs("10-01 gained jo view_pii", "--from", "2026-10-01")
	w.run(0, "access", "--permission", "view_pii").has("workspace Production (ID one)", "workspace Production (ID two)")
}
