package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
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
	staged := make([]string, 0, len(files))
	defer func() {
		for _, name := range staged {
			_ = os.Remove(name) // already gone if it was moved
		}
	}()
	for _, file := range files {
		name, err := stage(file, mode)
		if name != "" {
			staged = append(staged, name)
		}
		if err != nil {
			return failure(file.Path, err)
		}
	}
	for i, file := range files {
		if err := os.Rename(staged[i], file.Path); err != nil {
			return failure(file.Path, err)
		}
	}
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
