package edit

import (
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// Dir is a directory as it was read.
type Dir struct {
	// Config is the directory as loaded, before any edit.
	Config *desired.Config

	path  string
	files fstest.MapFS
}

// Edits holds new contents by path inside the directory.
type Edits map[string][]byte

// Open reads and checks the files.
func Open(dir string) (*Dir, error) {
	if err := source.CheckDir(dir); err != nil {
		return nil, err
	}
	config, err := desired.Load(os.DirFS(dir), filepath.ToSlash(dir))
	if err != nil {
		return nil, err
	}
	d := &Dir{Config: config, path: dir, files: fstest.MapFS{}}
	return d, source.WalkYAML(os.DirFS(dir), func(name string) error {
		data, err := source.ReadFile(filepath.Join(dir, name), source.MaxYAMLMiB)
		d.files[name] = &fstest.MapFile{Data: data}
		return err
	})
}

// OpenOrStart is Open, but takes a directory that does not exist yet for an empty one.
func OpenOrStart(dir string) (*Dir, error) {
	if source.Exists(dir) {
		return Open(dir)
	}
	return &Dir{Config: &desired.Config{}, path: dir, files: fstest.MapFS{}}, source.CheckNotASubfolder(dir)
}

// Names lists the files in order.
func (d *Dir) Names() []string { return slices.Sorted(maps.Keys(d.files)) }

// Content returns a file as it would be after the edits, or nil.
func (d *Dir) Content(name string, edits Edits) []byte {
	if data, ok := edits[name]; ok || d.files[name] == nil {
		return data
	}
	return d.files[name].Data
}

// Shown returns the path of a file as messages give it.
func (d *Dir) Shown(name string) string { return path.Join(filepath.ToSlash(d.path), name) }

// Name is the reverse of Shown.
func (d *Dir) Name(shown string) string {
	return strings.TrimPrefix(shown, strings.TrimSuffix(d.Shown("x"), "x"))
}

// Load loads the directory as it would be after the edits.
func (d *Dir) Load(edits Edits) (*desired.Config, error) {
	files := maps.Clone(d.files)
	for name, data := range edits {
		files[name] = &fstest.MapFile{Data: data}
	}
	return desired.Load(files, filepath.ToSlash(d.path))
}

// Write makes the edits.
func (d *Dir) Write(edits Edits) error {
	if len(edits) == 0 {
		return nil
	}
	if err := os.MkdirAll(d.path, 0o755); err != nil {
		return err
	}
	// The settings go first: user files may need their extraPermissions to load.
	var settings, others []source.File
	for _, name := range slices.Sorted(maps.Keys(edits)) {
		file := source.File{Path: filepath.Join(d.path, name), Data: edits[name]}
		if source.Classify(name) == source.SettingsFile {
			settings = append(settings, file)
		} else {
			others = append(others, file)
		}
	}
	return source.WriteAll(append(settings, others...), 0o644)
}
