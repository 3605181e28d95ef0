//go:build unix

package fileio

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestRootKeepsOwners(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can give a file away")
	}
	dir := t.TempDir()
	old, created := filepath.Join(dir, "old.yaml"), filepath.Join(dir, "profiles", "new.yaml")
	if err := errors.Join(
		os.WriteFile(old, nil, 0o640), os.Chown(old, 1001, 1002), os.Chown(dir, 2001, 2002),
		ChangeAll([]File{{Path: old, Data: []byte("x")}, {Path: created}}, nil, 0o644),
	); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string][2]uint32{old: {1001, 1002}, created: {2001, 2002}, filepath.Dir(created): {2001, 2002}} {
		var got syscall.Stat_t
		if err := syscall.Stat(path, &got); err != nil || [2]uint32{got.Uid, got.Gid} != want {
			t.Errorf("%s belongs to %d:%d, want %v (%v)", path, got.Uid, got.Gid, want, err)
		}
	}
}
