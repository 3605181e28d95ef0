package fileio

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// RepositoryRoot returns the top of the working tree that holds dir, or "" when there is none.
func RepositoryRoot(dir string) string {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return ""
	}
	for {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return ""
		}
		dir = parent
	}
}

// Within returns a path relative to a directory that holds it.
func Within(dir, path string) (string, bool) {
	absoluteDir, dirErr := filepath.Abs(dir)
	absolutePath, pathErr := filepath.Abs(path)
	relative, err := filepath.Rel(absoluteDir, absolutePath)
	return filepath.ToSlash(relative), errors.Join(dirErr, pathErr, err) == nil && filepath.IsLocal(relative)
}

// InRepository returns a path from the top of its repository, which is how GitHub knows it.
// Outside a repository, it tries the other roots.
func InRepository(path string, otherRoots ...string) string {
	for _, root := range append([]string{RepositoryRoot(path)}, otherRoots...) {
		if relative, ok := Within(root, path); ok && root != "" {
			return relative
		}
	}
	return filepath.ToSlash(filepath.Clean(path))
}

// Exists reports whether anything may be at a path.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}
