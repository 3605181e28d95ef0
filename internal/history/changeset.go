package history

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/source"
)

// changeSet is what one commit changed in the directory. The working tree has one too, whose Commit has no ID.
type changeSet struct {
	Commit
	files []fileChange
	// formerDir is where the directory was before this change, if it has moved since.
	formerDir string
}

func (s changeSet) isWorkingTree() bool { return s.ID == "" }

// fileChange is the change of one YAML file.
type fileChange struct {
	path string
	kind source.Kind
	// before and after are blob IDs, and empty where the file does not exist.
	before, after string
}

// isEdit is false for a file that was added or removed.
func (f fileChange) isEdit() bool { return f.before != "" && f.after != "" }

// changesAlong returns every change to the directory at prefix along a line of commits, and what it holds in the end.
func (r *Repo) changesAlong(ctx context.Context, commits []Commit, prefix string) ([]changeSet, tree, error) {
	if len(commits) == 0 {
		return nil, nil, nil
	}
	final, err := r.readTree(ctx, commits[len(commits)-1].ID, prefix)
	if err != nil {
		return nil, nil, err
	}
	sets, err := r.changeSets(ctx, commits, prefix)
	if err != nil {
		return nil, nil, err
	}
	sets, err = r.followMoves(ctx, commits, sets, prefix, final)
	return sets, final, err
}

// changeSets compares each commit with its first parent, and leaves out those that change nothing under prefix, the
// directory's path from the top of the repository. "git diff-tree" does it in one process, and unlike "git log" it
// pays no heed to the user's settings.
func (r *Repo) changeSets(ctx context.Context, commits []Commit, prefix string) ([]changeSet, error) {
	if len(commits) == 0 {
		return nil, nil
	}
	r.prefetchTrees(ctx, commits)
	var pairs strings.Builder
	byID := make(map[string]Commit, len(commits))
	for _, commit := range commits {
		pairs.WriteString(strings.TrimSpace(commit.ID+" "+commit.firstParent()) + "\n")
		byID[commit.ID] = commit
	}
	out, err := r.git(ctx, pairs.String(), "diff-tree", "--stdin", "-r", "-z", "--root", "--no-renames", "--no-abbrev",
		"--ignore-submodules=none", "--relative="+prefix, "--", ":(top,literal)"+prefix)
	if err != nil {
		return nil, err
	}
	lines, err := parseDiff(string(out))
	if err != nil {
		return nil, err
	}
	var sets []changeSet
	for _, line := range lines {
		if len(sets) == 0 || sets[len(sets)-1].ID != line.commit {
			sets = append(sets, changeSet{Commit: byID[line.commit]})
		}
		set := &sets[len(sets)-1]
		if line.before.mode == submoduleMode || line.after.mode == submoduleMode {
			set.addDifference(r.filesOf(ctx, line.path, line.before), r.filesOf(ctx, line.path, line.after))
		} else {
			set.addFile(line.path, line.before.blobID(), line.after.blobID())
		}
	}
	return sets, nil
}

// diffLine is one line of git's raw diff. Only a rename has a formerPath.
type diffLine struct {
	commit           string
	before, after    treeEntry
	path, formerPath string
}

// parseDiff reads NUL-separated words: a commit's ID, then for each file ":MODE MODE ID ID STATUS" and its path.
// A rename has two paths.
func parseDiff(out string) ([]diffLine, error) {
	if out == "" {
		return nil, nil
	}
	var lines []diffLine
	var commit string
	words := strings.Split(strings.TrimSuffix(out, "\x00"), "\x00")
	for i := 0; i < len(words); i++ {
		header, isFile := strings.CutPrefix(words[i], ":")
		if !isFile {
			commit = words[i]
			continue
		}
		fields := strings.Fields(header)
		if len(fields) != 5 {
			return nil, gitFailure("diff-tree", "unexpected output")
		}
		isRename := strings.HasPrefix(fields[4], "R")
		i++
		if isRename {
			i++
		}
		if i >= len(words) {
			return nil, gitFailure("diff-tree", "unexpected output")
		}
		line := diffLine{
			commit: commit,
			before: treeEntry{mode: fields[0], id: fields[2]},
			after:  treeEntry{mode: fields[1], id: fields[3]},
			path:   words[i],
		}
		if isRename {
			line.formerPath = words[i-1]
		}
		lines = append(lines, line)
	}
	return lines, nil
}

func (s *changeSet) addFile(path, before, after string) {
	if kind := source.Classify(path); kind.IsYAML() && before != after {
		s.files = append(s.files, fileChange{path: path, kind: kind, before: before, after: after})
	}
}

// addDifference adds what differs between two trees, which it may change.
// A file that the set then both removes and adds becomes one edit.
func (s *changeSet) addDifference(before, after tree) {
	for _, file := range s.files {
		before[file.path] = cmp.Or(before[file.path], file.before)
		after[file.path] = cmp.Or(after[file.path], file.after)
	}
	var paths []string
	for _, files := range []tree{before, after} {
		for path := range files {
			if before[path] != after[path] {
				paths = append(paths, path)
			}
		}
	}
	slices.Sort(paths)
	s.files = nil
	for _, path := range slices.Compact(paths) {
		s.addFile(path, before[path], after[path])
	}
}

// versionsBefore returns what each file that the sets change was before them: "" if it did not exist.
func versionsBefore(sets []changeSet) tree {
	before := tree{}
	for _, set := range slices.Backward(sets) {
		for _, file := range set.files {
			before[file.path] = file.before
		}
	}
	return before
}

// blobIDs returns the ID before and after each change of a file, empty ones included.
func blobIDs(sets []changeSet) []string {
	var ids []string
	for _, set := range sets {
		for _, file := range set.files {
			ids = append(ids, file.before, file.after)
		}
	}
	return ids
}

// blobIDsOfKind is blobIDs for one kind of file.
func blobIDsOfKind(sets []changeSet, kind source.Kind) []string {
	var ids []string
	for _, set := range sets {
		for _, file := range set.files {
			if file.kind == kind {
				ids = append(ids, file.before, file.after)
			}
		}
	}
	return ids
}
