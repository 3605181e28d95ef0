package history

import (
	"context"
	"io"
	"os"
	"slices"
	"strings"
)

// isPartial recognises a clone that was made with --filter, by the marks beside its packs.
func isPartial(packs string) bool {
	entries, _ := os.ReadDir(packs) // a new repository may have none
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return strings.HasSuffix(e.Name(), ".promisor") })
}

// prefetch has a partial clone fetch the objects that it lacks in one go, where reading them would fetch each by itself.
// pack-objects does that before it packs. If it fails, the reading says why.
func (r *Repo) prefetch(ctx context.Context, ids []string) {
	if r.partial && len(ids) > 0 {
		cmd, _ := r.command(ctx, strings.Join(ids, "\n")+"\n", "pack-objects", "--stdout", "--quiet", "--window=0", "--compression=0")
		cmd.Stdout = io.Discard
		_ = cmd.Run()
	}
}

// prefetchTrees is for a clone that was made with --filter=tree:0.
func (r *Repo) prefetchTrees(ctx context.Context, commits []commit) {
	if !r.partial {
		return
	}
	var ids strings.Builder
	for _, c := range commits {
		ids.WriteString(strings.Join(strings.Fields(c.id+" "+c.parent), "\n") + "\n")
	}
	out, _ := r.git(ctx, ids.String(), "rev-list", "--no-walk", "--stdin", "--format=%T") // the diff meets the same failure
	r.prefetch(ctx, slices.DeleteFunc(strings.Split(string(out), "\n"), func(line string) bool { return len(line) != len(r.Head) }))
}
