package scaffold

import (
	"regexp"
	"slices"
)

// Installed is what a repository's workflows for one directory of users expect of git and GitHub.
type Installed struct {
	// Plan, Apply and Drift are the paths of the workflows in the repository.
	Plan, Apply, Drift string
	// Missing holds the paths of those that do not exist.
	Missing []string
	// Outdated holds those that init --update would rewrite, and Edited those with edits that it would lose.
	Outdated, Edited []string
	// Unfilled are the required settings that a workflow lacks.
	Unfilled []Setting
	// Values are the settings of the apply workflow.
	Values Values

	// Branch is the one from which the apply workflow runs.
	Branch string
	// Environments are those that need the secret SCIM_SYNC_TOKEN.
	Environments []string
	// RequiredCheck is the job that a pull request must pass.
	RequiredCheck string
	// Tag marks the last commit that was applied in full. Journal is the branch with the record of each apply,
	// or empty if the workflows keep none.
	Tag, Journal string
}

// None reports whether the directory has no workflow at all.
func (i Installed) None() bool { return len(i.Missing) == len(workflowKinds) }

// Each matches the short form that init writes, and the long one, with the name on the next line.
var (
	branchLine      = regexp.MustCompile(`(?m)^    branches:(?: *\[|\n +-) *["']?([^"'\],\s]+)`)
	environmentLine = regexp.MustCompile(`(?m)^    environment:(?:\n +name:)? *["']?([^"'#$\n]+?)["']? *(?:#.*)?$`)
)

// Inspect reads the workflows of dir, a slash-separated path in the repository at root. Where they are missing or
// silent, it gives the names that init would write.
func Inspect(root, dir string) (Installed, error) {
	existing, err := findWorkflows(root, dir)
	if err != nil {
		return Installed{}, err
	}
	current, result, err := existing.renderAgain(nil)
	if err != nil {
		return Installed{}, err
	}
	suffix := existing.suffix
	installed := Installed{
		Plan:          workflowPath("plan", suffix),
		Apply:         workflowPath("apply", suffix),
		Drift:         workflowPath("drift", suffix),
		Unfilled:      result.Unfilled,
		Values:        existing.valuesSource("apply").values(),
		Branch:        "main",
		RequiredCheck: "plan" + suffix,
		Tag:           "scim-sync/applied" + suffix,
		Journal:       "scim-sync/journal" + suffix,
	}
	if match := branchLine.FindStringSubmatch(string(existing.byKind["apply"])); match != nil {
		installed.Branch = match[1]
	}
	if existing.valuesSource("apply").readsRepositoryVariables() {
		// These are the first release's, which have their values on GitHub and keep no journal.
		installed.Unfilled, installed.Journal = nil, ""
	}
	for _, kind := range workflowKinds {
		path := workflowPath(kind, suffix)
		text, exists := existing.byKind[kind]
		switch {
		case !exists:
			installed.Missing = append(installed.Missing, path)
			text = workflowText(current[path])
		case text.edited():
			installed.Edited = append(installed.Edited, path)
		case text != workflowText(current[path]):
			installed.Outdated = append(installed.Outdated, path)
		}
		for _, match := range environmentLine.FindAllStringSubmatch(string(text), -1) {
			if !slices.Contains(installed.Environments, match[1]) {
				installed.Environments = append(installed.Environments, match[1])
			}
		}
	}
	return installed, nil
}
