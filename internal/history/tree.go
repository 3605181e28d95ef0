package history

import (
	"context"
	"path"
	"path/filepath"
	"strings"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
)

// tree holds blob IDs by path inside the directory.
type tree map[string]string

// treeEntry is what git holds at one path.
type treeEntry struct{ mode, id string }

const (
	submoduleMode  = "160000"
	fileModePrefix = "100" // 100644, or 100755 for an executable
)

// blobID is empty for symlinks, submodules and missing files.
func (e treeEntry) blobID() string {
	if !strings.HasPrefix(e.mode, fileModePrefix) {
		return ""
	}
	return e.id
}

// lsTree returns what "git ls-tree" lists, by path.
func (r *Repo) lsTree(ctx context.Context, args ...string) (map[string]treeEntry, error) {
	out, err := r.git(ctx, "", append([]string{"ls-tree", "-r", "-z"}, args...)...)
	entries := map[string]treeEntry{}
	for line := range strings.SplitSeq(string(out), "\x00") {
		meta, name, _ := strings.Cut(line, "\t")
		if fields := strings.Fields(meta); len(fields) == 3 {
			entries[name] = treeEntry{mode: fields[0], id: fields[2]}
		}
	}
	return entries, err
}

// lsTreeArgs is what ls-tree takes to list a directory of a commit.
func lsTreeArgs(commit, prefix string) []string {
	if prefix == "" {
		return []string{"--full-tree", commit}
	}
	return []string{"--full-tree", commit, "--", ":(literal)" + prefix}
}

// readTree returns the YAML files that the directory at prefix has in a commit.
func (r *Repo) readTree(ctx context.Context, commit, prefix string) (tree, error) {
	entries, err := r.lsTree(ctx, lsTreeArgs(commit, prefix)...)
	files := make(tree, len(entries))
	for name, e := range entries {
		r.addEntry(ctx, files, strings.TrimPrefix(name, prefix), e)
	}
	return files, err
}

// filesOf returns the YAML files that one entry stands for: itself, or those of a submodule.
func (r *Repo) filesOf(ctx context.Context, name string, e treeEntry) tree {
	files := tree{}
	r.addEntry(ctx, files, name, e)
	return files
}

// addEntry adds a file, or the files of a submodule at the commit that is pinned.
// It notes a submodule that cannot be read.
func (r *Repo) addEntry(ctx context.Context, files tree, name string, e treeEntry) {
	if e.mode != submoduleMode || source.IsHidden(name) {
		if e.blobID() != "" && source.Classify(name).IsYAML() {
			files[name] = e.id
		}
		return
	}
	submodule := &Repo{dir: filepath.Join(r.dir, name)}
	if !fileio.Exists(filepath.Join(submodule.dir, ".git")) {
		r.unreadSubmodules[name] = true
		return
	}
	entries, err := submodule.lsTree(ctx, e.id)
	if err != nil {
		r.unreadSubmodules[name] = true
	}
	for inner, e := range entries {
		r.submoduleOf[e.id] = submodule.dir
		r.addEntry(ctx, files, path.Join(name, inner), e)
	}
}
