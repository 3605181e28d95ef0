package history

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/history/historytest"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

type files = historytest.Files

const (
	ann, bob = "userName: ann@example.com\n", "userName: bob@example.com\n"
	settings = "scim-sync.yaml"
	notYAML  = "userName: [\n"
	profile  = "permissions: {companyPermissions: [admin]}\n"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type reading struct {
	leavers          []plan.Leaver
	touched, commits []string
	shallow          bool
}

// read is the only caller of the package's API.
func read(t *testing.T, dir, since string) (reading, error) {
	t.Helper()
	repo, err := Open(t.Context(), dir)
	if err != nil {
		return reading{}, err
	}
	past, err := repo.Read(t.Context(), source.OpenDisk(repo.dir), since)
	if err != nil {
		return reading{}, err
	}
	config, err := desired.Load(os.DirFS(dir), dir)
	must(t, err)
	r := reading{leavers: past.Leavers(config), commits: past.Commits(), shallow: repo.Shallow}
	for _, user := range config.Users {
		if past.Touches(user, config.Settings) {
			r.touched = append(r.touched, user.UserName)
		}
	}
	return r, nil
}

func TestWhoLeftAndWhoIsInScope(t *testing.T) {
	both := files{"ann.yaml": ann, "bob.yaml": bob}
	with := func(text string) files { return files{"ann.yaml": ann, "bob.yaml": bob, settings: text} }
	const protectBob, ignoreBob, plain = "protect: [bob@example.com]", "ignore: [bob@example.com]", "protect: []"
	for _, c := range []struct {
		name             string
		steps            []files
		since            string
		leavers, touched string
	}{
		{"a removed file", []files{both, {"bob.yaml": ""}}, "", "bob", "ann"},
		{"a removed document", []files{{"all.yaml": ann + "---\n" + bob}, {"all.yaml": ann}}, "HEAD~", "bob", ""},
		{"declared again in capitals", []files{both, {"bob.yaml": ""}, {"b.yaml": "userName: BOB@example.com"}}, "", "", "ann BOB"},
		{"an ignored leaver", []files{with(ignoreBob), {"bob.yaml": ""}}, "", "", "ann"},
		{"a leaver before the ref", []files{both, {"bob.yaml": ""}, {"ann.yaml": ann + "department: pm"}}, "HEAD~", "", "ann"},
		{"a move", []files{both, {"bob.yaml": "", "team/bob.yaml": bob}}, "HEAD~", "", ""},
		{"a comment", []files{both, {"bob.yaml": "# note\n" + bob}}, "HEAD~", "", ""},
		{"a change and its revert", []files{both, {"bob.yaml": bob + "department: pm"}, {"bob.yaml": bob}}, "HEAD~2", "", "bob"},
		{"a changed profile", []files{
			{"ann.yaml": ann + "profiles: [p]", "bob.yaml": bob, "profiles/p.yaml": profile},
			{"profiles/p.yaml": strings.Replace(profile, "admin", "manage_company_settings", 1)},
		}, "HEAD~", "", "ann"},
		{"a file that broke before the ref", []files{both, {"bob.yaml": notYAML}, {"bob.yaml": ""}}, "HEAD~", "bob", ""},
		{"a broken file wakes no older leaver", []files{both, {"bob.yaml": ""}, {"ann.yaml": notYAML}, {"ann.yaml": ann}}, "HEAD~", "", "ann"},
		{"leaving protect", []files{with(protectBob), {settings: plain}}, "HEAD~", "", "bob"},
		{"an earlier leaver leaving protect", []files{with(protectBob), {"bob.yaml": ""}, {settings: plain}}, "HEAD~", "bob", ""},
		{"protected by another pattern", []files{with(protectBob), {settings: "protect: [b*]"}}, "HEAD~", "", ""},
		{"joining protect", []files{with(plain), {settings: protectBob}}, "HEAD~", "", ""},
		{"leaving ignore", []files{with(ignoreBob), {settings: plain}}, "HEAD~", "", "bob"},
		{"unreadable settings at the ref", []files{with(notYAML), {settings: plain}}, "HEAD~", "", "ann bob"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			r, err := read(t, historytest.Repository(t, c.steps...), c.since)
			must(t, err)
			var left []string
			for _, leaver := range r.leavers {
				left = append(left, leaver.UserName)
			}
			short := func(names []string) string { return strings.ReplaceAll(strings.Join(names, " "), "@example.com", "") }
			if short(left) != c.leavers || short(r.touched) != c.touched {
				t.Errorf("leavers %q and in scope %q, want %q and %q", short(left), short(r.touched), c.leavers, c.touched)
			}
		})
	}
}

func TestALeaverHasTheirFileAndCommit(t *testing.T) {
	dir := historytest.Repository(t, files{"ann.yaml": ann, "bob.yaml": bob, "c.yaml": "userName: c@example.com"}, files{"bob.yaml": ""}, files{"notes.md": "text"})
	historytest.Write(t, dir, files{"ann.yaml": ""})
	r, err := read(t, dir, "HEAD~2")
	must(t, err)
	removal := historytest.Git(t, dir, "rev-parse", "HEAD~")
	if len(r.leavers) != 2 || r.leavers[0].Commit != "" || r.leavers[1].Commit != removal || r.leavers[1].File != filepath.ToSlash(dir)+"/bob.yaml" {
		t.Errorf("leavers: %+v", r.leavers)
	}
	if !slices.Equal(r.commits, []string{removal}) {
		t.Errorf("commits: %v, want only %s", r.commits, removal)
	}
}

func TestSomeoneDeclaredOnlyOnABranchIsNoLeaver(t *testing.T) {
	dir := historytest.Repository(t, files{"ann.yaml": ann}, files{"bob.yaml": bob}, files{"bob.yaml": ""})
	historytest.Git(t, dir, "checkout", "-q", "-b", "trunk", "HEAD~2")
	historytest.Git(t, dir, "merge", "-q", "--no-ff", "-m", "merge", "main")
	if r, err := read(t, dir, ""); err != nil || len(r.leavers) > 0 {
		t.Errorf("%+v, %v", r.leavers, err)
	}
}

func TestAHistoryWithGapsSaysSo(t *testing.T) {
	if _, err := read(t, t.TempDir(), ""); !errors.Is(err, ErrNoRepository) {
		t.Errorf("outside a repository: %v", err)
	}
	dir := historytest.Repository(t, files{"ann.yaml": ann}, files{"bob.yaml": bob})
	clone := t.TempDir()
	historytest.Git(t, clone, "clone", "-q", "--no-local", "--depth=1", filepath.Dir(dir), ".")
	if r, err := read(t, filepath.Join(clone, "users"), ""); err != nil || !r.shallow {
		t.Errorf("a shallow clone: %+v, %v", r, err)
	}
	refused := func(since, want string) {
		t.Helper()
		if _, err := read(t, dir, since); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	refused("nowhere", "is not a commit")
	historytest.Git(t, dir, "update-index", "--skip-worktree", "bob.yaml")
	historytest.Write(t, dir, files{"bob.yaml": ""})
	refused("", "sparse checkout")
	historytest.Write(t, dir, files{"HEAD": "text"})
	refused("", "take its directory for a repository")
}
