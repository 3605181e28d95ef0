package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// load reads and checks every file of --dir.
func (s *invocation) load() (*desired.Config, error) {
	if err := s.checkDir(); err != nil {
		return nil, err
	}
	return desired.Load(os.DirFS(s.dir), filepath.ToSlash(s.dir))
}

func (s *invocation) dirExists() bool {
	_, err := os.Lstat(s.dir)
	return !errors.Is(err, fs.ErrNotExist)
}

func (s *invocation) checkDir() error {
	if !s.dirExists() {
		return diag.Problem{Message: fmt.Sprintf("there is no directory %q", s.dir), Hint: `name yours with --dir, or start one with "scim-sync init"`}
	}
	// A pull request can turn any directory of the repository into a link.
	for path := filepath.Clean(s.dir); ; path = filepath.Dir(path) {
		if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSymlink != 0 {
			return diag.Problem{Pos: diag.Pos{File: filepath.ToSlash(path)}, Message: "symlinks are refused", Hint: "give --dir the directory itself"}
		}
		if parent := filepath.Dir(path); parent == path || filepath.IsAbs(path) && history.Root(parent) == "" {
			break
		}
	}
	if info, err := os.Stat(s.dir); err != nil {
		return source.Unreadable(s.dir, err)
	} else if !info.IsDir() {
		return diag.Problem{Message: fmt.Sprintf("--dir %q is not a directory", s.dir), Hint: "give the directory that holds the files; --target narrows a run to some users"}
	}
	return cmp.Or(s.checkNotASubfolder(), s.checkOutsideDir())
}

// checkNotASubfolder refuses part of a directory: its settings would not apply,
// and whoever was moved to another part would look like a leaver.
func (s *invocation) checkNotASubfolder() error {
	dir, err := filepath.Abs(s.dir)
	if err != nil || settingsIn(dir) != "" {
		return err
	}
	for top := history.Root(dir); dir != top && dir != filepath.Dir(dir); {
		dir = filepath.Dir(dir)
		if settings := settingsIn(dir); settings != "" {
			return diag.Problem{
				Message: fmt.Sprintf("--dir %q has no settings file, but lies below %s, whose guards and rules would not apply", s.dir, s.inRepository(settings)),
				Hint:    "give --dir the directory with that file, and narrow the run with --target; or put the file in --dir",
			}
		}
	}
	return nil
}

// settingsIn returns the path of a directory's settings file, or "".
func settingsIn(dir string) string {
	entries, _ := os.ReadDir(dir) // a parent may not be ours to read
	for _, entry := range entries {
		if source.Classify(entry.Name()) == source.SettingsFile {
			return filepath.Join(dir, entry.Name())
		}
	}
	return ""
}

// checkOutsideDir keeps scim-sync from writing a file that the next run would take for something else.
func (s *invocation) checkOutsideDir() error {
	if relative, _ := within(s.sandbox, s.out); relative == "." && s.out != "" && s.sandbox != "" {
		return errors.New("--out and --sandbox name the same file")
	}
	for _, path := range []string{s.sandbox, s.out} {
		if inside, ok := within(s.dir, path); ok && path != "" && source.Classify(inside).IsYAML() {
			return diag.Problem{Pos: diag.Pos{File: path}, Message: "this file is inside --dir, where it would be read as a user", Hint: "keep it somewhere else"}
		}
	}
	return nil
}

// within returns a path relative to a directory that holds it.
func within(dir, path string) (string, bool) {
	absoluteDir, dirErr := filepath.Abs(dir)
	absolutePath, pathErr := filepath.Abs(path)
	relative, err := filepath.Rel(absoluteDir, absolutePath)
	return filepath.ToSlash(relative), errors.Join(dirErr, pathErr, err) == nil && filepath.IsLocal(relative)
}

// inRepository returns a path from the top of its repository, which is how GitHub knows it.
func (s *invocation) inRepository(path string) string {
	for _, root := range []string{history.Root(path), s.getenv("GITHUB_WORKSPACE")} {
		if relative, ok := within(root, path); ok && root != "" {
			return relative
		}
	}
	return filepath.ToSlash(filepath.Clean(path))
}
