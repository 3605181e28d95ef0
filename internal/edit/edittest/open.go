// Package edittest gives the tests of the editing commands a directory to edit.
package edittest

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit"
)

func Open(t testing.TB, files map[string]string) *edit.Dir {
	root := t.TempDir()
	for name, content := range files {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	dir, err := edit.Open(root)
	if err != nil {
		t.Fatal(err)
	}
	return dir
}
