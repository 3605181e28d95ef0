package history

import (
	"context"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
)

// sinceRef is what a run with --since knows.
type sinceRef struct {
	touched
	ref      string
	relation relationToRef
	// atRef are the people whom the ref declares in the files that have changed since.
	atRef inventory
	// throughPulls are the people in the changes since the ref on what seems to have been the main branch.
	throughPulls inventory
	// unreadRef is the ref's commit if that is off the mainline, until ReadRefSpellings has read its history into
	// beforeRef.
	unreadRef string
	beforeRef inventory
}

type relationToRef int

const (
	containsRef     relationToRef = iota // HEAD has all that the ref has
	behindRef                            // the ref has all that HEAD has, and more
	divergedFromRef                      // each has commits that the other lacks
)

func (p *Past) readSince(ctx context.Context, ref string) error {
	base, err := p.repo.resolve(ctx, ref)
	if err != nil {
		return err
	}
	after, baseOnMainline, err := p.repo.linesAfter(ctx, base)
	if err != nil {
		return err
	}
	recent, pulledSets, err := p.changesOnBoth(ctx, after)
	if err != nil {
		return err
	}
	p.recent = recent
	both := slices.Concat(recent, pulledSets)
	if err := p.blobs.load(ctx, blobIDs(both), withDigests); err != nil {
		return err
	}
	if err := p.noteUnreadable(ctx, both); err != nil {
		return err
	}
	p.people = p.inventoryOf(p.recent)
	p.HadSettings = changesSettings(p.recent)
	p.since = &sinceRef{touched: touchedBy(both, p.blobs), ref: ref, atRef: p.peopleAtRef()}
	p.since.commits = commitsOf(recent)
	p.since.throughPulls = p.inventoryOf(pulledSets)
	// Someone on the side of a pull is in no doubt if the mainline declared them before the ref.
	p.since.needsOlderHistory = p.since.needsOlderHistory || len(pulledSets) > 0
	if baseOnMainline {
		return nil
	}

	p.since.needsOlderHistory = true
	p.since.unreadRef = base
	p.since.relation, err = p.repo.relationTo(ctx, base)
	if p.since.relation == behindRef && len(p.since.commits) == 0 {
		p.since.relation = containsRef // the newer commits changed nothing here
	}
	return err
}

func (p *Past) peopleAtRef() inventory {
	people := inventory{}
	for path, id := range versionsBefore(p.recent) {
		if source.Classify(path) != source.UsersFile {
			continue
		}
		for _, user := range p.blobs.get(id).users {
			key := address.Key(user.userName)
			people[key] = p.people[key]
		}
	}
	return people
}

// relationTo counts a merge in progress as part of HEAD.
func (r *Repo) relationTo(ctx context.Context, base string) (relationToRef, error) {
	heads := append([]string{r.Head}, r.mergeHeads...)
	onlyInRef, err := r.listCommits(ctx, slices.Concat([]string{"-1", base, "--not"}, heads)...)
	if err != nil || len(onlyInRef) == 0 {
		return containsRef, err
	}
	onlyHere, err := r.listCommits(ctx, slices.Concat([]string{"-1", "^" + base}, heads)...)
	if len(onlyHere) == 0 {
		return behindRef, err
	}
	return divergedFromRef, err
}

// ReadRefSpellings reads the ref's own history, if HEAD does not share it. After a force
// push, the spelling that an account was created with may be nowhere else.
func (p *Past) ReadRefSpellings(ctx context.Context) error {
	if p.since == nil || p.since.unreadRef == "" {
		return nil
	}
	prefix := p.repo.prefix
	if i := slices.IndexFunc(p.recent, func(set changeSet) bool { return set.formerDir != "" }); i >= 0 {
		prefix = prefixOf(p.recent[i].formerDir)
	}
	ofRef, err := p.repo.linesUpTo(ctx, p.since.unreadRef)
	if err != nil {
		return err
	}
	var sets []changeSet
	for _, line := range [][]Commit{ofRef.mainline, ofRef.throughPulls} {
		along, _, err := p.repo.changesAlong(ctx, line, prefix)
		if err != nil {
			return err
		}
		sets = append(sets, along...)
	}
	if err := p.blobs.load(ctx, blobIDsOfKind(sets, source.UsersFile), namesOnly); err != nil {
		return err
	}
	p.since.beforeRef = p.inventoryOf(sets)
	p.since.unreadRef = ""
	return nil
}

// AtRef is BeforeRecent for a run with a ref. It is nil when no setting or expiry can have been loosened.
func (p *Past) AtRef(keep func(file string) bool) fstest.MapFS {
	if p.since == nil {
		return nil
	}
	files := p.BeforeRecent(keep)
	if !changesSettings(p.recent) && !mentionsExpiry(files) {
		return nil
	}
	return files
}

// BeforeRecent returns the files as they were at the ref or, with no ref, before the last commit: the settings, the
// profiles, those that have changed since, and those that keep wants. It is nil when none has changed.
func (p *Past) BeforeRecent(keep func(file string) bool) fstest.MapFS {
	before := versionsBefore(p.recent)
	if len(before) == 0 {
		return nil
	}
	files := fstest.MapFS{}
	for path, id := range p.today.files {
		if _, changed := before[path]; changed {
			continue
		}
		if source.Classify(path) != source.UsersFile || keep(p.repo.shown(path)) {
			files[path] = &fstest.MapFile{Data: []byte(p.today.contents[id])}
		}
	}
	for path, id := range before {
		if id != "" {
			files[path] = &fstest.MapFile{Data: p.blobs.get(id).data}
		}
	}
	return files
}

// ChangedAProfile reports whether BeforeRecent has another version of some profile.
func (p *Past) ChangedAProfile() bool { return len(blobIDsOfKind(p.recent, source.ProfileFile)) > 0 }

func mentionsExpiry(files fstest.MapFS) bool {
	for _, file := range files {
		text, _, _ := fileio.Decode("", file.Data)
		if strings.Contains(text, "expires") {
			return true
		}
	}
	return false
}
