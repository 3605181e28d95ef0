// Package scaffold writes what a new repository needs.
package scaffold

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

//go:embed templates starter
var embedded embed.FS

// Outcome is one file that was written, or that existed and was kept.
type Outcome struct {
	Path string
	Kept bool
}

// Result is what was done, and what is left for a person.
type Result struct {
	Files []Outcome
	// Suffix ends the names of the directory's environments, tag and journal. The first directory has none.
	Suffix string
	// Unfilled are the required settings that a workflow still lacks.
	Unfilled []Setting
	// HadVariables says that the replaced workflows took their settings from repository variables.
	HadVariables bool
}

// Write fills the repository at root, and overwrites nothing. dir is a slash-separated path inside it.
func Write(root, dir string, given Values) (Result, error) {
	set, err := findSet(root, dir)
	if err != nil {
		return Result{}, err
	}
	if len(given) > 0 && len(set.files) > 0 {
		return Result{}, diag.Problem{Message: fmt.Sprintf("%s has workflows already, and init does not overwrite them", dir), Hint: "add --update to put these values into them"}
	}
	files, result, err := set.render(given)
	if err != nil {
		return Result{}, err
	}
	result.Files, err = writeMissing(root, dir, files)
	return result, err
}

func writeMissing(root, dir string, files map[string][]byte) (_ []Outcome, err error) {
	if files[path.Join(dir, ".schema.json")], err = Schema("", nil); err != nil {
		return nil, err
	}
	files[".gitignore"] = []byte("/sandbox.yaml\n/plan.json\n")
	for _, name := range starterFiles(filepath.Join(root, dir)) {
		if files[path.Join(dir, name)], err = embedded.ReadFile("starter/" + name); err != nil {
			return nil, err
		}
	}

	var outcomes []Outcome
	var fresh []fileio.File
	for _, name := range slices.Sorted(maps.Keys(files)) {
		target := filepath.Join(root, name)
		_, err := os.Lstat(target)
		outcomes = append(outcomes, Outcome{Path: name, Kept: !errors.Is(err, fs.ErrNotExist)})
		if err == nil {
			continue
		}
		if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
			return nil, err
		}
		fresh = append(fresh, fileio.File{Path: target, Data: files[name]})
	}
	if err := fileio.WriteAll(fresh, 0o644); err != nil {
		return nil, err
	}
	return outcomes, nil
}

// starterFiles leaves out the example user where there are real ones, since it would become an account.
func starterFiles(dir string) []string {
	has := map[source.Kind]bool{}
	_ = source.WalkYAML(os.DirFS(dir), func(name string) error { // a missing directory has nothing
		has[source.Classify(name)] = true
		return nil
	})
	var names []string
	if !has[source.SettingsFile] {
		names = append(names, source.SettingsName)
	}
	if len(has) == 0 {
		names = append(names, "example.yaml", "profiles/viewer.yaml")
	}
	return names
}
