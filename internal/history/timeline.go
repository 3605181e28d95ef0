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

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Version is a file as one commit left it. ID is empty if the commit removed it.
type Version struct {
	Name string
	Kind source.Kind
	ID   string
}

var (
	errNoCommit  = diag.Problem{Message: "this repository has no commit yet, so there is no history", Hint: "commit the files first"}
	errCutClone  = diag.Problem{Message: "this clone is shallow, so its history is not all there", Hint: `fetch it ("git fetch --unshallow", or "fetch-depth: 0" in actions/checkout)`}
	errEncrypted = diag.Problem{Message: "git keeps these files encrypted or in LFS, so their old versions cannot be read", Hint: `check the commit out, and run "scim-sync access" there`}
)

// Timeline returns every commit of the first-parent line, oldest first. It follows a directory that was moved.
func (r *Repo) Timeline(ctx context.Context, now time.Time) ([]Commit, error) {
	switch {
	case r.Head == "":
		return nil, errNoCommit
	case r.Shallow:
		return nil, errCutClone
	}
	line, err := r.describe(ctx, r.Head, now)
	if err != nil {
		return nil, err
	}
	steps, err := r.committedSteps(ctx)
	if err != nil {
		return nil, err
	}
	files := make(map[string][]Version, len(steps))
	r.prefetch(ctx, blobIDs(steps, func(e edit, id string) bool { return id != "" && id == e.to && r.elsewhere[id] == "" }))
	for _, s := range steps {
		for _, e := range s.edits {
			files[s.id] = append(files[s.id], Version{Name: e.path, Kind: e.kind, ID: e.to})
		}
	}
	for i := range line {
		line[i].Files = files[line[i].ID]
	}
	return line, r.checkSubmodules()
}

func (r *Repo) committedSteps(ctx context.Context) ([]step, error) {
	commits, _, err := r.line(ctx, "")
	if err != nil {
		return nil, err
	}
	last, err := r.tree(ctx, r.Head, r.prefix)
	if err != nil {
		return nil, err
	}
	steps, err := r.steps(ctx, commits, r.prefix)
	if err != nil {
		return nil, err
	}
	steps, err = r.followMoves(ctx, commits, steps, r.prefix, last)
	followHoists(steps, r.prefix, last)
	return steps, err
}

func (r *Repo) checkSubmodules() error {
	var problems diag.List
	for name := range r.unreadSubmodules {
		problems = append(problems, diag.Problem{
			Pos: diag.Pos{File: r.shown(name)}, Message: "the commits of this submodule are not all here, so its users cannot be seen", Hint: `run "git submodule update --init", and fetch its history`,
		})
	}
	return diag.Join(problems.Sorted())
}

// Contents hands over each of some versions, in their order. It refuses those that a filter has made unreadable.
func (r *Repo) Contents(ctx context.Context, versions []Version, each func(Version, []byte)) error {
	var here, elsewhere []string
	for _, v := range versions {
		if r.elsewhere[v.ID] != "" {
			elsewhere = append(elsewhere, v.ID)
		} else {
			here = append(here, v.ID)
		}
	}
	inSubmodules := map[string][]byte{}
	if err := r.readBlobs(ctx, elsewhere, func(id string, data []byte) { inSubmodules[id] = data }); err != nil {
		return err
	}
	var opaque error
	hand := func(data []byte) {
		if isOpaque(data) {
			opaque = errEncrypted
		}
		each(versions[0], data)
		versions = versions[1:]
	}
	catchUp := func() {
		for len(versions) > 0 && r.elsewhere[versions[0].ID] != "" {
			hand(inSubmodules[versions[0].ID])
		}
	}
	catchUp()
	err := r.readBlobs(ctx, here, func(_ string, data []byte) {
		hand(data)
		catchUp()
	})
	return cmp.Or(err, opaque)
}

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
	s, err := r.find(ctx, when, now)
	if err != nil {
		return nil, err
	}
	prefix, files, err := r.treeWherever(ctx, s.Commit.ID)
	if err := cmp.Or(err, r.checkSubmodules()); err != nil {
		return nil, err
	}
	if s.Dir = filepath.ToSlash(r.dir); prefix != r.prefix {
		s.Dir = path.Clean(prefix)
	}
	if len(files) == 0 {
		return nil, diag.Problem{
			Message: fmt.Sprintf("--at: commit %.7s of %s has no files in %s", s.Commit.ID, s.Commit.Day(), s.Dir), Hint: `"scim-sync log" shows when the record begins`,
		}
	}
	var versions []Version
	for _, name := range slices.Sorted(maps.Keys(files)) {
		versions = append(versions, Version{Name: name, ID: files[name]})
	}
	s.Files = make(fstest.MapFS, len(files))
	return s, r.Contents(ctx, versions, func(v Version, data []byte) { s.Files[v.Name] = &fstest.MapFile{Data: data} })
}

func (r *Repo) find(ctx context.Context, when string, now time.Time) (*Snapshot, error) {
	day, notADate := perm.ParseDate(when)
	tip := r.Head
	if notADate != nil {
		var err error
		if tip, err = r.resolve(ctx, when); err != nil {
			return nil, cmp.Or[error](ctx.Err(), diag.Problem{
				Message: fmt.Sprintf("--at: %q is neither a date nor a commit in this repository", when), Hint: "give a day such as 2026-10-01, or a branch, tag or commit",
			})
		}
	} else if day > perm.DateOf(now) {
		return nil, diag.Problem{Message: fmt.Sprintf("--at: %s is still to come", day), Hint: "--as-of previews the expiries of a later day"}
	}
	line, err := r.describe(ctx, r.Head, now)
	at := slices.IndexFunc(line, func(c Commit) bool { return c.ID == tip })
	if err == nil && at < 0 {
		line, err = r.describe(ctx, tip, now)
		at = len(line) - 1
	}
	switch {
	case err != nil:
		return nil, err
	case at < 0:
		return nil, gitFailure("rev-list", "unexpected output")
	case notADate != nil:
		return &Snapshot{Commit: line[at], Day: line[at].Day()}, nil
	}
	for _, c := range slices.Backward(line) {
		if c.Day() <= day {
			return &Snapshot{Commit: c, Day: day}, nil
		}
	}
	if r.Shallow {
		return nil, errCutClone
	}
	return nil, diag.Problem{Message: fmt.Sprintf("--at: %s is before the first commit, of %s", day, line[0].Day()), Hint: "git holds no record of access before that"}
}

func (r *Repo) treeWherever(ctx context.Context, commit string) (prefix string, files tree, err error) {
	nested := func(name string) bool {
		return strings.Contains(name, "/profiles/") || strings.Contains(name, "/scim-sync.")
	}
	if files, err = r.tree(ctx, commit, r.prefix); err != nil || len(files) > 0 && !slices.ContainsFunc(slices.Collect(maps.Keys(files)), nested) {
		return r.prefix, files, err
	}
	steps, err := r.committedSteps(ctx)
	prefix = r.prefix
	tried := map[string]bool{"": true}
	for _, s := range slices.Backward(steps) {
		if tried[s.formerDir] {
			continue
		}
		tried[s.formerDir] = true
		former, err := r.tree(ctx, commit, prefixOf(s.formerDir))
		if err != nil {
			return "", nil, err
		}
		holdsAll := len(former) == len(files) && strings.HasPrefix(s.formerDir, prefix)
		if len(former) > 0 && (len(files) == 0 || holdsAll) {
			prefix, files = prefixOf(s.formerDir), former
		}
	}
	return prefix, files, err
}
