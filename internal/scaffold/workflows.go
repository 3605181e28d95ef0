package scaffold

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"text/template"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

const workflowsDir = ".github/workflows"

var kinds = []string{"plan", "apply", "drift"}

// Setup is what differs between one directory's workflows and another's.
type Setup struct {
	Dir string
	// Suffix keeps a further directory's files, jobs, environments, tag and journal apart from the first's.
	Suffix string
	Values Values
	// Sandbox is for scim-sync's own repository, which has the tool and no Braze company.
	Sandbox bool
}

func workflowPath(kind, suffix string) string {
	return workflowsDir + "/scim-sync-" + kind + suffix + ".yml"
}

// Workflows returns the three workflows by their paths in a repository.
func Workflows(setup Setup) (map[string][]byte, error) {
	files := map[string][]byte{}
	for _, kind := range kinds {
		text, err := setup.workflow(kind)
		if err != nil {
			return nil, err
		}
		files[workflowPath(kind, setup.Suffix)] = []byte(text)
	}
	return files, nil
}

func (s Setup) workflow(kind string) (string, error) {
	if !plainPath(s.Dir) {
		return "", diag.Problem{Message: fmt.Sprintf("the directory name %q cannot go into a workflow", s.Dir), Hint: "use letters, digits, spaces, and . _ - /"}
	}
	if err := s.Values.check(workflowPath(kind, s.Suffix)); err != nil {
		return "", err
	}
	if (s.Values["archive"] == "") != (s.Values["sha256"] == "") {
		return "", diag.Problem{Message: "--archive and --sha256 go together", Hint: "give both, or give both as none to build from source"}
	}
	// GitHub's own expressions use double braces.
	templates, err := template.New("").Delims("<%", "%>").ParseFS(embedded, "templates/*")
	if err != nil {
		return "", err
	}
	variables := slices.DeleteFunc(slices.Clone(Settings), func(setting Setting) bool {
		return s.Sandbox || setting.Variable == "" || setting.DriftInput && kind != "drift"
	})
	var out bytes.Buffer
	err = templates.ExecuteTemplate(&out, kind+".yml", struct {
		Setup
		Runner    string
		Variables []Setting
	}{s, cmp.Or(s.Values[runnerFlag], defaultRunner), variables})
	if s.Sandbox {
		return out.String(), err
	}
	return stamped(out.String(), s.Dir), err
}

// render returns today's workflows. Each keeps its own values and pins unless given replaces them, and a missing one takes the others'.
func (set workflowSet) render(given Values) (map[string][]byte, Result, error) {
	given = maps.Clone(given)
	given.tidy()
	if err := given.check(""); err != nil {
		return nil, Result{}, err
	}
	files, result, unfilled := map[string][]byte{}, Result{Suffix: set.suffix}, map[string]bool{}
	for _, kind := range kinds {
		old, exists := set.files[kind]
		for _, other := range kinds {
			if !exists {
				old, exists = set.files[other]
			}
		}
		values := old.values()
		maps.Copy(values, given)
		text, err := Setup{Dir: set.dir, Suffix: set.suffix, Values: values}.workflow(kind)
		if err != nil {
			return nil, Result{}, err
		}
		files[workflowPath(kind, set.suffix)] = []byte(old.pin(text))
		for _, s := range Settings {
			unfilled[s.Flag] = unfilled[s.Flag] || s.required && values[s.Flag] == ""
		}
	}
	result.Unfilled = slices.DeleteFunc(slices.Clone(Settings), func(s Setting) bool { return !unfilled[s.Flag] })
	return files, result, nil
}
