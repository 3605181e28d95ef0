package edit_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
)

const userA, userB, userC = "userName: a@example.com\n", "userName: b@example.com\n", "userName: c@example.com\n"

// writeWatched changes a.yaml and removes the private b.yaml, and calls watch before each of the four steps.
func writeWatched(t *testing.T, watch func(step int, dir string)) (string, error) {
	dir := edittest.Open(t, map[string]string{"a.yaml": userA, "b.yaml": userB})
	if err := os.Chmod(dir.Shown("b.yaml"), 0o600); err != nil {
		t.Fatal(err)
	}
	step, usual := 0, fileio.BeforeStep
	defer func() { fileio.BeforeStep = usual }()
	fileio.BeforeStep = func() {
		step++
		watch(step, dir.Shown(""))
	}
	return dir.Shown(""), dir.Write(edit.Edits{"a.yaml": []byte(userC), "b.yaml": nil})
}

// killed returns a copy of the directory from just before the last step.
func killed(t *testing.T) string {
	copied := t.TempDir()
	if _, err := writeWatched(t, func(step int, dir string) {
		if step == 4 {
			if err := os.CopyFS(copied, os.DirFS(dir)); err != nil {
				t.Fatal(err)
			}
		}
	}); err != nil {
		t.Fatal(err)
	}
	return copied
}

func contents(dir string) (all string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		data, _ := os.ReadFile(filepath.Join(dir, entry.Name()))
		all += entry.Name() + " " + string(data)
	}
	return all
}

func TestOpenUndoesAKilledEdit(t *testing.T) {
	dir := killed(t)
	if _, err := edit.Open(dir); err != nil || contents(dir) != "a.yaml "+userA+"b.yaml "+userB {
		t.Fatalf("%v, and the files are\n%s", err, contents(dir))
	}
	if info, _ := os.Stat(filepath.Join(dir, "b.yaml")); runtime.GOOS != "windows" && info.Mode() != 0o600 {
		t.Errorf("the private file came back as %v", info.Mode())
	}
}

func TestUndoingLosesNoChangeByHand(t *testing.T) {
	for name, change := range map[string]func(path string) error{
		"a.yaml": os.Remove,
		"b.yaml": func(path string) error { return os.WriteFile(path, []byte(userB+"# mine\n"), 0o644) },
	} {
		dir := killed(t)
		if err := change(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
		before := contents(dir)
		_, err := edit.Open(dir)
		if err == nil || !strings.Contains(err.Error(), name+": an unfinished edit cannot be undone") || contents(dir) != before {
			t.Errorf("%s: %v, and the files are\n%s", name, err, contents(dir))
		}
	}
}

func TestABadMarkerWritesNothing(t *testing.T) {
	root := t.TempDir()
	dir, outside := filepath.Join(root, "users"), filepath.Join(root, "outside")
	if err := errors.Join(os.Mkdir(dir, 0o755), os.Mkdir(outside, 0o755), os.Symlink(outside, filepath.Join(dir, "link"))); err != nil {
		t.Fatal(err)
	}
	markers := map[string]string{"": "damaged", "{}": "damaged", `{"formatVersion": 2}`: "later scim-sync"}
	for _, name := range []string{"../outside/a.yaml", filepath.Join(outside, "a.yaml"), "link/a.yaml", ".github/a.yaml", "a.sh"} {
		markers[fmt.Sprintf(`{"formatVersion": 1, "files": {%q: {"before": "eA==", "after": ""}}}`, name)] = "not a YAML file inside"
	}
	for marker, want := range markers {
		if err := os.WriteFile(filepath.Join(dir, source.UnfinishedName), []byte(marker), 0o644); err != nil {
			t.Fatal(err)
		}
		before := contents(dir)
		_, err := edit.Open(dir)
		if err == nil || !strings.Contains(err.Error(), want) || contents(dir) != before || contents(outside) != "" {
			t.Errorf("%s: %v, and the files are\n%s%s", marker, err, contents(dir), contents(outside))
		}
	}
}

func TestAnEditThatIsStillRunningIsNotUndone(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no lock")
	}
	var second error
	dir, err := writeWatched(t, func(step int, dir string) {
		if step == 3 {
			_, second = edit.Open(dir)
		}
	})
	if err != nil || second == nil || !strings.Contains(second.Error(), "another command") || contents(dir) != "a.yaml "+userC {
		t.Errorf("%v and %v, and the files are\n%s", err, second, contents(dir))
	}
}

func TestAFailedUndoLeavesTheDirectoryMarked(t *testing.T) {
	dir, err := writeWatched(t, func(step int, dir string) {
		if a := filepath.Join(dir, "a.yaml"); step == 3 {
			// The next step fails, and a.yaml cannot be put back.
			if err := errors.Join(os.Remove(filepath.Join(dir, "b.yaml")), os.Remove(a), os.Mkdir(a, 0o755)); err != nil {
				t.Fatal(err)
			}
		}
	})
	if err == nil || !strings.Contains(err.Error(), "undoing failed") || !fileio.Exists(filepath.Join(dir, source.UnfinishedName)) {
		t.Errorf("%v, and the files are\n%s", err, contents(dir))
	}
}
