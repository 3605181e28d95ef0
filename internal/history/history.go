// Package history reads git for what Braze cannot say: who was once declared,
// and whose declaration has changed. It follows first parents only.
package history

import (
	"context"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Past is what history says, before it is set against today's declarations. The zero value knows nothing.
type Past struct {
	// HadSettings is set when the history that was read shows a settings file.
	HadSettings bool
	// Unseen are the parts of today's directory that git has and the disk does not show.
	Unseen diag.List

	repo  *Repo
	today *worktree
	store *blobs
	// since is nil for a full run.
	since *changes
	// recent are the steps that may not have been applied yet.
	recent []step
	// onBranch are those of a branch that is being merged.
	onBranch []step
	people   inventory
	// everyStep and profileNames are read only to tell a move from a rename.
	everyStep    []step
	profileNames map[string][]string
	// whole is set once all of history is in people.
	whole bool
}

// Read walks the history of the directory: all of it, or, given a ref, as little as that allows.
func (r *Repo) Read(ctx context.Context, disk *source.Disk, since string) (*Past, error) {
	today, err := r.worktree(ctx, disk)
	if err != nil {
		return nil, err
	}
	p := &Past{repo: r, today: today, Unseen: today.unseen, store: &blobs{repo: r, working: today.contents, byID: map[string]*blob{}}}
	if since != "" {
		if err := p.readSince(ctx, since); err != nil {
			return nil, err
		}
	}
	if p.since == nil || p.since.needsOlderHistory {
		if err := p.ReadWhole(ctx); err != nil {
			return nil, err
		}
	}
	return p, p.readBranch(ctx)
}

// ReadWhole reads the history before the ref too, for older spellings and dates. Who is in scope stays as it was.
func (p *Past) ReadWhole(ctx context.Context) error {
	if p.whole || p.repo == nil {
		return nil
	}
	steps, _, err := p.walk(ctx, "")
	if err != nil {
		return err
	}
	// A version that is in the working tree today holds no leaver, so it need not be parsed.
	ids := blobIDs(steps, func(e edit, id string) bool { return e.kind == source.UsersFile && p.today.contents[id] == "" })
	if p.since == nil {
		p.recent = slices.DeleteFunc(slices.Clone(steps), func(s step) bool { return s.id != "" && s.id != p.repo.Head })
		ids = slices.AppendSeq(ids, maps.Values(versionsBefore(p.recent)))
	}
	if err := p.store.load(ctx, ids, false); err != nil {
		return err
	}
	p.people, p.whole = p.inventoryOf(steps), true
	p.HadSettings = p.HadSettings || showsSettings(steps)
	return nil
}

// Widen brings everyone into scope, and keeps what the ref shows.
func (p *Past) Widen(ctx context.Context) error {
	if p.since != nil {
		p.since.everyone = true
	}
	return p.ReadWhole(ctx)
}

func (p *Past) walk(ctx context.Context, base string) ([]step, bool, error) {
	commits, joined, err := p.repo.line(ctx, base)
	if err != nil {
		return nil, false, err
	}
	steps, err := p.repo.steps(ctx, commits, p.repo.prefix)
	if err != nil {
		return nil, false, err
	}
	steps, err = p.repo.followMoves(ctx, commits, append(steps, p.today.pending), p.repo.prefix, p.today.files)
	return steps, joined, err
}

// readBranch reads each commit of a merge in progress, since a rebase would put them all on the line that counts.
func (p *Past) readBranch(ctx context.Context) error {
	if len(p.repo.merging) == 0 {
		return nil
	}
	commits, err := p.repo.commits(ctx, append([]string{"--topo-order", "^" + p.repo.Head}, p.repo.merging...)...)
	if err != nil {
		return err
	}
	if p.onBranch, err = p.repo.steps(ctx, commits, p.repo.prefix); err != nil {
		return err
	}
	return p.store.load(ctx, blobIDs(p.onBranch, func(e edit, _ string) bool { return e.kind == source.UsersFile }), false)
}

func showsSettings(steps []step) bool {
	return len(blobIDs(steps, func(e edit, _ string) bool { return e.kind == source.SettingsFile })) > 0
}

func blobIDs(steps []step, wanted func(e edit, id string) bool) []string {
	var ids []string
	for _, s := range steps {
		for _, e := range s.edits {
			for _, id := range []string{e.from, e.to} {
				if wanted(e, id) {
					ids = append(ids, id)
				}
			}
		}
	}
	return ids
}
