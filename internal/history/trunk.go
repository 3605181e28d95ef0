package history

import (
	"bytes"
	"context"
	"slices"
	"strings"
)

// trunkRefs are where the main branch may be, the surest first.
var trunkRefs = []string{
	"refs/remotes/origin/HEAD", "refs/remotes/origin/main", "refs/remotes/origin/master",
	"refs/heads/main", "refs/heads/master",
}

// FilesOnTrunk returns some of the directory's files as they are in the newest commit that HEAD shares with the main
// branch. What was committed after it may yet be squashed away. There are none if the main branch cannot be told, or
// if they cannot be read.
func (r *Repo) FilesOnTrunk(ctx context.Context, names []string) (map[string][]byte, error) {
	if r.Head == "" {
		return nil, nil
	}
	trunk, err := r.trunk(ctx)
	if err != nil || trunk == "" {
		return nil, err
	}
	base, err := r.git(ctx, "", "merge-base", r.Head, trunk)
	if err != nil { // they share no commit, or a shallow clone lacks it
		return nil, ctx.Err()
	}
	ids, err := r.readTree(ctx, strings.TrimSpace(string(base)), r.prefix)
	if err != nil {
		return nil, err
	}
	var versions []Version
	for _, name := range names {
		if id, ok := ids[name]; ok {
			versions = append(versions, Version{Name: name, ID: id})
		}
	}
	files := make(map[string][]byte, len(versions))
	err = r.Contents(ctx, versions, func(version Version, data []byte) { files[version.Name] = bytes.Clone(data) })
	if err != nil { // such as files that a filter encrypts
		return nil, ctx.Err()
	}
	return files, nil
}

// TagState is where a tag stands, as far as this clone shows.
type TagState int

// The states of a tag.
const (
	NoTag TagState = iota
	NoBranch
	OnBranch
	OffBranch
)

// FindTag says whether a branch contains a tag. It goes by origin's branch, if the clone has that.
func (r *Repo) FindTag(ctx context.Context, tag, branch string) (TagState, error) {
	tagRef, remote, local := "refs/tags/"+tag, "refs/remotes/origin/"+branch, "refs/heads/"+branch
	out, err := r.git(ctx, "", "for-each-ref", "--format=%(refname)", tagRef, remote, local)
	refs := strings.Fields(string(out))
	branchRef := remote
	if !slices.Contains(refs, remote) {
		branchRef = local
	}
	switch {
	case !slices.Contains(refs, tagRef):
		return NoTag, err
	case !slices.Contains(refs, branchRef):
		return NoBranch, err
	}
	beyond, err := r.CommitsAfter(ctx, branchRef, tagRef)
	if len(beyond) > 0 {
		return OffBranch, err
	}
	return OnBranch, err
}

// trunk returns the ref of the main branch, or "".
func (r *Repo) trunk(ctx context.Context) (string, error) {
	out, err := r.git(ctx, "", "for-each-ref", "--format=%(refname)", "refs/heads", "refs/remotes")
	refs := strings.Fields(string(out))
	for _, candidate := range trunkRefs {
		if slices.Contains(refs, candidate) {
			return candidate, err
		}
	}
	if len(refs) == 1 {
		return refs[0], err
	}
	return "", err
}
