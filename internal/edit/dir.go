package edit

import (
	"bytes"
	"cmp"
	"maps"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Dir is a directory as it was read.
type Dir struct {
	// Config is the directory as loaded, before any edit.
	Config *desired.Config

	path  string
	files map[string][]byte
}

// Edits holds new contents by path inside the directory. Nil removes the file.
type Edits map[string][]byte

// Open reads and checks the files. It first undoes an edit that was stopped half-way.
func Open(dir string) (*Dir, error) {
	if err := source.CheckDir(dir); err != nil {
		return nil, err
	}
	if err := settleUnfinished(dir); err != nil {
		return nil, err
	}
	// The bytes are read first, so that Write notices any change from here on.
	files, readErr := readFiles(dir)
	config, err := desired.Load(os.DirFS(dir), filepath.ToSlash(dir))
	if err := cmp.Or(err, readErr); err != nil {
		return nil, err
	}
	return &Dir{Config: config, path: dir, files: files}, nil
}

func readFiles(dir string) (map[string][]byte, error) {
	files := map[string][]byte{}
	if !fileio.Exists(dir) {
		return files, nil
	}
	return files, source.WalkYAML(os.DirFS(dir), func(name string) error {
		data, err := fileio.ReadFile(filepath.Join(dir, name), yamlfile.MaxMiB)
		files[name] = bytes.Clone(data) // without the spare room of the buffer
		return err
	})
}

// OpenOrStart is Open, but takes a directory that does not exist yet for an empty one.
func OpenOrStart(dir string) (*Dir, error) {
	if fileio.Exists(dir) {
		return Open(dir)
	}
	return &Dir{Config: &desired.Config{}, path: dir}, source.CheckNotASubfolder(dir)
}

// Names lists the files in order.
func (d *Dir) Names() []string { return slices.Sorted(maps.Keys(d.files)) }

// Content returns a file as it would be after the edits, or nil.
func (d *Dir) Content(name string, edits Edits) []byte {
	if data, ok := edits[name]; ok {
		return data
	}
	return d.files[name]
}

// Shown returns the path of a file as messages give it.
func (d *Dir) Shown(name string) string { return path.Join(filepath.ToSlash(d.path), name) }

// Name is the reverse of Shown.
func (d *Dir) Name(shown string) string {
	// The prefix is what Shown puts before any name: "users/" for users, and nothing for ".".
	prefix := strings.TrimSuffix(d.Shown("x"), "x")
	return strings.TrimPrefix(shown, prefix)
}

// Edit lets change work on a file, which may be new, and notes the result in edits if it differs.
// A file that is left with no document is removed. Each call parses the file, so make all its changes in one.
func (d *Dir) Edit(edits Edits, name string, change func(*yamledit.File) error) error {
	before := d.Content(name, edits)
	file, err := yamledit.Parse(d.Shown(name), before)
	if err != nil {
		return err
	}
	if err := change(file); err != nil {
		return err
	}
	after, err := file.Bytes()
	switch {
	case err != nil || bytes.Equal(before, after):
	case len(file.Documents()) == 0:
		edits[name] = nil
	default:
		edits[name] = after
	}
	return err
}

// EditAll is Edit for many files at once, by name. It returns why any could not be edited.
func (d *Dir) EditAll(edits Edits, changes map[string]func(*yamledit.File) error) diag.List {
	names := slices.Sorted(maps.Keys(changes))
	results, failures := make([]Edits, len(names)), make([]diag.List, len(names))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, name := range names {
		group.Go(func() error {
			results[i] = Edits{} // a map of its own, since the files are edited in parallel
			if edits[name] != nil {
				results[i][name] = edits[name]
			}
			failures[i] = diag.Of(d.Edit(results[i], name, changes[name]))
			return nil
		})
	}
	_ = group.Wait() // failures are in the list
	for _, result := range results {
		maps.Copy(edits, result)
	}
	return slices.Concat(failures...)
}

// Move notes in edits that a file gets another name.
func (d *Dir) Move(edits Edits, from, to string) error {
	if d.Content(to, edits) != nil {
		return diag.Problem{
			Pos: diag.Pos{File: d.Shown(to)}, Message: "this file exists already", Hint: "choose another name",
		}
	}
	edits[to], edits[from] = d.Content(from, edits), nil
	return nil
}
