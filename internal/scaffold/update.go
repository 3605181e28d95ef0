package scaffold

import (
	"fmt"
	"path/filepath"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Update rewrites the workflows of dir, all or none. Unless forced, it refuses if that would lose someone's edits.
func Update(root, dir string, given Values, force bool) (Result, error) {
	existing, err := findWorkflows(root, dir)
	if err != nil {
		return Result{}, err
	}
	if len(existing.byKind) == 0 {
		return Result{}, diag.Problem{
			Message: fmt.Sprintf("no workflows in %s are for the directory %q", workflowsDir, dir),
			Hint:    "name theirs with --dir, or leave out --update to write new ones",
		}
	}
	_, archiveGiven := given["archive"]
	_, sumGiven := given["sha256"]
	if archiveGiven && !sumGiven {
		return Result{}, diag.Problem{
			Message: "--archive and --sha256 go together",
			Hint:    "give the new archive's SHA-256 too",
		}
	}
	files, result, err := existing.renderAgain(given)
	if err != nil {
		return Result{}, err
	}

	var changed []fileio.File
	var problems diag.List
	for _, kind := range workflowKinds {
		name := workflowPath(kind, existing.suffix)
		old, exists := existing.byKind[kind]
		updated := workflowText(files[name])
		result.Files = append(result.Files, Outcome{Path: name, Kept: updated == old})
		if old.readsRepositoryVariables() {
			result.HadVariables = true
		}
		if updated == old {
			continue
		}
		changed = append(changed, fileio.File{Path: filepath.Join(root, name), Data: files[name]})
		if exists && !force && old.edited() {
			problems = append(problems, diag.Problem{
				Pos:     diag.Pos{File: name},
				Message: "this workflow has edits that an update would lose, so nothing was written",
				Hint:    "commit it, add --force, and bring your edits back from git diff",
			})
		}
		if !archiveGiven && outdatesArchive(old.values(), updated.values()) {
			problems = append(problems, diag.Problem{
				Pos:     diag.Pos{File: name},
				Message: "--ref changes, but the workflow would still run the old archive",
				Hint:    "give --archive and --sha256 too, or give both as none to build from source",
			})
		}
	}
	if len(problems) > 0 {
		return Result{}, problems
	}
	return result, fileio.WriteAll(changed, 0o644)
}

// outdatesArchive says whether a workflow that runs a release archive moves to another commit of scim-sync.
func outdatesArchive(before, after Values) bool {
	return before["archive"] != "" && before["ref"] != "" && before["ref"] != after["ref"]
}
