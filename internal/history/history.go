// Package history reads git for what Braze cannot say: who was once declared, and whose declaration has changed.
//
// Only the mainline counts: HEAD, its first parent, that commit's first parent, and so on. A merge counts as one
// change, whatever happened on its branch. Where a merge seems to have pushed the main branch aside (pulls.go), that
// side is read too: the auditor's commands follow it, and whoever was declared only there is a leaver in doubt.
//
// Start at Repo.Read in this file. It lists the commits (commits.go), turns each into the files that it changed
// (changeset.go), follows a directory that moved (moves.go, origin.go), and notes what became of each address
// (inventory.go). The result is a Past, and past.go has the questions that it answers. The auditor's commands start at
// timeline.go and snapshot.go instead. uncommitted.go says what counts as uncommitted, for all of them.
package history

import (
	"context"
	"slices"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Past is what history says, before it is compared with today's declarations. The zero value knows nothing.
type Past struct {
	// HadSettings is set when the history that was read shows a settings file.
	HadSettings bool
	// Unseen are the parts of today's directory that git has and the disk does not show.
	Unseen diag.List

	repo  *Repo
	today *worktree
	blobs *blobStore
	// uncommitted holds the files that differ from the last commit, and ignored those of them that git ignores.
	uncommitted map[string]bool
	ignored     []string
	// since is nil for a full run.
	since *sinceRef
	// recent are the changes that may not have been applied yet: those after the ref, or, in a full run, those of
	// the last commit and the working tree.
	recent []changeSet
	// onBranch are the changes of a branch that is being merged.
	onBranch []changeSet
	people   inventory
	// throughPulls is people for what seems to have been the main branch, where that is not the mainline.
	throughPulls inventory
	// unreadable holds the users' files of which git has a version that is not their text.
	unreadable map[string]bool
	// hasReadAll is set once people covers all of history.
	hasReadAll bool
	// rewrites are the changes that edit or remove a file, and namesByProfile has what each of today's profiles names.
	// Replaced fills both in when it first needs them.
	rewrites       []changeSet
	namesByProfile map[string][]string
}

// Read walks the history of the directory: all of it, or, given a ref, as little as that allows.
func (r *Repo) Read(ctx context.Context, disk *source.Disk, since string) (*Past, error) {
	today, err := r.readWorktree(ctx, disk)
	if err != nil {
		return nil, err
	}
	p := &Past{repo: r, today: today, blobs: newBlobStore(r, today), unreadable: map[string]bool{}}
	p.Unseen, err = r.checkIndex(ctx, today)
	if err != nil {
		return nil, err
	}
	p.uncommitted, err = r.uncommitted(ctx, today)
	if err != nil {
		return nil, err
	}
	p.ignored, err = r.IgnoredFiles(ctx, p.addedPaths())
	if err != nil {
		return nil, err
	}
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
	if p.hasReadAll || p.repo == nil {
		return nil
	}
	whole, err := p.repo.linesUpTo(ctx, p.repo.Head)
	if err != nil {
		return err
	}
	sets, pulledSets, err := p.changesOnBoth(ctx, whole)
	if err != nil {
		return err
	}
	both := slices.Concat(sets, pulledSets)
	// A version that is in the working tree today holds no leaver, so it need not be parsed.
	ids := slices.DeleteFunc(blobIDsOfKind(both, source.UsersFile), func(id string) bool {
		return p.today.contents[id] != ""
	})
	if p.since == nil {
		p.recent = slices.DeleteFunc(slices.Clone(sets), func(set changeSet) bool {
			return !set.isWorkingTree() && set.ID != p.repo.Head
		})
		for _, id := range versionsBefore(p.recent) {
			ids = append(ids, id)
			p.blobs.needText[id] = true // for BeforeRecent
		}
	}
	if err := p.blobs.load(ctx, ids, namesOnly); err != nil {
		return err
	}
	p.people = p.inventoryOf(sets)
	p.throughPulls = p.inventoryOf(pulledSets)
	p.hasReadAll = true
	p.HadSettings = p.HadSettings || changesSettings(sets)
	return p.noteUnreadable(ctx, both)
}

// Widen brings everyone into scope, and keeps what the ref shows.
func (p *Past) Widen(ctx context.Context) error {
	if p.since != nil {
		p.since.everyone = true
	}
	return p.ReadWhole(ctx)
}

// allChanges returns every change to the directory, from the first commit to the working tree.
func (p *Past) allChanges(ctx context.Context) ([]changeSet, error) {
	whole, err := p.repo.linesUpTo(ctx, p.repo.Head)
	if err != nil {
		return nil, err
	}
	return p.changesUpToDisk(ctx, whole.mainline)
}

// changesOnBoth is changesUpToDisk for both readings of a history.
func (p *Past) changesOnBoth(ctx context.Context, l lines) (mainline, throughPulls []changeSet, err error) {
	mainline, err = p.changesUpToDisk(ctx, l.mainline)
	if err != nil || len(l.throughPulls) == 0 {
		return mainline, nil, err
	}
	throughPulls, err = p.changesUpToDisk(ctx, l.throughPulls)
	return mainline, throughPulls, err
}

// changesUpToDisk returns what some commits that end at HEAD changed, and then what the working tree changes.
func (p *Past) changesUpToDisk(ctx context.Context, commits []Commit) ([]changeSet, error) {
	sets, err := p.repo.changeSets(ctx, commits, p.repo.prefix)
	if err != nil {
		return nil, err
	}
	sets = append(sets, p.today.changes)
	return p.repo.followMoves(ctx, commits, sets, p.repo.prefix, p.today.files)
}

// readBranch reads each commit of a merge in progress, since a rebase would put them all on the mainline.
func (p *Past) readBranch(ctx context.Context) error {
	if len(p.repo.mergeHeads) == 0 {
		return nil
	}
	selection := append([]string{"--topo-order", "^" + p.repo.Head}, p.repo.mergeHeads...)
	commits, err := p.repo.listCommits(ctx, selection...)
	if err != nil {
		return err
	}
	p.onBranch, err = p.repo.changeSets(ctx, commits, p.repo.prefix)
	if err != nil {
		return err
	}
	return p.blobs.load(ctx, blobIDsOfKind(p.onBranch, source.UsersFile), namesOnly)
}

func changesSettings(sets []changeSet) bool {
	return len(blobIDsOfKind(sets, source.SettingsFile)) > 0
}
