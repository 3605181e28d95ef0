package history

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/source"
)

// followMoves carries the steps on into the directory's former place, if they begin by moving it.
// last is what the directory holds after them.
func (r *Repo) followMoves(ctx context.Context, commits []commit, steps []step, prefix string, last tree) ([]step, error) {
	first := slices.IndexFunc(steps, func(s step) bool { return len(s.edits) > 0 })
	if first < 0 || steps[first].parent == "" || !startsEmpty(steps, last) {
		return steps, nil
	}
	birth := &steps[first]
	former, err := r.movedFrom(ctx, birth.commit, prefix)
	if former == "" {
		return steps, err
	}
	moved, err := r.tree(ctx, birth.parent, former)
	if err != nil {
		return nil, err
	}
	if at := slices.Index(commits, birth.commit); at >= 0 {
		commits = commits[:at]
	}
	older, err := r.steps(ctx, commits, former)
	if err == nil {
		older, err = r.followMoves(ctx, commits, older, former, moved)
	}
	birth.addTrees(moved, tree{})
	birth.formerDir = former
	for i := range older {
		older[i].formerDir = cmp.Or(older[i].formerDir, former)
	}
	return append(older, steps[first:]...), err
}

func startsEmpty(steps []step, last tree) bool {
	before := versionsBefore(steps)
	for path, id := range last {
		if _, changed := before[path]; !changed && id != "" {
			return false
		}
	}
	return !slices.ContainsFunc(slices.Collect(maps.Values(before)), func(id string) bool { return id != "" })
}

// movedFrom returns the directory that a commit moved, whole, to prefix. Part of one does not count: the rest has other owners.
func (r *Repo) movedFrom(ctx context.Context, c commit, prefix string) (string, error) {
	args := []string{"diff-tree", "-r", "-z", "-M", "--diff-filter=R", c.parent, c.id}
	if c.id == "" {
		args = []string{"diff-index", "--cached", "-z", "-M", "--diff-filter=R", c.parent}
	}
	out, err := r.git(ctx, "", args...)
	if err != nil {
		return "", err
	}
	renames, err := parseDiff(string(out))
	var former string
	for _, rename := range renames {
		name, inside := strings.CutPrefix(rename.path, prefix)
		if dir, ok := strings.CutSuffix(rename.formerPath, "/"+name); ok && inside && source.Classify(name).IsYAML() {
			former = dir + "/"
			break
		}
	}
	if former == "" || slices.ContainsFunc(renames, func(rename record) bool {
		return strings.HasPrefix(rename.formerPath, former) && !strings.HasPrefix(rename.path, prefix) && source.Classify(rename.path).IsYAML()
	}) {
		return "", err
	}
	if c.id == "" {
		out, err = r.git(ctx, "", "ls-files", "--full-name", "-z", "--", ":(top,literal)"+former)
	} else {
		out, err = r.git(ctx, "", "ls-tree", "-r", "-z", "--name-only", "--full-tree", c.id, "--", ":(literal)"+former)
	}
	for name := range strings.SplitSeq(string(out), "\x00") {
		if !strings.HasPrefix(name, prefix) && source.Classify(name).IsYAML() {
			return "", err
		}
	}
	return former, err
}
