package history

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// movedFrom returns the directory that a change moved, whole, to prefix, or "".
// Part of a directory does not count, since whoever is declared in the rest has not left. It gets a warning.
func (r *Repo) movedFrom(ctx context.Context, set changeSet, prefix string) (string, error) {
	renames, err := r.renamesIn(ctx, set)
	if err != nil {
		return "", err
	}
	formerDir := originOfRenames(renames, prefix)
	if formerDir == "" {
		return "", nil
	}
	isYAMLOutside := func(path string) bool {
		return !strings.HasPrefix(path, prefix) && source.Classify(path).IsYAML()
	}
	someWentElsewhere := slices.ContainsFunc(renames, func(rename diffLine) bool {
		return strings.HasPrefix(rename.formerPath, prefixOf(formerDir)) && isYAMLOutside(rename.path)
	})
	stayed, err := r.pathsAfter(ctx, set, prefixOf(formerDir))
	if err != nil {
		return "", err
	}
	if someWentElsewhere || slices.ContainsFunc(stayed, isYAMLOutside) {
		r.partlyMovedFrom = formerDir
		return "", nil
	}
	return formerDir, nil
}

func (r *Repo) unfollowedMoveWarning() diag.List {
	if r.partlyMovedFrom == "" {
		return nil
	}
	return diag.List{{
		Code: "partlyMoved",
		Message: fmt.Sprintf("%s began as a part of %s, whose history is not read, "+
			"so earlier access and earlier leavers cannot be seen", r.shown(""), r.partlyMovedFrom),
		Hint: `"drift --roster" finds accounts that no file declares`,
	}}
}

// renamesIn lists the renames of a change in the whole repository. For the working tree, git knows the staged ones.
func (r *Repo) renamesIn(ctx context.Context, set changeSet) ([]diffLine, error) {
	args := []string{"diff-tree", "-r", "-z", "-M", "--diff-filter=ADR", set.firstParent(), set.ID}
	if set.isWorkingTree() {
		args = []string{"diff-index", "--cached", "-z", "-M", "--diff-filter=ADR", set.firstParent()}
	}
	out, err := r.git(ctx, "", args...)
	if err != nil {
		return nil, err
	}
	lines, err := parseDiff(string(out))
	if err != nil {
		return nil, err
	}
	byAddress, err := r.renamesByAddress(ctx, lines)
	byLikeness := slices.DeleteFunc(lines, func(line diffLine) bool { return line.formerPath == "" })
	return append(byAddress, byLikeness...), err
}

// renamesByAddress pairs a file that went with one that came if they declare the same person. Git goes by likeness, so
// it misses a file that was rewritten on the way, and may take one person's file for another's.
func (r *Repo) renamesByAddress(ctx context.Context, lines []diffLine) ([]diffLine, error) {
	lines = slices.DeleteFunc(slices.Clone(lines), func(line diffLine) bool {
		return !source.Classify(line.path).IsYAML()
	})
	if !slices.ContainsFunc(lines, func(line diffLine) bool { return line.before.blobID() != "" }) {
		return nil, nil
	}
	var ids []string
	for _, line := range lines {
		ids = append(ids, line.before.blobID(), line.after.blobID())
	}
	blobs := newBlobStore(r, &worktree{})
	if err := blobs.load(ctx, ids, namesOnly); err != nil {
		return nil, err
	}
	formerPathOf := map[string]string{} // by address key
	for _, line := range lines {
		for _, user := range blobs.get(line.before.blobID()).users {
			formerPathOf[address.Key(user.userName)] = cmp.Or(line.formerPath, line.path)
		}
	}
	var renames []diffLine
	for _, line := range lines {
		for _, user := range blobs.get(line.after.blobID()).users {
			if formerPath, ok := formerPathOf[address.Key(user.userName)]; ok {
				renames = append(renames, diffLine{path: line.path, formerPath: formerPath})
			}
		}
	}
	return renames, nil
}

// originOfRenames finds the first YAML file that came to prefix and kept its name, and returns where it came from:
// "people/" for people/it/ann.yaml -> users/it/ann.yaml. If none kept its name, it is the folder that held them all.
func originOfRenames(renames []diffLine, prefix string) string {
	var common string
	for _, rename := range renames {
		name, isInside := strings.CutPrefix(rename.path, prefix)
		if !isInside || !source.Classify(name).IsYAML() {
			continue
		}
		if dir, keptItsName := strings.CutSuffix("/"+rename.formerPath, "/"+name); keptItsName {
			return cmp.Or(strings.TrimPrefix(dir, "/"), ".") + "/"
		}
		if !source.Classify(rename.formerPath).IsYAML() {
			continue
		}
		common = cmp.Or(common, path.Dir(rename.formerPath))
		for common != "." && !strings.HasPrefix(rename.formerPath, common+"/") {
			common = path.Dir(common)
		}
	}
	if common == "" {
		return ""
	}
	return common + "/"
}

// pathsAfter lists the files under prefix after a change, by their paths from the top of the repository.
func (r *Repo) pathsAfter(ctx context.Context, set changeSet, prefix string) ([]string, error) {
	args := append([]string{"ls-tree", "-r", "-z", "--name-only"}, lsTreeArgs(set.ID, prefix)...)
	if set.isWorkingTree() {
		args = []string{"ls-files", "--full-name", "-z", "--", ":(top,literal)" + prefix}
	}
	out, err := r.git(ctx, "", args...)
	return strings.Split(string(out), "\x00"), err
}
