package scaffold

import (
	"cmp"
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

// workflowSet is the workflows that one directory has, by kind.
type workflowSet struct {
	dir, suffix string
	files       map[string]written
}

var (
	workflowName = regexp.MustCompile(`^scim-sync-(plan|apply|drift)((?:-[a-z0-9]+)*)\.yml$`)
	notInAName   = regexp.MustCompile(`[^a-z0-9]+`)
)

// readSets returns the repository's sets by suffix.
func readSets(root string) (map[string]workflowSet, error) {
	entries, err := os.ReadDir(filepath.Join(root, workflowsDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	sets := map[string]workflowSet{}
	for _, entry := range entries {
		match := workflowName.FindStringSubmatch(entry.Name())
		if match == nil {
			continue
		}
		data, err := fileio.ReadFile(filepath.Join(root, workflowsDir, entry.Name()), maxWorkflowMiB)
		if err != nil {
			return nil, err
		}
		text := written(strings.ReplaceAll(strings.TrimPrefix(string(data), "\ufeff"), "\r\n", "\n"))
		set, ok := sets[match[2]]
		if !ok {
			set = workflowSet{suffix: match[2], files: map[string]written{}}
		}
		set.dir, set.files[match[1]] = cmp.Or(set.dir, text.dir()), text
		sets[set.suffix] = set
	}
	return sets, nil
}

// findSet returns the workflows of dir, or an empty set with names that no other directory uses.
func findSet(root, dir string) (workflowSet, error) {
	sets, err := readSets(root)
	if err != nil {
		return workflowSet{}, err
	}
	suffixes := slices.Sorted(maps.Keys(sets))
	if i := slices.IndexFunc(suffixes, func(suffix string) bool { return sets[suffix].dir == dir }); i >= 0 {
		return sets[suffixes[i]], nil
	}
	for _, suffix := range suffixes {
		if other := sets[suffix].dir; other != "" && (strings.HasPrefix(dir, other+"/") || strings.HasPrefix(other, dir+"/")) {
			return workflowSet{}, diag.Problem{
				Pos: diag.Pos{File: workflowPath("apply", suffix)}, Message: fmt.Sprintf("%q and %q overlap, so two sets of workflows would apply the same files", dir, other),
				Hint: "put the directories side by side",
			}
		}
	}
	if first, ok := sets[""]; len(sets) == 0 || ok && first.dir == "" {
		first.dir = dir
		return first, nil
	}
	// A suffix has no slash, since git cannot have the ref a/b beside a.
	suffix := strings.TrimRight(notInAName.ReplaceAllString(strings.ToLower(fmt.Sprintf("-%.40s", dir)), "-"), "-")
	if _, taken := sets[suffix]; taken || suffix == "" {
		suffix += fmt.Sprintf("-%.4x", sha256.Sum256([]byte(dir)))
	}
	return workflowSet{dir: dir, suffix: suffix}, nil
}

// Update rewrites the workflows of dir, all or none. Unless forced, it refuses if that would lose someone's edits.
func Update(root, dir string, given Values, force bool) (Result, error) {
	set, err := findSet(root, dir)
	if err != nil {
		return Result{}, err
	}
	if len(set.files) == 0 {
		return Result{}, diag.Problem{Message: fmt.Sprintf("no workflows in %s are for the directory %q", workflowsDir, dir), Hint: "name theirs with --dir, or leave out --update to write new ones"}
	}
	_, hasArchive := given["archive"]
	if _, hasSum := given["sha256"]; hasArchive && !hasSum {
		return Result{}, diag.Problem{Message: "--archive and --sha256 go together", Hint: "give the new archive's SHA-256 too"}
	}
	files, result, err := set.render(given)
	if err != nil {
		return Result{}, err
	}
	var changed []fileio.File
	var problems diag.List
	for _, kind := range kinds {
		name := workflowPath(kind, set.suffix)
		old, exists := set.files[kind]
		same := string(old) == string(files[name])
		result.Files = append(result.Files, Outcome{Path: name, Kept: same})
		result.HadVariables = result.HadVariables || strings.Contains(string(old), "vars.SCIM_SYNC_")
		if same {
			continue
		}
		changed = append(changed, fileio.File{Path: filepath.Join(root, name), Data: files[name]})
		if exists && !force && old.edited() {
			problems = append(problems, diag.Problem{
				Pos: diag.Pos{File: name}, Message: "this workflow has edits that an update would lose, so nothing was written",
				Hint: "commit it, add --force, and bring your edits back from git diff",
			})
		}
		if was := old.values(); !hasArchive && was["archive"] != "" && was["ref"] != "" && was["ref"] != written(files[name]).values()["ref"] {
			problems = append(problems, diag.Problem{
				Pos: diag.Pos{File: name}, Message: "--ref changes, but the workflow would still run the old archive",
				Hint: "give --archive and --sha256 too, or give both as none to build from source",
			})
		}
	}
	if len(problems) > 0 {
		return Result{}, problems
	}
	return result, fileio.WriteAll(changed, 0o644)
}
