// Package history reads git for what Braze cannot say: who was once declared,
// and whose declaration has changed. It follows first parents only.
package history

import (
	"context"
	"maps"
	"path"
	"path/filepath"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Past is what history says, before it is set against today's declarations.
type Past struct {
	// HadSettings is set when the history that was read shows a settings file.
	HadSettings bool
	// removals holds the latest removal of each address. Those declared again since are no leavers.
	removals map[string]plan.Leaver
	// since is nil for a full run.
	since *changes
}

// Read walks the history of the directory: all of it, or, given a ref, as little as that allows.
func (r *Repo) Read(ctx context.Context, since string) (*Past, error) {
	pending, working, err := r.workingTree(ctx)
	if err != nil {
		return nil, err
	}
	store := &blobs{repo: r, working: working, byID: map[string]*blob{}}
	past := &Past{}
	if since != "" {
		base, err := r.resolve(ctx, since)
		if err != nil {
			return nil, err
		}
		steps, joined, err := r.walk(ctx, base, pending)
		if err != nil {
			return nil, err
		}
		if err := store.load(ctx, blobIDs(steps, func(edit, string) bool { return true }), true); err != nil {
			return nil, err
		}
		past.since = compareSteps(steps, store)
		if joined && !past.since.needsOlderHistory {
			past.removals, past.HadSettings = r.removals(steps, store), showsSettings(steps)
			return past, nil
		}
	}

	steps, _, err := r.walk(ctx, "", pending)
	if err != nil {
		return nil, err
	}
	// A version that is in the working tree today holds no leaver, so it need not be parsed.
	ids := blobIDs(steps, func(e edit, id string) bool { return e.kind == source.UsersFile && working[id] == nil })
	if err := store.load(ctx, ids, false); err != nil {
		return nil, err
	}
	past.removals, past.HadSettings = r.removals(steps, store), showsSettings(steps)
	return past, nil
}

func showsSettings(steps []step) bool {
	return len(blobIDs(steps, func(e edit, _ string) bool { return e.kind == source.SettingsFile })) > 0
}

func (r *Repo) walk(ctx context.Context, base string, pending step) ([]step, bool, error) {
	pairs, joined, err := r.commits(ctx, base)
	if err != nil {
		return nil, false, err
	}
	steps, err := r.steps(ctx, pairs)
	return append(steps, pending), joined, err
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

// removals notes the last step at which each address stood in a file that changed.
// For an address that is gone today, that is the step that removed it.
func (r *Repo) removals(steps []step, store *blobs) map[string]plan.Leaver {
	removals := map[string]plan.Leaver{}
	carried := map[string][]declaration{} // what a broken file declared before it broke
	for _, s := range steps {
		for _, e := range s.edits {
			if e.kind != source.UsersFile {
				continue
			}
			before := slices.Concat(carried[e.path], store.get(e.from).users)
			delete(carried, e.path)
			if store.get(e.to).broken {
				carried[e.path] = before
			}
			for _, user := range before {
				removals[address.Key(user.userName)] = plan.Leaver{
					UserName: user.userName, File: path.Join(filepath.ToSlash(r.dir), e.path), Commit: s.commit,
				}
			}
		}
	}
	return removals
}

// Leavers returns the addresses in scope that were declared and no longer are, leaving out ignored ones.
func (p *Past) Leavers(config *desired.Config) []plan.Leaver {
	gone := maps.Clone(p.removals)
	for _, user := range config.Users {
		delete(gone, address.Key(user.UserName))
	}
	maps.DeleteFunc(gone, func(_ string, leaver plan.Leaver) bool {
		return config.Settings.Ignores(leaver.UserName) ||
			p.since != nil && !p.since.touches(leaver.UserName, config.Settings) && !p.since.includes(leaver.Commit)
	})
	return slices.SortedFunc(maps.Values(gone), func(a, b plan.Leaver) int { return address.Compare(a.UserName, b.UserName) })
}

// Touches reports whether a declared user is in scope. In a full run, everyone is.
func (p *Past) Touches(user desired.User, settings desired.Settings) bool {
	return p.since == nil || p.since.touches(user.UserName, settings) ||
		slices.ContainsFunc(user.Profiles, func(name string) bool { return p.since.profiles[name] })
}

// Commits returns the commits after the ref that changed a file of the directory, oldest first.
func (p *Past) Commits() []string {
	if p.since == nil {
		return nil
	}
	return p.since.commits
}
