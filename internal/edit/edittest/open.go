// Package edittest gives the tests of the editing commands a directory to edit. Start at Open.
package edittest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit"
)

// Open writes files, given by name, into a temporary directory, and opens it.
func Open(t testing.TB, files map[string]string) *edit.Dir {
	root := t.TempDir()
	for name, content := range files {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	dir, err := edit.Open(root)
	if err != nil {
		t.Fatal(err)
	}
	return dir
}
