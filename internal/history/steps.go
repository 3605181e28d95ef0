package history

import (
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// step is what one commit, or the working tree, changed under the directory.
type step struct {
	commit string // empty for the working tree
	edits  []edit
}

// edit is one file's change. A blob ID is empty where the file does not exist.
type edit struct {
	path     string
	kind     source.Kind
	from, to string
}

// commits returns the first-parent commits after base, oldest first, each with
// its parent. joined says whether base lies on that line.
func (r *Repo) commits(ctx context.Context, base string) (pairs []string, joined bool, err error) {
	if r.Head == "" || base == r.Head {
		return nil, true, nil
	}
	args := []string{"rev-list", "--first-parent", "--parents", "--reverse", r.Head}
	if base != "" {
		args = append(args, "^"+base)
	}
	out, err := r.git(ctx, "", append(args, "--")...)
	if err != nil {
		return nil, false, err
	}
	for line := range strings.Lines(string(out)) {
		ids := strings.Fields(line)
		pairs = append(pairs, strings.Join(ids[:min(2, len(ids))], " "))
	}
	switch {
	case base == "":
		return pairs, true, nil
	case len(pairs) == 0:
		return []string{r.Head + " " + base}, false, nil
	}
	// Start from base itself, even when it lies on another branch.
	first, parent, _ := strings.Cut(pairs[0], " ")
	pairs[0] = first + " " + base
	return pairs, parent == base, nil
}

// steps diffs every pair in one process. Plumbing keeps the user's git settings out of it.
func (r *Repo) steps(ctx context.Context, pairs []string) ([]step, error) {
	if len(pairs) == 0 {
		return nil, nil
	}
	out, err := r.git(ctx, strings.Join(pairs, "\n")+"\n",
		"diff-tree", "--stdin", "-r", "-z", "--root", "--no-renames", "--no-abbrev", "--relative", "--", ".")
	if err != nil {
		return nil, err
	}
	var steps []step
	records := strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00")
	for i := 0; i < len(records) && len(out) > 0; i++ {
		if !strings.HasPrefix(records[i], ":") {
			steps = append(steps, step{commit: records[i]})
			continue
		}
		fields := strings.Fields(records[i][1:]) // old mode, new mode, old ID, new ID, status
		if i++; len(fields) != 5 || i == len(records) || len(steps) == 0 {
			return nil, gitFailure("diff-tree", "unexpected output")
		}
		last := &steps[len(steps)-1]
		last.add(records[i], blobOf(fields[0], fields[2]), blobOf(fields[1], fields[3]))
	}
	return steps, nil
}

func (s *step) add(path, from, to string) {
	if kind := source.Classify(path); kind.IsYAML() && from != to {
		s.edits = append(s.edits, edit{path: path, kind: kind, from: from, to: to})
	}
}

// blobOf leaves out symlinks, submodules and missing files.
func blobOf(mode, id string) string {
	if !strings.HasPrefix(mode, "100") {
		return ""
	}
	return id
}

// workingTree returns what is not committed yet as one more step, and the files by blob ID.
func (r *Repo) workingTree(ctx context.Context) (step, map[string][]byte, error) {
	committed := map[string]string{}
	if r.Head != "" {
		out, err := r.git(ctx, "", "ls-tree", "-r", "-z", r.Head, "--", ".")
		if err != nil {
			return step{}, nil, err
		}
		for record := range strings.SplitSeq(string(out), "\x00") {
			meta, path, _ := strings.Cut(record, "\t")
			if fields := strings.Fields(meta); len(fields) == 3 {
				committed[path] = blobOf(fields[0], fields[2])
			}
		}
	}
	var pending step
	contents := map[string][]byte{}
	err := source.WalkYAML(os.DirFS(r.dir), func(path string) error {
		data, err := source.ReadFile(filepath.Join(r.dir, path), source.MaxYAMLMiB)
		id := r.blobID(data)
		contents[id] = data
		pending.add(path, committed[path], id)
		delete(committed, path)
		return err
	})
	if err != nil {
		return step{}, nil, err
	}
	for _, path := range slices.Sorted(maps.Keys(committed)) {
		pending.add(path, committed[path], "")
	}
	return pending, contents, r.checkIndex(ctx)
}

func (r *Repo) blobID(data []byte) string {
	hash := sha1.New()
	if r.sha256 {
		hash = sha256.New()
	}
	fmt.Fprintf(hash, "blob %d\x00", len(data))
	hash.Write(data)
	return hex.EncodeToString(hash.Sum(nil))
}

// checkIndex refuses a working tree whose files are missing or mixed for some other reason than an edit.
func (r *Repo) checkIndex(ctx context.Context) error {
	out, err := r.git(ctx, "", "ls-files", "-t", "-z", "--", ".")
	for record := range strings.SplitSeq(string(out), "\x00") {
		tag, path, _ := strings.Cut(record, " ")
		if !source.Classify(path).IsYAML() {
			continue
		}
		file := filepath.Join(r.dir, path)
		pos := diag.Pos{File: filepath.ToSlash(file)}
		if tag == "M" {
			return diag.Problem{Pos: pos, Message: "this file has an unresolved merge conflict", Hint: "resolve the conflict first"}
		}
		if _, missing := os.Lstat(file); tag == "S" && missing != nil {
			return diag.Problem{Pos: pos, Message: "a sparse checkout leaves this file out, so its user would look removed", Hint: "check out the whole directory"}
		}
	}
	return err
}
