package source

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// CheckDir refuses a path that is not the whole of a real directory.
func CheckDir(dir string) error {
	if !fileio.Exists(dir) {
		return diag.Problem{
			Message: fmt.Sprintf("there is no directory %q", dir),
			Hint:    `name yours with --dir, or start one with "scim-sync init"`,
		}
	}
	// A pull request can turn any directory of the repository into a link.
	for path := filepath.Clean(dir); ; path = filepath.Dir(path) {
		if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSymlink != 0 {
			return diag.Problem{
				Pos:     diag.Pos{File: filepath.ToSlash(path)},
				Message: "symlinks are refused", Hint: "give --dir the directory itself",
			}
		}
		if parent := filepath.Dir(path); parent == path || filepath.IsAbs(path) && fileio.RepositoryRoot(parent) == "" {
			break
		}
	}
	if info, err := os.Stat(dir); err != nil {
		return fileio.Unreadable(dir, err)
	} else if !info.IsDir() {
		return diag.Problem{
			Message: fmt.Sprintf("--dir %q is not a directory", dir),
			Hint:    "give the directory that holds the files; --target narrows a run to some users",
		}
	}
	return CheckNotASubfolder(dir)
}

// CheckNotASubfolder refuses part of a directory: its settings would not apply,
// and whoever was moved to another part would look like a leaver.
func CheckNotASubfolder(given string) error {
	dir, err := filepath.Abs(given)
	if err != nil || settingsIn(dir) != "" {
		return err
	}
	for top := fileio.RepositoryRoot(dir); dir != top && dir != filepath.Dir(dir); {
		dir = filepath.Dir(dir)
		if settings := settingsIn(dir); settings != "" {
			return diag.Problem{
				Message: fmt.Sprintf(
					"--dir %q has no settings file, but lies below %s, whose guards and rules would not apply", given,
					fileio.InRepository(settings)),
				Hint: "give --dir the directory with that file, and narrow the run with --target; " +
					"or put the file in --dir",
			}
		}
	}
	return nil
}

// settingsIn returns the path of a directory's settings file, or "".
func settingsIn(dir string) string {
	entries, _ := os.ReadDir(dir) // a parent may not be ours to read
	for _, entry := range entries {
		if Classify(entry.Name()) == SettingsFile {
			return filepath.Join(dir, entry.Name())
		}
	}
	return ""
}
