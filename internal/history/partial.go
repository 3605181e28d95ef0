package history

import (
	"context"
	"io"
	"os"
	"slices"
	"strings"
)

// hasPromisorPack recognises a clone that was made with --filter, by the marks beside its packs.
func hasPromisorPack(packs string) bool {
	entries, _ := os.ReadDir(packs) // a new repository may have none
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return strings.HasSuffix(e.Name(), ".promisor") })
}

// prefetch has a partial clone fetch the objects that it lacks in one go, where reading them would fetch each by
// itself. "git pack-objects" does that before it packs, and the pack is thrown away. If it fails, the reading says why.
func (r *Repo) prefetch(ctx context.Context, ids []string) {
	if !r.isPartialClone || len(ids) == 0 {
		return
	}
	stdin := strings.Join(ids, "\n") + "\n"
	cmd, _ := r.command(ctx, stdin, "pack-objects", "--stdout", "--quiet", "--window=0", "--compression=0")
	cmd.Stdout = io.Discard
	_ = cmd.Run()
}

// prefetchTrees fetches the trees of some commits and their parents, for a clone that was made with --filter=tree:0.
func (r *Repo) prefetchTrees(ctx context.Context, commits []Commit) {
	if !r.isPartialClone {
		return
	}
	var ids strings.Builder
	for _, commit := range commits {
		ids.WriteString(commit.ID + "\n")
		if parent := commit.firstParent(); parent != "" {
			ids.WriteString(parent + "\n")
		}
	}
	// If this fails, the diff that follows fails too, and says why.
	out, _ := r.git(ctx, ids.String(), "rev-list", "--no-walk", "--stdin", "--format=%T")
	isNoID := func(line string) bool { return len(line) != len(r.Head) }
	r.prefetch(ctx, slices.DeleteFunc(strings.Split(string(out), "\n"), isNoID))
}
