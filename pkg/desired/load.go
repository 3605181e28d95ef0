package desired

import (
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"runtime"
	"sync"
	"sync/atomic"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Load reads every file of a directory. dir is what positions call the
// directory. An error is a diag.List of everything that is wrong.
func Load(fsys fs.FS, dir string) (*Config, error) {
	l := loader{fsys: fsys, dir: dir}
	settingsFiles, otherFiles := l.walk()
	if len(l.unfinished) > 0 {
		return nil, l.unfinished // any other error may be of its making
	}
	config := &Config{Settings: l.settings(settingsFiles)}

	contents := make([]fileContent, len(otherFiles))
	var workers sync.WaitGroup
	var taken atomic.Int64
	nextFile := func() int { return int(taken.Add(1)) - 1 }
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			var scratch yamlfile.Scratch
			for i := nextFile(); i < len(otherFiles); i = nextFile() {
				contents[i] = l.read(otherFiles[i], config.Settings.ExtraPermissions, &scratch)
			}
		})
	}
	workers.Wait()
	if err := cmp.Or(l.aliases.Check(dir), checkProfileUse(dir, contents)); err != nil {
		return nil, diag.Of(err)
	}

	l.assemble(config, contents)
	if len(l.errors) > 0 {
		return nil, l.errors.Sorted()
	}
	l.warnings = append(l.warnings, nearMisses(config)...)
	config.Warnings = append(l.warnings, legacyWarning(config)...).Sorted()
	return config, nil
}

type loader struct {
	fsys     fs.FS
	dir      string
	aliases  yamlfile.AliasBudget
	errors   diag.List
	warnings diag.List
	// unfinished has the edits that were stopped half-way.
	unfinished diag.List
}

// fileContent is what one user or profile file holds.
type fileContent struct {
	reader
	users   []unresolvedUser
	profile *Profile
}

func (l *loader) startOf(name string) diag.Pos {
	return diag.Pos{File: path.Join(l.dir, name), Line: 1, Column: 1}
}

func (l *loader) walk() (settingsFiles, otherFiles []string) {
	// Never fails: problems are noted.
	_ = fs.WalkDir(l.fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		kind := source.Classify(name)
		switch {
		case source.IsHidden(name) && entry.IsDir():
			return fs.SkipDir
		case source.IsHidden(name):
		case err != nil:
			l.errors = append(l.errors, fileio.Unreadable(path.Join(l.dir, name), err))
		case entry.Name() == source.UnfinishedName && name != ".":
			l.unfinished = append(l.unfinished, source.Unfinished(path.Join(l.dir, name)))
		case entry.IsDir():
		case entry.Type()&fs.ModeSymlink != 0:
			l.errors = append(l.errors, diag.Problem{
				Pos:     l.startOf(name),
				Message: "symlinks are refused",
				Hint:    "put the file itself here; a link could point outside the repository",
			})
		case kind == source.ForeignFile:
			l.warnings = append(l.warnings, diag.Problem{
				Pos:     l.startOf(name),
				Message: "this file is not read",
				Hint:    "give it a .yaml ending if it declares a user, or move it out of the directory",
			})
		case kind == source.SkippedFile:
		case !entry.Type().IsRegular():
			l.errors = append(l.errors, diag.Problem{
				Pos: l.startOf(name), Message: "this is not a regular file", Hint: "move it out of the directory",
			})
		case kind == source.SettingsFile:
			settingsFiles = append(settingsFiles, name)
		default:
			otherFiles = append(otherFiles, name)
		}
		return nil
	})
	return settingsFiles, otherFiles
}

// parse returns the documents of a file, and whether it could be read to its end.
func (l *loader) parse(name string, r *reader, scratch *yamlfile.Scratch) ([]*yaml.Node, bool) {
	documents, err := func() ([]*yaml.Node, error) {
		data, err := source.ReadYAML(l.fsys, name, r.file)
		if err != nil {
			return nil, err
		}
		return l.aliases.Parse(r.file, data, scratch)
	}()
	r.errors = append(r.errors, diag.Of(err)...)
	return documents, err == nil
}

// single returns the one document of a settings or profile file, or nil.
func (r *reader) single(documents []*yaml.Node) *yaml.Node {
	if len(documents) == 0 {
		return nil
	}
	if len(documents) > 1 {
		r.fail(documents[1], "this file may hold only one YAML document", `remove the "---" above this line`)
	}
	return documents[0]
}

func (l *loader) settings(names []string) Settings {
	var r reader
	if len(names) == 0 {
		return r.settings(nil)
	}
	for _, name := range names[1:] {
		l.errors = append(l.errors, diag.Problem{
			Pos: l.startOf(name), Message: "a second settings file, beside " + names[0], Hint: "keep one",
		})
	}
	r.file = path.Join(l.dir, names[0])
	documents, _ := l.parse(names[0], &r, &yamlfile.Scratch{})
	settings := r.settings(r.single(documents))
	settings.File = names[0]
	l.errors, l.warnings = append(l.errors, r.errors...), append(l.warnings, r.warnings...)
	return settings
}

func (l *loader) read(name string, extra map[perm.Scope][]string, scratch *yamlfile.Scratch) fileContent {
	c := fileContent{reader: reader{file: path.Join(l.dir, name), extra: extra}}
	documents, complete := l.parse(name, &c.reader, scratch)
	noun := "user"
	if source.Classify(name) == source.ProfileFile {
		noun = "profile"
		c.profile = new(c.reader.profile(source.ProfileName(name), c.single(documents)))
	} else {
		documents = source.UserNodes(documents)
		for _, node := range documents {
			if user, ok := c.user(node); ok {
				c.users = append(c.users, user)
			}
		}
	}
	c.maybeSeveralItems = nil // it would keep the nodes alive
	// A file emptied by accident must not read as a person who has left.
	if complete && len(documents) == 0 {
		c.errors = append(c.errors, diag.Problem{
			Pos:     l.startOf(name),
			Message: fmt.Sprintf("this file declares no %s", noun), Hint: "fill it in, or delete the file",
		})
	}
	return c
}
