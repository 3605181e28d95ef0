package edit

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Commit loads the edited directory, lets check refuse it, and then writes all files or none.
func (d *Dir) Commit(edits Edits, check func(after *desired.Config) error) error {
	after, err := d.Load(edits)
	if err != nil {
		return WouldNotLoad{diag.Of(err)}
	}
	if err := check(after); err != nil {
		return err
	}
	return d.Write(edits)
}

// WouldNotLoad is what would be wrong with the directory after some edits.
type WouldNotLoad struct{ Problems diag.List }

func (w WouldNotLoad) Error() string { return w.Unwrap().Error() }

// Unwrap words the problems as ones that the files do not have yet.
func (w WouldNotLoad) Unwrap() error {
	problems := slices.Clone(w.Problems)
	for i := range problems {
		problems[i].Message = "nothing was written, because after the edit: " + problems[i].Message
	}
	return problems
}

// Load loads the directory as it would be after the edits.
func (d *Dir) Load(edits Edits) (*desired.Config, error) {
	files := maps.Clone(edits)
	if files == nil {
		files = Edits{}
	}
	for name := range d.files {
		files[name] = d.Content(name, edits)
	}
	memory := memoryFS{fstest.MapFS{}, map[string]fstest.MapFS{}}
	for name, data := range files {
		if !isYAMLInside(name) {
			return nil, diag.Problem{
				Message: fmt.Sprintf("%q is not a YAML file inside the directory", name),
				Hint:    "choose another name",
			}
		}
		if data != nil {
			memory.add(name, &fstest.MapFile{Data: data})
		}
	}
	return desired.Load(memory, filepath.ToSlash(d.path))
}

func isYAMLInside(name string) bool {
	_, err := filepath.Localize(name)
	return err == nil && source.Classify(name).IsYAML()
}

// memoryFS indexes the folders, since a MapFS looks at every file to list one.
type memoryFS struct {
	fstest.MapFS
	folders map[string]fstest.MapFS
}

func (m memoryFS) add(name string, file *fstest.MapFile) {
	m.MapFS[name] = file
	folder := path.Dir(name)
	if m.folders[folder] == nil {
		m.folders[folder] = fstest.MapFS{}
		if folder != "." {
			m.add(folder, &fstest.MapFile{Mode: fs.ModeDir})
		}
	}
	m.folders[folder][path.Base(name)] = file
}

func (m memoryFS) ReadDir(name string) ([]fs.DirEntry, error) { return m.folders[name].ReadDir(".") }

// Write makes edits that have been checked, unless the directory has changed since it was read.
// Files beside the directory are written in the same step. Until it is done, the loader refuses the directory.
func (d *Dir) Write(edits Edits, beside ...fileio.File) error {
	if len(edits)+len(beside) == 0 {
		return nil
	}
	unlock, err := lock(d.path)
	if err != nil {
		return err
	}
	defer unlock()
	if err := d.checkUnchanged(); err != nil {
		return err
	}
	marker, err := d.unfinishedFile(edits, beside)
	if err != nil {
		return err
	}
	removeLeftovers(d.path)
	written := []fileio.File{marker}
	var removed []string
	for _, name := range slices.Sorted(maps.Keys(edits)) {
		file := fileio.File{Path: filepath.Join(d.path, name), Data: edits[name]}
		switch {
		case file.Data == nil && d.files[name] == nil: // it never was on disk
		case file.Data == nil:
			removed = append(removed, file.Path)
		default:
			written = append(written, file)
		}
	}
	return fileio.ChangeAll(append(written, beside...), append(removed, marker.Path), 0o644)
}

// checkUnchanged looks at every file, since the edits were checked against them all.
func (d *Dir) checkUnchanged() error {
	if fileio.Exists(filepath.Join(d.path, source.UnfinishedName)) {
		return source.Unfinished(d.Shown(source.UnfinishedName))
	}
	now, err := readFiles(d.path)
	if err != nil {
		return err
	}
	for _, name := range append(d.Names(), slices.Sorted(maps.Keys(now))...) {
		was, is := d.files[name], now[name]
		if (was == nil) != (is == nil) || !bytes.Equal(was, is) {
			return diag.Problem{
				Pos:     diag.Pos{File: d.Shown(name)},
				Message: "nothing was written, because this file changed while the command ran",
				Hint:    "run the command again",
			}
		}
	}
	return nil
}
