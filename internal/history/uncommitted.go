package history

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// uncommitted is the one definition of the word. A file is uncommitted if scim-sync reads it, and the last commit does
// not have it as it is on disk: it was added, removed, or changed in more than its line endings and what a filter
// does to it.
//
// That is not what "git status" says. A user's file that .gitignore hides counts, and an untracked README does not.
func (r *Repo) uncommitted(ctx context.Context, today *worktree) (map[string]bool, error) {
	var toCompare []string
	for _, file := range today.changes.files {
		if file.isEdit() {
			toCompare = append(toCompare, file.before)
		}
	}
	committedText := map[string]string{}
	err := r.readBlobs(ctx, toCompare, func(id string, data []byte) { committedText[id] = string(data) })
	if err != nil {
		return nil, err
	}
	names := map[string]bool{}
	var edits []fileChange
	for _, file := range today.changes.files {
		if !file.isEdit() {
			names[file.path] = true
		} else if withLF(committedText[file.before]) != withLF(today.contents[file.after]) {
			names[file.path] = true
			edits = append(edits, file)
		}
	}
	same, err := r.sameOnceFiltered(ctx, edits)
	for _, name := range same {
		delete(names, name)
	}
	return names, err
}

func withLF(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

// UncommittedFiles returns the uncommitted files, by path inside the directory.
// It refuses a directory with a merge conflict, or one that a sparse checkout has cut.
func (r *Repo) UncommittedFiles(ctx context.Context) (map[string]bool, error) {
	today, err := r.readWorktree(ctx, source.OpenDisk(r.dir))
	if err != nil {
		return nil, err
	}
	if _, err := r.checkIndex(ctx, today); err != nil {
		return nil, err
	}
	return r.uncommitted(ctx, today)
}

// Modified reports whether any file is uncommitted. One that cannot be read from the disk counts as such.
func (r *Repo) Modified(ctx context.Context) (bool, error) {
	today, err := r.readWorktree(ctx, source.OpenDisk(r.dir))
	if err != nil {
		if _, gitFailed := errors.AsType[failure](err); gitFailed || ctx.Err() != nil {
			return false, err
		}
		return true, nil
	}
	names, err := r.uncommitted(ctx, today)
	return len(names) > 0, err
}

// Head returns the commit that is checked out, and whether any file is uncommitted.
func (p *Past) Head() (commit string, uncommitted bool) {
	if !p.HasCommits() {
		return "", false
	}
	return p.repo.Head, len(p.uncommitted) > 0
}

// addedPaths returns the files that the last commit lacks, as messages give them. No other can be ignored by git.
func (p *Past) addedPaths() []string {
	var paths []string
	for _, file := range p.today.changes.files {
		if file.before == "" {
			paths = append(paths, p.repo.shown(file.path))
		}
	}
	return paths
}

// IgnoredFiles returns, in order, those of some files that "git add" would pass over. A tracked file is never among
// them. The paths are as messages give them, such as "users/ann.yaml".
func (r *Repo) IgnoredFiles(ctx context.Context, paths []string) ([]string, error) {
	if len(paths) == 0 {
		return nil, nil
	}
	out, err := r.git(ctx, "", "ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--", ".")
	if err != nil {
		return nil, err
	}
	isIgnored := map[string]bool{}
	for name := range strings.SplitSeq(string(out), "\x00") {
		isIgnored[r.shown(name)] = true
	}
	ignored := slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !isIgnored[path] })
	slices.Sort(ignored)
	return slices.Compact(ignored), nil
}

// WarnOfIgnored names those of some files, just written in dir, that git ignores.
// The files are there whatever git says, so a failure of git is only a warning too.
func WarnOfIgnored(ctx context.Context, dir string, paths []string) diag.List {
	if len(paths) == 0 {
		return nil
	}
	var ignored []string
	repo, err := Open(ctx, dir)
	if err == nil {
		ignored, err = repo.IgnoredFiles(ctx, paths)
	}
	if err != nil && !errors.Is(err, ErrNoRepository) {
		return diag.List{{
			Message: "git failed, so it is not known whether it ignores what was written",
			Hint:    `"git status" shows why`,
		}}
	}
	return ignoredWarning(ignored)
}

// ignoredWarning is one warning however many files there are, since one pattern can hide them all.
func ignoredWarning(paths []string) diag.List {
	if len(paths) == 0 {
		return nil
	}
	return diag.List{{
		Code:    "gitIgnored",
		Message: "git ignores " + english.List(paths, 5) + ", so no commit will have what is declared there",
		Hint:    `use "git add --force FILE", or change the pattern that "git check-ignore -v FILE" shows`,
	}}
}
