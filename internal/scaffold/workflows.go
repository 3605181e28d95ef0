package scaffold

import (
	"bytes"
	"cmp"
	"fmt"
	"text/template"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const workflowsDir = ".github/workflows"

var workflowKinds = []string{"plan", "apply", "drift"}

// Setup is what differs between one directory's workflows and another's.
type Setup struct {
	Dir string
	// Suffix is empty for a repository's first directory. For each later one it ends the names of the workflows,
	// jobs, environments, tag and journal, so that the directories share none of them.
	Suffix string
	Values Values
	// Sandbox makes the workflows of scim-sync's own repository, which build its main branch and use the sandbox
	// in place of Braze.
	Sandbox bool
}

func workflowPath(kind, suffix string) string {
	return workflowsDir + "/scim-sync-" + kind + suffix + ".yml"
}

// Workflows returns the three workflows by their paths in a repository.
func Workflows(setup Setup) (map[string][]byte, error) {
	files := map[string][]byte{}
	for _, kind := range workflowKinds {
		text, err := setup.render(kind)
		if err != nil {
			return nil, err
		}
		files[workflowPath(kind, setup.Suffix)] = []byte(text)
	}
	return files, nil
}

// templateData is what the files in templates/ can refer to.
type templateData struct {
	Setup
	Kind, Runner string
	// MarkerDir is Dir as internal/github writes it into the hidden first line of an issue.
	MarkerDir string
	// Variables are the settings that the workflow lists under env.
	Variables []Setting
}

// render fills in the template of one kind of workflow.
func (s Setup) render(kind string) (workflowText, error) {
	if err := s.check(kind); err != nil {
		return "", err
	}
	// The usual delimiters, double braces, belong to GitHub's own expressions.
	templates, err := template.New("").Delims("<%", "%>").ParseFS(embedded, "templates/*")
	if err != nil {
		return "", err
	}
	data := templateData{
		Setup:     s,
		Kind:      kind,
		MarkerDir: safe.InMarker(s.Dir),
		Runner:    cmp.Or(s.Values[runnerFlag], defaultRunner),
		Variables: s.variables(kind),
	}
	var out bytes.Buffer
	if err := templates.ExecuteTemplate(&out, kind+".yml", data); err != nil {
		return "", err
	}
	text := workflowText(out.String())
	if s.Sandbox {
		return text, nil
	}
	return text.withFingerprint(s.Dir), nil
}

func (s Setup) check(kind string) error {
	if !hasOnlyPathCharacters(s.Dir) {
		return diag.Problem{
			Message: fmt.Sprintf("the directory name %q cannot go into a workflow", s.Dir),
			Hint:    "use letters, digits, spaces, and . _ - /",
		}
	}
	if err := s.Values.check(workflowPath(kind, s.Suffix)); err != nil {
		return err
	}
	hasArchive := s.Values["archive"] != ""
	hasSum := s.Values["sha256"] != ""
	if hasArchive != hasSum {
		return diag.Problem{
			Message: "--archive and --sha256 go together",
			Hint:    "give both, or give both as none to build from source",
		}
	}
	return nil
}

// variables returns the settings that one kind of workflow lists under env.
func (s Setup) variables(kind string) []Setting {
	if s.Sandbox {
		return nil
	}
	var variables []Setting
	for _, setting := range Settings {
		usedHere := kind == "drift" || !setting.DriftInput
		if setting.Variable != "" && usedHere {
			variables = append(variables, setting)
		}
	}
	return variables
}
