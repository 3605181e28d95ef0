package fileio

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOneFailureChangesNoFile(t *testing.T) {
	dir := t.TempDir()
	kept := filepath.Join(dir, "kept.yaml")
	if err := WriteFile(kept, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, unwritable := range []string{filepath.Join(dir, "missing", "b.yaml"), dir} {
		err := WriteAll([]File{{Path: kept, Data: []byte("new")}, {Path: unwritable}}, 0o600)
		content, _ := os.ReadFile(kept)
		entries, _ := os.ReadDir(dir)
		if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+unwritable) || string(content) != "old" || len(entries) != 1 {
			t.Errorf("%v; the file holds %q, in a directory of %d", err, content, len(entries))
		}
	}
}

func TestALateFailureTakesBackEveryStep(t *testing.T) {
	dir := t.TempDir()
	changed, removed := filepath.Join(dir, "changed.yaml"), filepath.Join(dir, "removed.yaml")
	if err := WriteAll([]File{{Path: changed, Data: []byte("one")}, {Path: removed, Data: []byte("two")}}, 0o600); err != nil {
		t.Fatal(err)
	}
	err := ChangeAll([]File{{Path: changed, Data: []byte("new")}, {Path: filepath.Join(dir, "a", "b", "c.yaml")}}, []string{removed, filepath.Join(dir, "missing")}, 0o644)
	one, _ := os.ReadFile(changed)
	two, _ := os.ReadFile(removed)
	if entries, _ := os.ReadDir(dir); err == nil || string(one)+string(two) != "onetwo" || len(entries) != 2 {
		t.Errorf("%v; the files hold %q and %q, in a directory of %d", err, one, two, len(entries))
	}
}
