package history

import (
	"bytes"
	"context"

	"github.com/scim-sync/scim-sync/internal/source"
)

// UncommittedFiles returns the YAML files, by path inside the directory, that the last commit does not have as they are
// on disk. Unlike git status it counts ignored files. Line endings make no difference. There must be a commit.
func (r *Repo) UncommittedFiles(ctx context.Context) (map[string]bool, error) {
	today, err := r.worktree(ctx, source.OpenDisk(r.dir))
	if err != nil {
		return nil, err
	}
	store := &blobs{repo: r, working: today.contents, byID: map[string]*blob{}}
	if err := store.load(ctx, blobIDs([]step{today.pending}, func(e edit, _ string) bool { return e.from != "" && e.to != "" }), true); err != nil {
		return nil, err
	}
	text := func(id string) []byte { return bytes.ReplaceAll(store.get(id).data, []byte("\r\n"), []byte("\n")) }
	files := map[string]bool{}
	for _, e := range today.pending.edits {
		if e.from == "" || e.to == "" || !bytes.Equal(text(e.from), text(e.to)) {
			files[e.path] = true
		}
	}
	return files, nil
}
