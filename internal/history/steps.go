package history

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/source"
)

// commit is one point on the line that is followed. The working tree is one too, with no id.
type commit struct {
	id, parent string
	time       time.Time
}

// step is what one commit, or the working tree, changed under the directory.
type step struct {
	commit
	edits []edit
	// formerDir is where the directory was before this step, if it has moved since.
	formerDir string
}

// edit is one file's change. A blob ID is empty where the file does not exist.
type edit struct {
	path     string
	kind     source.Kind
	from, to string
}

const submoduleMode = "160000"

// commits lists what rev-list selects, oldest first.
func (r *Repo) commits(ctx context.Context, selection ...string) ([]commit, error) {
	out, err := r.git(ctx, "", slices.Concat([]string{"rev-list", "--timestamp", "--parents", "--reverse"}, selection, []string{"--"})...)
	if err != nil {
		return nil, err
	}
	return parseCommits(string(out))
}

func parseCommits(out string) ([]commit, error) {
	var commits []commit
	for line := range strings.Lines(out) {
		words := append(strings.Fields(line), "", "")
		seconds, err := strconv.ParseInt(words[0], 10, 64)
		if err != nil || words[1] == "" {
			return nil, gitFailure("rev-list", "unexpected output")
		}
		commits = append(commits, commit{id: words[1], parent: words[2], time: time.Unix(seconds, 0).UTC()})
	}
	return commits, nil
}

// line returns the first-parent commits after base. The first is set against base itself,
// even when that lies on another branch; joined says whether it does not.
func (r *Repo) line(ctx context.Context, base string) (commits []commit, joined bool, err error) {
	if r.Head == "" || base == r.Head {
		return nil, true, nil
	}
	if base == "" {
		commits, err = r.commits(ctx, "--first-parent", r.Head)
		return commits, true, err
	}
	if commits, err = r.commits(ctx, "--first-parent", r.Head, "^"+base); len(commits) == 0 {
		return []commit{{id: r.Head, parent: base}}, false, err
	}
	joined, commits[0].parent = commits[0].parent == base, base
	return commits, joined, nil
}

// steps diffs every commit in one process. Plumbing keeps the user's git settings out of it.
// prefix is the directory's path from the top of the repository.
func (r *Repo) steps(ctx context.Context, commits []commit, prefix string) ([]step, error) {
	if len(commits) == 0 {
		return nil, nil
	}
	r.prefetchTrees(ctx, commits)
	var pairs strings.Builder
	byID := make(map[string]commit, len(commits))
	for _, c := range commits {
		pairs.WriteString(strings.TrimSpace(c.id+" "+c.parent) + "\n")
		byID[c.id] = c
	}
	out, err := r.git(ctx, pairs.String(), "diff-tree", "--stdin", "-r", "-z", "--root", "--no-renames", "--no-abbrev",
		"--ignore-submodules=none", "--relative="+prefix, "--", ":(top,literal)"+prefix)
	if err != nil {
		return nil, err
	}
	records, err := parseDiff(string(out))
	var steps []step
	for _, record := range records {
		if len(steps) == 0 || steps[len(steps)-1].id != record.commit {
			steps = append(steps, step{commit: byID[record.commit]})
		}
		last := &steps[len(steps)-1]
		if record.from.mode == submoduleMode || record.to.mode == submoduleMode {
			last.addTrees(r.filesOf(ctx, record.path, record.from), r.filesOf(ctx, record.path, record.to))
		} else {
			last.add(record.path, record.from.blob(), record.to.blob())
		}
	}
	return steps, err
}

// entry is what a tree holds at one path.
type entry struct{ mode, id string }

// blob is empty for symlinks, submodules and missing files.
func (e entry) blob() string {
	if !strings.HasPrefix(e.mode, "100") {
		return ""
	}
	return e.id
}

// record is one line of git's raw diff. Only a rename has a formerPath.
type record struct {
	commit           string
	from, to         entry
	path, formerPath string
}

func parseDiff(out string) ([]record, error) {
	var records []record
	var commit string
	words := strings.Split(strings.TrimSuffix(out, "\x00"), "\x00")
	for i := 0; i < len(words) && out != ""; i++ {
		meta, ok := strings.CutPrefix(words[i], ":")
		if !ok {
			commit = words[i]
			continue
		}
		fields := strings.Fields(meta) // old mode, new mode, old ID, new ID, status
		paths := 1
		if len(fields) == 5 && fields[4][0] == 'R' {
			paths = 2
		}
		if i += paths; len(fields) != 5 || i >= len(words) {
			return nil, gitFailure("diff-tree", "unexpected output")
		}
		r := record{commit: commit, from: entry{fields[0], fields[2]}, to: entry{fields[1], fields[3]}, path: words[i]}
		if paths == 2 {
			r.formerPath = words[i-1]
		}
		records = append(records, r)
	}
	return records, nil
}

func (s *step) add(path, from, to string) {
	if kind := source.Classify(path); kind.IsYAML() && from != to {
		s.edits = append(s.edits, edit{path: path, kind: kind, from: from, to: to})
	}
}

// addTrees adds the difference between two sets of files. A file that the step both removes and adds becomes one edit.
func (s *step) addTrees(from, to tree) {
	for _, e := range s.edits {
		from[e.path], to[e.path] = cmp.Or(from[e.path], e.from), cmp.Or(to[e.path], e.to)
	}
	s.edits = nil
	var paths []string
	for _, files := range []tree{from, to} {
		for path := range files {
			if from[path] != to[path] {
				paths = append(paths, path)
			}
		}
	}
	slices.Sort(paths)
	for _, path := range slices.Compact(paths) {
		s.add(path, from[path], to[path])
	}
}

// versionsBefore returns what each file that the steps change was before them.
func versionsBefore(steps []step) tree {
	before := tree{}
	for _, s := range slices.Backward(steps) {
		for _, e := range s.edits {
			before[e.path] = e.from
		}
	}
	return before
}
