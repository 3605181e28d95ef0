package history

import (
	"cmp"
	"context"
	"time"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Version is a file as one commit left it. ID is empty if the commit removed it.
type Version struct {
	Name string
	Kind source.Kind
	ID   string
}

var (
	errNoCommit = diag.Problem{
		Message: "this repository has no commit yet, so there is no history",
		Hint:    "commit the files first",
	}
	errShallow = diag.Problem{
		Message: "this clone is shallow, so its history is not all there",
		Hint:    `fetch it ("git fetch --unshallow", or "fetch-depth: 0" in actions/checkout)`,
	}
	errFiltered = diag.Problem{
		Message: "git keeps these files through a filter, such as encryption or LFS, so old versions cannot be read",
		Hint:    `check the commit out, and run "scim-sync access" there`,
	}
)

// Timeline returns every commit of the main branch, oldest first. It follows a directory that was moved.
func (r *Repo) Timeline(ctx context.Context, now time.Time) ([]Commit, error) {
	switch {
	case r.Head == "":
		return nil, errNoCommit
	case r.Shallow:
		return nil, errShallow
	}
	commits, err := r.mainlineForAudit(ctx, r.Head, now)
	if err != nil {
		return nil, err
	}
	if err := r.addFiles(ctx, commits); err != nil {
		return nil, err
	}
	var versions []Version
	var toFetch []string
	for _, commit := range commits {
		for _, version := range commit.Files {
			versions = append(versions, version)
			if version.ID != "" && r.submoduleOf[version.ID] == "" {
				toFetch = append(toFetch, version.ID)
			}
		}
	}
	r.prefetch(ctx, toFetch)
	return commits, cmp.Or(r.checkSubmodules(), r.refuseFiltered(ctx, versions))
}

// addFiles fills in the Files of a line of commits.
func (r *Repo) addFiles(ctx context.Context, commits []Commit) error {
	sets, err := r.committedChanges(ctx, commits)
	if err != nil {
		return err
	}
	versions := make(map[string][]Version, len(sets)) // by commit
	for _, set := range sets {
		for _, file := range set.files {
			versions[set.ID] = append(versions[set.ID], Version{Name: file.path, Kind: file.kind, ID: file.after})
		}
	}
	for i := range commits {
		commits[i].Files = versions[commits[i].ID]
	}
	return nil
}

// committedChanges returns every change along a line of commits, through both kinds of move.
func (r *Repo) committedChanges(ctx context.Context, commits []Commit) ([]changeSet, error) {
	sets, final, err := r.changesAlong(ctx, commits, r.prefix)
	if err != nil {
		return nil, err
	}
	followMovesUp(sets, r.prefix, final)
	return sets, nil
}

func (r *Repo) checkSubmodules() error {
	var problems diag.List
	for name := range r.unreadSubmodules {
		problems = append(problems, diag.Problem{
			Pos:     diag.Pos{File: r.shown(name)},
			Message: "the commits of this submodule are not all here, so its users cannot be seen",
			Hint:    `run "git submodule update --init", and fetch its history`,
		})
	}
	return diag.Join(problems.Sorted())
}

// Contents hands over each of some versions, in their order. It refuses those that a filter has made unreadable.
func (r *Repo) Contents(ctx context.Context, versions []Version, each func(Version, []byte)) error {
	var ownIDs, submoduleIDs []string
	for _, version := range versions {
		if r.submoduleOf[version.ID] != "" {
			submoduleIDs = append(submoduleIDs, version.ID)
		} else {
			ownIDs = append(ownIDs, version.ID)
		}
	}
	// The blobs of submodules are read first and kept, to be slotted in while the repository's own stream past.
	fromSubmodules := map[string][]byte{}
	if err := r.readBlobs(ctx, submoduleIDs, func(id string, data []byte) { fromSubmodules[id] = data }); err != nil {
		return err
	}
	var refusal error
	handOverNext := func(data []byte) {
		if isFiltered(data) {
			refusal = errFiltered
		}
		each(versions[0], data)
		versions = versions[1:]
	}
	handOverFromSubmodules := func() {
		for len(versions) > 0 && r.submoduleOf[versions[0].ID] != "" {
			handOverNext(fromSubmodules[versions[0].ID])
		}
	}
	handOverFromSubmodules()
	err := r.readBlobs(ctx, ownIDs, func(_ string, data []byte) {
		handOverNext(data)
		handOverFromSubmodules()
	})
	return cmp.Or(err, refusal)
}
