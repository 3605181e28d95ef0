package source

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
		err := WriteAll([]File{{kept, []byte("new")}, {unwritable, nil}}, 0o600)
		content, _ := os.ReadFile(kept)
		entries, _ := os.ReadDir(dir)
		if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+unwritable) || string(content) != "old" || len(entries) != 1 {
			t.Errorf("%v; the file holds %q, in a directory of %d", err, content, len(entries))
		}
	}
}
