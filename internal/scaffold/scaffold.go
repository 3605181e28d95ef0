// Package scaffold does the work of the init and schema commands. It writes what a new repository needs: starter
// files, a JSON Schema for editors, and the GitHub workflows for plan, apply and drift. Later it brings those
// workflows up to date, without losing the values or the edits in them.
//
// Start with Write in scaffold.go, and then Update in update.go. Both find a directory's workflows (existing.go),
// read the values in them (workflow_text.go, settings.go), and fill in the templates (workflows.go).
// The JSON Schema stands apart, in schema.go.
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
	// Suffix ends the names of the directory's environments, tag and journal, as "-eu-users" does for eu/users.
	// A repository's first directory has none.
	Suffix string
	// Unfilled are the required settings that a workflow still lacks.
	Unfilled []Setting
	// HadVariables says that the replaced workflows took their settings from repository variables.
	HadVariables bool
}

// Write fills the repository at root, and overwrites nothing. dir is a slash-separated path inside it.
func Write(root, dir string, given Values) (Result, error) {
	existing, err := findWorkflows(root, dir)
	if err != nil {
		return Result{}, err
	}
	if len(given) > 0 && len(existing.byKind) > 0 {
		return Result{}, diag.Problem{
			Message: fmt.Sprintf("%s has workflows already, and init does not overwrite them", dir),
			Hint:    "add --update to put these values into them",
		}
	}
	workflows, result, err := existing.renderAgain(given)
	if err != nil {
		return Result{}, err
	}
	files, err := otherFiles(root, dir)
	if err != nil {
		return Result{}, err
	}
	maps.Copy(files, workflows)
	result.Files, err = writeMissing(root, files)
	return result, err
}

// otherFiles returns all that init writes apart from the workflows, by path in the repository.
func otherFiles(root, dir string) (map[string][]byte, error) {
	schema, err := Schema("", nil)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{
		path.Join(dir, ".schema.json"): schema,
		".gitignore":                   []byte("/sandbox.yaml\n/plan.json\n"),
	}
	for _, name := range starterFiles(filepath.Join(root, dir)) {
		data, err := embedded.ReadFile("starter/" + name)
		if err != nil {
			return nil, err
		}
		files[path.Join(dir, name)] = data
	}
	return files, nil
}

// writeMissing writes those of the files that do not exist yet, all or none.
func writeMissing(root string, files map[string][]byte) ([]Outcome, error) {
	var outcomes []Outcome
	var missing []fileio.File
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
		missing = append(missing, fileio.File{Path: target, Data: files[name]})
	}
	if err := fileio.WriteAll(missing, 0o644); err != nil {
		return nil, err
	}
	return outcomes, nil
}

// starterFiles names the starter files that dir needs. Only a directory with no YAML files gets the examples,
// since among real users the example user would become an account.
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
