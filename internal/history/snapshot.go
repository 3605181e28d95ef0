package history

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"
	"time"

	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Snapshot is the directory as one commit had it.
type Snapshot struct {
	Commit Commit
	// Day is the day that was asked for, or else the commit's.
	Day   perm.Date
	Files fstest.MapFS
	// Dir is what positions should call the directory.
	Dir string
	// Assumptions are those that could make this the wrong commit for the day.
	Assumptions diag.List
}

// At returns the directory at a ref, or at the end of a day in UTC.
func (r *Repo) At(ctx context.Context, when string, now time.Time) (*Snapshot, error) {
	if r.Head == "" {
		return nil, errNoCommit
	}
	line, err := r.mainlineForAudit(ctx, r.Head, now)
	if err != nil {
		return nil, err
	}
	var commit Commit
	day, err := perm.ParseDate(when)
	isDay := err == nil
	if isDay {
		commit, err = r.lastCommitBy(line, day, now)
	} else {
		commit, err = r.commitAtRef(ctx, line, when, now)
		day = commit.Day()
	}
	if err != nil {
		return nil, err
	}
	prefix, files, err := r.findDirectory(ctx, line, commit.ID)
	if err := cmp.Or(err, r.checkSubmodules()); err != nil {
		return nil, err
	}
	dir := filepath.ToSlash(r.dir)
	if prefix != r.prefix {
		dir = path.Clean(prefix)
	}
	if len(files) == 0 {
		return nil, append(r.unfollowedMoveWarning(), diag.Problem{
			Message: fmt.Sprintf("--at: commit %.7s of %s has no files in %s", commit.ID, commit.Day(), dir),
			Hint:    `"scim-sync log" shows when the record begins`,
		})
	}
	var versions []Version
	for _, name := range slices.Sorted(maps.Keys(files)) {
		versions = append(versions, Version{Name: name, ID: files[name]})
	}
	if err := r.refuseFiltered(ctx, versions); err != nil {
		return nil, err
	}
	snapshot := &Snapshot{Commit: commit, Day: day, Dir: dir, Files: make(fstest.MapFS, len(files))}
	if !isDay {
		commit.isPull = false
		line = []Commit{commit} // the ref says which commit, so only its own day can be in doubt
	}
	snapshot.Assumptions, err = r.assumptionsOn(ctx, line, day)
	if err != nil {
		return nil, err
	}
	err = r.Contents(ctx, versions, func(version Version, data []byte) {
		snapshot.Files[version.Name] = &fstest.MapFile{Data: data}
	})
	return snapshot, err
}

// assumptionsOn is Assumptions for one day. It reads what the commits changed only if something is in doubt.
func (r *Repo) assumptionsOn(ctx context.Context, line []Commit, day perm.Date) (diag.List, error) {
	if slices.ContainsFunc(line, func(commit Commit) bool { return commit.isPull || commit.redated != nil }) {
		if err := r.addFiles(ctx, line); err != nil {
			return nil, err
		}
	}
	return r.Assumptions(line, day, day), nil
}

// lastCommitBy returns the commit that was the newest on the mainline at the end of a day.
func (r *Repo) lastCommitBy(commits []Commit, day perm.Date, now time.Time) (Commit, error) {
	if day > perm.DateOf(now) {
		return Commit{}, diag.Problem{
			Message: fmt.Sprintf("--at: %s is still to come", day),
			Hint:    "--as-of previews the expiries of a later day",
		}
	}
	if len(commits) == 0 {
		return Commit{}, gitFailure("rev-list", "unexpected output")
	}
	for _, commit := range slices.Backward(commits) {
		if commit.Day() <= day {
			return commit, nil
		}
	}
	if r.Shallow {
		return Commit{}, errShallow
	}
	return Commit{}, diag.Problem{
		Message: fmt.Sprintf("--at: %s is before the first commit, of %s", day, commits[0].Day()),
		Hint:    "git holds no record of access before that",
	}
}

func (r *Repo) commitAtRef(ctx context.Context, line []Commit, ref string, now time.Time) (Commit, error) {
	id, err := r.resolve(ctx, ref)
	if err != nil {
		return Commit{}, cmp.Or[error](ctx.Err(), diag.Problem{
			Message: fmt.Sprintf("--at: %q is neither a date nor a commit in this repository", ref),
			Hint:    "give a day such as 2026-10-01, or a branch, tag or commit",
		})
	}
	// HEAD's line comes first, so that the commit gets the same corrected time as in the Timeline.
	if at := slices.IndexFunc(line, func(commit Commit) bool { return commit.ID == id }); at >= 0 {
		return line[at], nil
	}
	own, err := r.mainlineForAudit(ctx, id, now)
	if err != nil || len(own) == 0 {
		return Commit{}, cmp.Or(err, gitFailure("rev-list", "unexpected output"))
	}
	return own[len(own)-1], nil
}

// findDirectory returns where the directory was at a commit, which may be before it moved, and its files.
func (r *Repo) findDirectory(ctx context.Context, line []Commit, commit string) (string, tree, error) {
	prefix := r.prefix
	files, err := r.readTree(ctx, commit, prefix)
	if err != nil {
		return "", nil, err
	}
	if len(files) > 0 && !seemsOneLevelDown(files) {
		return prefix, files, nil
	}
	sets, err := r.committedChanges(ctx, line)
	if err != nil {
		return "", nil, err
	}
	tried := map[string]bool{}
	for _, set := range slices.Backward(sets) {
		if set.formerDir == "" || tried[set.formerDir] {
			continue
		}
		tried[set.formerDir] = true
		formerFiles, err := r.readTree(ctx, commit, prefixOf(set.formerDir))
		if err != nil {
			return "", nil, err
		}
		isSubfolderWithAll := len(formerFiles) == len(files) && strings.HasPrefix(set.formerDir, prefix)
		if len(formerFiles) > 0 && (len(files) == 0 || isSubfolderWithAll) {
			prefix, files = prefixOf(set.formerDir), formerFiles
		}
	}
	return prefix, files, nil
}

// seemsOneLevelDown reports whether profiles or settings lie in a subfolder, as they do before a move up.
func seemsOneLevelDown(files tree) bool {
	for name := range files {
		if strings.Contains(name, "/profiles/") || strings.Contains(name, "/scim-sync.") {
			return true
		}
	}
	return false
}
