package fileio

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// File is the content that a path should get.
type File struct {
	Path string
	Data []byte
	// Mode, unless it is zero, replaces the mode that the caller gives for new files.
	Mode fs.FileMode
}

// BeforeStep is called before each file is put in place or removed. Tests set it, to see what a kill would leave.
var BeforeStep = func() {}

const temporaryPrefix, temporarySuffix = ".scim-sync-", ".tmp"

// IsTemporary reports whether a file name is that of a staged file, which a kill can leave behind.
func IsTemporary(name string) bool {
	return strings.HasPrefix(name, temporaryPrefix) && strings.HasSuffix(name, temporarySuffix)
}

// WriteFile replaces or creates one file. An existing file keeps its mode and its owner.
func WriteFile(path string, data []byte, mode fs.FileMode) error {
	return WriteAll([]File{{Path: path, Data: data}}, mode)
}

// WriteAll stages every file before it moves any into place, so that a full
// disk or a read-only directory changes none of them.
func WriteAll(files []File, mode fs.FileMode) error {
	var t transaction
	return t.finish(t.write(files, mode))
}

// ChangeAll is WriteAll that also makes folders and removes files: first the files in order, then the removals.
// If any step fails, it takes back the earlier ones. What root creates belongs to the owner of its folder.
func ChangeAll(files []File, removed []string, mode fs.FileMode) error {
	t := transaction{giveAway: os.Geteuid() == 0}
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
type transaction struct {
	undo []func() error
	// giveAway gives new files and folders to the owner of their folder.
	giveAway bool
}

func (t *transaction) finish(err error) error {
	if err == nil {
		return nil
	}
	for _, undo := range slices.Backward(t.undo) {
		// Stopping here leaves what a kill would: the first file, which may mark the rest as unfinished, stays.
		if failed := undo(); failed != nil {
			return fmt.Errorf("%w; some files are left changed, since undoing failed too: %w", err, failed)
		}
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
	if folder, err := os.Open(path); err == nil {
		t.giveToFolderOwner(folder)
		return folder.Close()
	}
	return nil
}

func (t *transaction) giveToFolderOwner(file *os.File) {
	if folder, err := os.Stat(filepath.Dir(file.Name())); err == nil && t.giveAway {
		copyOwner(folder, file)
	}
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
			staged[i], errs[i] = t.stage(file, cmp.Or(file.Mode, mode))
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
			return ChangeAll([]File{{Path: path, Data: old}}, nil, info.Mode().Perm())
		}
	}
	BeforeStep()
	if err := change(); err != nil {
		return failure(path, err)
	}
	t.undo = append(t.undo, undo)
	return nil
}

func (t *transaction) stage(file File, mode fs.FileMode) (string, error) {
	old, err := os.Lstat(file.Path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		return "", errors.New("it is not a regular file")
	}
	// A dotfile, so that one left by a kill is never loaded as a user.
	temp, err := os.CreateTemp(filepath.Dir(file.Path), temporaryPrefix+"*"+temporarySuffix)
	if err != nil {
		return "", err
	}
	if exists {
		mode = old.Mode().Perm()
		copyOwner(old, temp)
	} else {
		t.giveToFolderOwner(temp)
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
