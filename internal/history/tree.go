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

func (r *Repo) entries(ctx context.Context, args ...string) (map[string]entry, error) {
	out, err := r.git(ctx, "", append([]string{"ls-tree", "-r", "-z"}, args...)...)
	entries := map[string]entry{}
	for line := range strings.SplitSeq(string(out), "\x00") {
		meta, name, _ := strings.Cut(line, "\t")
		if fields := strings.Fields(meta); len(fields) == 3 {
			entries[name] = entry{fields[0], fields[2]}
		}
	}
	return entries, err
}

// below is what ls-tree takes to list a directory of a commit.
func below(commit, prefix string) []string {
	if prefix == "" {
		return []string{"--full-tree", commit}
	}
	return []string{"--full-tree", commit, "--", ":(literal)" + prefix}
}

// tree returns the YAML files that the directory at prefix has in a commit.
func (r *Repo) tree(ctx context.Context, commit, prefix string) (tree, error) {
	entries, err := r.entries(ctx, below(commit, prefix)...)
	files := make(tree, len(entries))
	for name, e := range entries {
		r.collect(ctx, files, strings.TrimPrefix(name, prefix), e)
	}
	return files, err
}

func (r *Repo) filesOf(ctx context.Context, name string, e entry) tree {
	files := tree{}
	r.collect(ctx, files, name, e)
	return files
}

// collect adds a file, or the files of a submodule at the commit that is pinned. It notes a submodule that cannot be read.
func (r *Repo) collect(ctx context.Context, files tree, name string, e entry) {
	if e.mode != submoduleMode || source.IsHidden(name) {
		if e.blob() != "" && source.Classify(name).IsYAML() {
			files[name] = e.id
		}
		return
	}
	submodule := &Repo{dir: filepath.Join(r.dir, name)}
	if !fileio.Exists(filepath.Join(submodule.dir, ".git")) {
		r.unreadSubmodules[name] = true
		return
	}
	entries, err := submodule.entries(ctx, e.id)
	if err != nil {
		r.unreadSubmodules[name] = true
	}
	for inner, e := range entries {
		r.elsewhere[e.id] = submodule.dir
		r.collect(ctx, files, path.Join(name, inner), e)
	}
}
