package scaffold

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const maxWorkflowMiB = 1

// existingWorkflows are the workflows that a repository has for one directory of users. There may be none yet.
type existingWorkflows struct {
	// dir is empty if none of the workflows says which directory it is for.
	dir    string
	suffix string
	byKind map[string]workflowText
}

var (
	// workflowName captures the kind and the suffix: "plan" and "-eu-users" in scim-sync-plan-eu-users.yml.
	workflowName     = regexp.MustCompile(`^scim-sync-(plan|apply|drift)((?:-[a-z0-9]+)*)\.yml$`)
	notLetterOrDigit = regexp.MustCompile(`[^a-z0-9]+`)
)

// findWorkflows returns the workflows of dir. If it has none, it gets a suffix that no other directory uses.
func findWorkflows(root, dir string) (existingWorkflows, error) {
	bySuffix, err := readWorkflows(root)
	if err != nil {
		return existingWorkflows{}, err
	}
	suffixes := slices.Sorted(maps.Keys(bySuffix))
	for _, suffix := range suffixes {
		if bySuffix[suffix].dir == dir {
			return bySuffix[suffix], nil
		}
	}
	for _, suffix := range suffixes {
		other := bySuffix[suffix].dir
		if other != "" && (isInside(dir, other) || isInside(other, dir)) {
			return existingWorkflows{}, diag.Problem{
				Pos: diag.Pos{File: workflowPath("apply", suffix)},
				Message: fmt.Sprintf("%q and %q overlap, so two sets of workflows would apply the same files",
					dir, other),
				Hint: "put the directories side by side",
			}
		}
	}
	if len(bySuffix) == 0 {
		return existingWorkflows{dir: dir}, nil
	}
	// Workflows with no suffix that name no directory are taken to be this one's.
	first, ok := bySuffix[""]
	if ok && first.dir == "" {
		first.dir = dir
		return first, nil
	}
	return existingWorkflows{dir: dir, suffix: newSuffix(dir, suffixes)}, nil
}

func isInside(dir, parent string) bool { return strings.HasPrefix(dir, parent+"/") }

// newSuffix turns "eu/users" into "-eu-users". It keeps no slash, since git cannot have the ref a/b beside a.
// If that is taken, or nothing is left of the name, a hash of the name is added.
func newSuffix(dir string, taken []string) string {
	suffix := strings.ToLower(fmt.Sprintf("-%.40s", dir))
	suffix = notLetterOrDigit.ReplaceAllString(suffix, "-")
	suffix = strings.TrimRight(suffix, "-")
	if suffix == "" || slices.Contains(taken, suffix) {
		suffix += fmt.Sprintf("-%.4x", sha256.Sum256([]byte(dir)))
	}
	return suffix
}

// readWorkflows returns the scim-sync workflows of every directory in the repository, by suffix.
func readWorkflows(root string) (map[string]existingWorkflows, error) {
	folder := filepath.Join(root, workflowsDir)
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	bySuffix := map[string]existingWorkflows{}
	for _, entry := range entries {
		match := workflowName.FindStringSubmatch(entry.Name())
		if match == nil {
			continue
		}
		kind, suffix := match[1], match[2]
		text, err := readWorkflow(filepath.Join(folder, entry.Name()))
		if err != nil {
			return nil, err
		}
		existing, ok := bySuffix[suffix]
		if !ok {
			existing = existingWorkflows{suffix: suffix, byKind: map[string]workflowText{}}
		}
		existing.byKind[kind] = text
		if existing.dir == "" {
			existing.dir = text.dir()
		}
		bySuffix[suffix] = existing
	}
	return bySuffix, nil
}

func readWorkflow(path string) (workflowText, error) {
	data, err := fileio.ReadFile(path, maxWorkflowMiB)
	if err != nil {
		return "", err
	}
	text := strings.TrimPrefix(string(data), "\ufeff")
	return workflowText(strings.ReplaceAll(text, "\r\n", "\n")), nil
}

// valuesSource returns the workflow from which a new one of this kind takes its values and action versions:
// the one that it replaces or, if that is missing, another of the same directory.
func (e existingWorkflows) valuesSource(kind string) workflowText {
	if text, ok := e.byKind[kind]; ok {
		return text
	}
	for _, other := range workflowKinds {
		if text, ok := e.byKind[other]; ok {
			return text
		}
	}
	return ""
}

// renderAgain returns the directory's workflows as today's templates make them, by path in the repository.
// Each keeps its action versions, and every value that given does not replace.
func (e existingWorkflows) renderAgain(given Values) (map[string][]byte, Result, error) {
	given = given.normalized()
	if err := given.check(""); err != nil {
		return nil, Result{}, err
	}
	files := map[string][]byte{}
	emptySomewhere := map[string]bool{}
	for _, kind := range workflowKinds {
		old := e.valuesSource(kind)
		values := old.values()
		maps.Copy(values, given)
		setup := Setup{Dir: e.dir, Suffix: e.suffix, Values: values}
		text, err := setup.render(kind)
		if err != nil {
			return nil, Result{}, err
		}
		files[workflowPath(kind, e.suffix)] = []byte(text.withVersionsOf(old))
		for _, setting := range Settings {
			if values[setting.Flag] == "" {
				emptySomewhere[setting.Flag] = true
			}
		}
	}
	result := Result{Suffix: e.suffix}
	for _, setting := range Settings {
		if setting.required && emptySomewhere[setting.Flag] {
			result.Unfilled = append(result.Unfilled, setting)
		}
	}
	return files, result, nil
}
