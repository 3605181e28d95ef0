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
}

// At returns the directory at a ref, or at the end of a day in UTC.
func (r *Repo) At(ctx context.Context, when string, now time.Time) (*Snapshot, error) {
	if r.Head == "" {
		return nil, errNoCommit
	}
	var commit Commit
	day, err := perm.ParseDate(when)
	if err == nil {
		commit, err = r.lastCommitBy(ctx, day, now)
	} else {
		commit, err = r.commitAtRef(ctx, when, now)
		day = commit.Day()
	}
	if err != nil {
		return nil, err
	}
	prefix, files, err := r.findDirectory(ctx, commit.ID)
	if err := cmp.Or(err, r.checkSubmodules()); err != nil {
		return nil, err
	}
	dir := filepath.ToSlash(r.dir)
	if prefix != r.prefix {
		dir = path.Clean(prefix)
	}
	if len(files) == 0 {
		return nil, diag.Problem{
			Message: fmt.Sprintf("--at: commit %.7s of %s has no files in %s", commit.ID, commit.Day(), dir),
			Hint:    `"scim-sync log" shows when the record begins`,
		}
	}
	var versions []Version
	for _, name := range slices.Sorted(maps.Keys(files)) {
		versions = append(versions, Version{Name: name, ID: files[name]})
	}
	snapshot := &Snapshot{Commit: commit, Day: day, Dir: dir, Files: make(fstest.MapFS, len(files))}
	err = r.Contents(ctx, versions, func(version Version, data []byte) {
		snapshot.Files[version.Name] = &fstest.MapFile{Data: data}
	})
	return snapshot, err
}

// lastCommitBy returns the commit that was the newest on the mainline at the end of a day.
func (r *Repo) lastCommitBy(ctx context.Context, day perm.Date, now time.Time) (Commit, error) {
	if day > perm.DateOf(now) {
		return Commit{}, diag.Problem{
			Message: fmt.Sprintf("--at: %s is still to come", day),
			Hint:    "--as-of previews the expiries of a later day",
		}
	}
	commits, err := r.mainlineForAudit(ctx, r.Head, now)
	if err != nil {
		return Commit{}, err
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

func (r *Repo) commitAtRef(ctx context.Context, ref string, now time.Time) (Commit, error) {
	id, err := r.resolve(ctx, ref)
	if err != nil {
		return Commit{}, cmp.Or[error](ctx.Err(), diag.Problem{
			Message: fmt.Sprintf("--at: %q is neither a date nor a commit in this repository", ref),
			Hint:    "give a day such as 2026-10-01, or a branch, tag or commit",
		})
	}
	// HEAD's mainline comes first, so that the commit gets the same corrected time as in the Timeline.
	for _, tip := range []string{r.Head, id} {
		commits, err := r.mainlineForAudit(ctx, tip, now)
		if err != nil {
			return Commit{}, err
		}
		if at := slices.IndexFunc(commits, func(commit Commit) bool { return commit.ID == id }); at >= 0 {
			return commits[at], nil
		}
	}
	return Commit{}, gitFailure("rev-list", "unexpected output")
}

// findDirectory returns where the directory was at a commit, which may be before it moved, and its files.
func (r *Repo) findDirectory(ctx context.Context, commit string) (prefix string, files tree, err error) {
	prefix = r.prefix
	files, err = r.readTree(ctx, commit, prefix)
	if err != nil {
		return "", nil, err
	}
	if len(files) > 0 && !seemsOneLevelDown(files) {
		return prefix, files, nil
	}
	sets, err := r.committedChanges(ctx)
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
