package fileio

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"
)

// File is the content that a path should get.
type File struct {
	Path string
	Data []byte
}

// WriteFile replaces or creates one file. An existing file keeps its mode.
func WriteFile(path string, data []byte, mode fs.FileMode) error {
	return WriteAll([]File{{path, data}}, mode)
}

// WriteAll stages every file before it moves any into place, so that a full
// disk or a read-only directory changes none of them.
func WriteAll(files []File, mode fs.FileMode) error {
	var t transaction
	return t.finish(t.write(files, mode))
}

// ChangeAll is WriteAll that also makes folders and removes files. If any step fails, it takes back the earlier ones.
func ChangeAll(files []File, removed []string, mode fs.FileMode) error {
	var t transaction
	for _, file := range files {
		if err := t.makeFolder(filepath.Dir(file.Path)); err != nil {
			return t.finish(failure(file.Path, err))
		}
	}
	err := t.write(files, mode)
	for i := 0; err == nil && i < len(removed); i++ {
		err = t.remove(removed[i])
	}
	return t.finish(err)
}

// transaction knows how to take back each step that it has made.
type transaction struct{ undo []func() error }

func (t *transaction) finish(err error) error {
	if err == nil {
		return nil
	}
	var failed error
	for _, undo := range slices.Backward(t.undo) {
		failed = cmp.Or(undo(), failed)
	}
	if failed != nil {
		return fmt.Errorf("%w; some files are left changed, since undoing failed too: %w", err, failed)
	}
	return err
}

func (t *transaction) makeFolder(path string) error {
	if Exists(path) || path == filepath.Dir(path) {
		return nil
	}
	if err := t.makeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	if err := os.Mkdir(path, 0o755); err != nil {
		return err
	}
	t.undo = append(t.undo, func() error { return os.Remove(path) })
	return nil
}

// stagedAtOnce lets the disk flush many files together.
const stagedAtOnce = 32

func (t *transaction) write(files []File, mode fs.FileMode) error {
	staged, errs := make([]string, len(files)), make([]error, len(files))
	defer func() {
		for _, name := range staged {
			if name != "" {
				_ = os.Remove(name) // a dotfile that stays does no harm
			}
		}
	}()
	var group errgroup.Group
	group.SetLimit(stagedAtOnce)
	for i, file := range files {
		group.Go(func() error {
			staged[i], errs[i] = stage(file, mode)
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs, in a stable order
	for i, err := range errs {
		if err != nil {
			return failure(files[i].Path, err)
		}
	}
	for i, file := range files {
		if err := t.step(file.Path, func() error { return os.Rename(staged[i], file.Path) }); err != nil {
			return err
		}
		staged[i] = ""
	}
	return nil
}

func (t *transaction) remove(path string) error {
	return t.step(path, func() error { return os.Remove(path) })
}

// step changes one path, and remembers what was there.
func (t *transaction) step(path string, change func() error) error {
	undo := func() error { return os.Remove(path) }
	if info, err := os.Lstat(path); err == nil {
		old, readErr := os.ReadFile(path)
		undo = func() error {
			if readErr != nil {
				return readErr
			}
			return WriteFile(path, old, info.Mode().Perm())
		}
	}
	if err := change(); err != nil {
		return failure(path, err)
	}
	t.undo = append(t.undo, undo)
	return nil
}

func stage(file File, mode fs.FileMode) (string, error) {
	if info, err := os.Lstat(file.Path); err == nil {
		if !info.Mode().IsRegular() {
			return "", errors.New("it is not a regular file")
		}
		mode = info.Mode().Perm()
	}
	// A dotfile, so that one left by a kill is never loaded as a user.
	temp, err := os.CreateTemp(filepath.Dir(file.Path), ".scim-sync-*.tmp")
	if err != nil {
		return "", err
	}
	_, err = temp.Write(file.Data)
	return temp.Name(), errors.Join(err, temp.Chmod(mode), temp.Sync(), temp.Close())
}

func failure(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
