package journal

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, path string) *Journal {
	t.Helper()
	j, err := Open(path)
	must(t, err)
	return j
}

func wroteAt(commit string) *reconcile.Applied {
	var applied reconcile.Applied
	applied.FormatVersion = plan.FormatVersion
	applied.Scope.Commit = commit
	applied.Results = []apply.Result{{Attempted: true}}
	return &applied
}

func wantCommits(t *testing.T, path string, want ...string) {
	t.Helper()
	var got []string
	_, err := Read(path, func(entry Entry) { got = append(got, entry.Commit) })
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("the journal has %v, error %v; want %v", got, err, want)
	}
}

func TestADeclinedRunLosesNoLineOfAnother(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	declined, earlier, later := open(t, path), open(t, path), open(t, path)
	must(t, earlier.Close(wroteAt("earlier"), time.Now()))
	must(t, declined.Close(nil, time.Now()))
	must(t, later.Close(wroteAt("later"), time.Now()))
	wantCommits(t, path, "earlier", "later")
}

func TestARunWithoutAWriteLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	skipped := wroteAt("a")
	skipped.Results[0].Attempted = false
	must(t, open(t, filepath.Join(dir, "journal")).Close(skipped, time.Now()))
	left, err := os.ReadDir(dir)
	if err != nil || len(left) > 0 {
		t.Errorf("left %v, error %v", left, err)
	}
}

func TestALineCutShortSinceOpenDoesNotSpoilTheNext(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	j := open(t, path)
	must(t, os.WriteFile(path, []byte(`{"time": "cut`), 0o600))
	must(t, j.Close(wroteAt("a"), time.Now()))
	wantCommits(t, path, "a")
}

func TestOpenFailsIfNoLineCouldBeAdded(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("notes", []byte("precious"), 0o600))
	const unwritable = "the journal cannot be written"
	refusals := map[string]string{
		"notes":                  "not a journal",
		".":                      unwritable,
		"missing/journal":        unwritable,
		"missing/":               unwritable,
		"notes/journal":          unwritable,
		strings.Repeat("n", 300): unwritable,
	}
	if os.Symlink("missing/journal", "link") == nil { // Windows may not allow it
		refusals["link"] = unwritable
	}
	for path, want := range refusals {
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}
