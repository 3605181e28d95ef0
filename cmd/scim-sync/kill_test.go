package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/scim-sync/scim-sync/internal/fileio"
)

// fileTree has the content of every file outside .git, by path from the top of the repository.
type fileTree map[string]string

func (w *world) fileTree() fileTree {
	files := fileTree{}
	must(w.t, fs.WalkDir(os.DirFS(w.root), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == ".git" {
			return fs.SkipDir
		}
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(w.root, name))
		files[name] = string(data)
		return err
	}))
	return files
}

func (w *world) putBack(files fileTree) {
	for name := range w.fileTree() {
		must(w.t, os.Remove(filepath.Join(w.root, name)))
	}
	for name, content := range files {
		w.write("../"+name, content)
	}
}

// stops runs a command, and returns what a kill would have left before each of its writes.
// Its callers cannot run in parallel with other tests.
func (w *world) stops(args ...string) (stops []fileTree) {
	usual := fileio.BeforeStep
	defer func() { fileio.BeforeStep = usual }()
	fileio.BeforeStep = func() { stops = append(stops, w.fileTree()) }
	w.run(0, args...)
	return stops
}

// survivesKills stops a command at each write, and then the next run at each of its own.
func (w *world) survivesKills(args ...string) {
	w.t.Helper()
	before := w.run(0, "plan", "--format", "json").stdout
	stops := w.stops(args...)
	want := w.fileTree()
	if len(stops) < 4 {
		w.t.Fatalf("%v has %d writes, too few to be stopped between two files", args, len(stops))
	}
	wantDone := func(stop int) {
		got := w.fileTree()
		for name := range got {
			if strings.HasPrefix(name, "reviews/.scim-sync-") { // only the directory itself is swept
				delete(got, name)
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			w.t.Fatalf("%v, stopped before write %d and run again (-want +got):\n%s", args, stop+1, diff)
		}
	}
	for i, stop := range stops {
		w.putBack(stop)
		if i == 0 {
			if r := w.run(0, "plan", "--format", "json"); r.stdout != before {
				r.fail("temporary files changed the plan, which was\n%s", before)
			}
		} else {
			for _, reader := range [][]string{{"plan"}, {"apply", "--auto-approve"}, {"drift"}, {"validate"}, {"access"}} {
				w.run(1, reader...).has("may be half edited", "run that command again").costs(0, 0)
			}
		}
		again := w.stops(args...)
		wantDone(i)
		if i < len(stops)-2 {
			continue // the last two have the most to undo or finish
		}
		for _, second := range again {
			w.putBack(second)
			w.run(0, args...)
			wantDone(i)
		}
	}
}

func TestEveryEditSurvivesAKillAtEveryWrite(t *testing.T) {
	for _, command := range []string{
		"rename workspace Production Live",
		"rename profile p q",
		"tidy --write",
		"migrate --write",
		"add x@example.com y@example.com",
		"import --force a@example.com z@example.com",
		"grant a@example.com b@example.com --permission view_segments --workspace Production --expires 3d",
		"revoke --all --permission view_pii --workspace Production",
		"move --members-of p --profile other",
		"remove a@example.com b@example.com",
	} {
		t.Run(command, func(t *testing.T) {
			w := newWorld(t)
			w.write("profiles/p.yaml", profileOf("view_pii", "manage_tags"))
			w.write("profiles/other.yaml", profileOf("view_pii", "view_segments"))
			w.write("a.yaml", member("a", " [{name: p, without: [{appGroupName: Production, appGroupPermissions: [view_pii]}]}]"))
			w.write("team/b.yaml", member("b", " [p]")+"permissions: {appGroup: [{appGroupName: Staging, appGroupPermissions: [manage_tags]}]}\n")
			for _, name := range numbered(3) {
				w.write(name+".yaml", person(name, builder...))
			}
			w.commit()
			w.seed("a", "z")
			args := strings.Fields(command)
			if args[0] == "add" {
				w.write("../new.csv", "Email,First Name,Last Name,Department\nx@example.com,X,Test,pm\ny@example.com,Y,Test,pm\n")
				args = []string{"add", "--from", w.path("../new.csv"), "--profile", "p"}
			}
			w.survivesKills(args...)
		})
	}
}

func TestAKilledCertifyKeepsItsRecordAndTheFilesInStep(t *testing.T) {
	r := newRound(t)
	r.handOut(0)
	r.decide("keep", "remove extras", "remove", "keep", "remove")
	r.survivesKills("certify", r.out, "--write")
}

func TestACommittedHalfEditIsRefusedAndThenUndone(t *testing.T) {
	w := newWorld(t)
	w.declare("a", "b")
	base := w.commit()
	w.converge()
	w.putBack(w.stops("rename", "workspace", "Production", "Live")[2])
	w.commit()
	w.git("clean", "-fdx")
	w.run(1, "plan", "--since", base).has("scim-sync.unfinished", `"scim-sync tidy"`).costs(0, 0)
	w.run(0, "tidy")
	w.commit()
	if diff := w.git("diff", base); diff != "" {
		t.Errorf("the files differ from those before the edit:\n%s", diff)
	}
	w.plans("")
}

func TestALeftoverTemporaryFileHoldsNoDeletion(t *testing.T) {
	w := newWorld(t)
	w.declare("a", "b")
	w.commit()
	w.converge()
	w.putBack(w.stops("rename", "workspace", "Production", "Live")[0])
	w.remove("b.yaml")
	w.git("commit", "-am", "b left")
	w.plans("delete b")
	w.converge()
	w.wantAccounts("a")
}
