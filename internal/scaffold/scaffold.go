// Package scaffold writes what a new repository needs.
package scaffold

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"text/template"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

//go:embed templates starter
var embedded embed.FS

// Setup is what differs between one repository's workflows and another's.
type Setup struct {
	Dir string
	// Sandbox is for scim-sync's own repository, which has the tool and no Braze company.
	Sandbox bool
}

// The directory goes into YAML and GitHub expressions as it is, so it must need no escaping.
var plainDir = regexp.MustCompile(`^[\p{L}\p{N}_][\p{L}\p{N}_./ -]*$`)

// Workflows returns the three workflows by their paths in a repository.
func Workflows(setup Setup) (map[string][]byte, error) {
	if !plainDir.MatchString(setup.Dir) {
		return nil, diag.Problem{Message: fmt.Sprintf("the directory name %q cannot go into a workflow", setup.Dir), Hint: "use letters, digits, spaces, and . _ - /"}
	}
	// GitHub's own expressions use double braces.
	templates, err := template.New("").Delims("<%", "%>").ParseFS(embedded, "templates/*")
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, name := range []string{"plan", "apply", "drift"} {
		var out bytes.Buffer
		if err := templates.ExecuteTemplate(&out, name+".yml", setup); err != nil {
			return nil, err
		}
		files[".github/workflows/scim-sync-"+name+".yml"] = out.Bytes()
	}
	return files, nil
}

// Outcome is one file that was written, or that existed and was kept.
type Outcome struct {
	Path string
	Kept bool
}

// Write fills the repository at root. dir is a slash-separated path inside it.
func Write(root, dir string) ([]Outcome, error) {
	files, err := Workflows(Setup{Dir: dir})
	if err != nil {
		return nil, err
	}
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
	var fresh []source.File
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
		fresh = append(fresh, source.File{Path: target, Data: files[name]})
	}
	if err := source.WriteAll(fresh, 0o644); err != nil {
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
