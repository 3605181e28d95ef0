package history

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/source"
)

// topDir is the former directory of files that were at the top of the repository.
const topDir = "./"

func prefixOf(formerDir string) string { return strings.TrimPrefix(formerDir, topDir) }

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
	moved, err := r.tree(ctx, birth.parent, prefixOf(former))
	if err != nil {
		return nil, err
	}
	if at := slices.Index(commits, birth.commit); at >= 0 {
		commits = commits[:at]
	}
	older, err := r.steps(ctx, commits, prefixOf(former))
	if err == nil {
		older, err = r.followMoves(ctx, commits, older, prefixOf(former), moved)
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
		if dir, ok := strings.CutSuffix("/"+rename.formerPath, "/"+name); ok && inside && source.Classify(name).IsYAML() {
			former = cmp.Or(strings.TrimPrefix(dir, "/"), ".") + "/"
			break
		}
	}
	if former == "" || slices.ContainsFunc(renames, func(rename record) bool {
		return strings.HasPrefix(rename.formerPath, prefixOf(former)) && !strings.HasPrefix(rename.path, prefix) && source.Classify(rename.path).IsYAML()
	}) {
		return "", err
	}
	if c.id == "" {
		out, err = r.git(ctx, "", "ls-files", "--full-name", "-z", "--", ":(top,literal)"+prefixOf(former))
	} else {
		out, err = r.git(ctx, "", append([]string{"ls-tree", "-r", "-z", "--name-only"}, below(c.id, prefixOf(former))...)...)
	}
	for name := range strings.SplitSeq(string(out), "\x00") {
		if !strings.HasPrefix(name, prefix) && source.Classify(name).IsYAML() {
			return "", err
		}
	}
	return former, err
}

// followHoists reads what came before a move up, as from braze/users to braze, from the folder that it was in.
// Leavers are found without it, but the profiles and settings of that time would pass for users.
// last is what the directory holds after the steps.
func followHoists(steps []step, prefix string, last tree) {
	for at := len(steps) - 1; at >= 0; at-- {
		folder := steps[at].hoistedFrom()
		if folder == "" || !allWereIn(folder, steps[at:], last) {
			continue
		}
		if steps[at].formerDir != "" {
			prefix = prefixOf(steps[at].formerDir)
		}
		prefix += folder
		for i := range steps[:at+1] {
			from, to := tree{}, tree{}
			for _, e := range steps[i].edits {
				if name, inside := strings.CutPrefix(e.path, folder); inside && i < at {
					from[name], to[name] = e.from, e.to
				} else if i == at {
					from[name], to[e.path] = cmp.Or(e.from, from[name]), e.to
				}
			}
			steps[i].edits, steps[i].formerDir = nil, prefix
			steps[i].addTrees(from, to)
		}
	}
}

// hoistedFrom returns the folder out of which a step lifts a profile or the settings, or "".
func (s step) hoistedFrom() string {
	added := map[string]bool{}
	for _, e := range s.edits {
		added[e.path] = e.from == "" && e.kind != source.UsersFile
	}
	for _, e := range s.edits {
		for i := range e.path {
			if e.path[i] == '/' && e.to == "" && e.kind == source.UsersFile && added[e.path[i+1:]] {
				return e.path[:i+1]
			}
		}
	}
	return ""
}

// allWereIn reports whether every file lay in a folder before some steps.
func allWereIn(folder string, steps []step, last tree) bool {
	files := maps.Clone(last)
	maps.Copy(files, versionsBefore(steps))
	for name, id := range files {
		if id != "" && !strings.HasPrefix(name, folder) {
			return false
		}
	}
	return true
}
