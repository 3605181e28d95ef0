package history

import (
	"context"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// changes is what differed at any point from a ref to the working tree.
type changes struct {
	ref      string
	standing standing
	everyone bool
	// atRef are the people whom the ref declares in the files that have changed since.
	atRef inventory
	// offLine is the ref's commit while it is off the first-parent line and its own history is unread.
	offLine string
	// beforeRef is what that history says.
	beforeRef inventory
	commits   []string
	users     map[string]bool // by address key
	profiles  map[string]bool
	// Patterns that the settings had at some point and then lost.
	onceIgnored, onceProtected *address.Set
	// needsOlderHistory is set when a leaver in scope may have left before the ref.
	needsOlderHistory bool
}

// standing is how HEAD stands with the ref.
type standing int

const (
	contained standing = iota
	behind
	diverged
)

func (p *Past) readSince(ctx context.Context, ref string) error {
	base, err := p.repo.resolve(ctx, ref)
	if err != nil {
		return err
	}
	steps, joined, err := p.walk(ctx, base)
	if err != nil {
		return err
	}
	if err := p.store.load(ctx, blobIDs(steps, func(edit, string) bool { return true }), true); err != nil {
		return err
	}
	p.recent, p.people, p.HadSettings = steps, p.inventoryOf(steps), showsSettings(steps)
	p.since = compareSteps(steps, p.store)
	p.since.ref, p.since.atRef = ref, inventory{}
	for path, id := range versionsBefore(steps) {
		if source.Classify(path) != source.UsersFile {
			continue
		}
		for _, user := range p.store.get(id).users {
			p.since.atRef[address.Key(user.userName)] = p.people[address.Key(user.userName)]
		}
	}
	if joined {
		return nil
	}
	p.since.needsOlderHistory, p.since.offLine = true, base
	p.since.standing, err = p.repo.standingWith(ctx, base)
	if p.since.standing == behind && len(p.since.commits) == 0 {
		p.since.standing = contained // the newer commits changed nothing here
	}
	return err
}

// ReadRefSpellings reads the ref's own history, if HEAD does not share it. After a force
// push, the spelling that an account was created with may be nowhere else.
func (p *Past) ReadRefSpellings(ctx context.Context) error {
	if p.since == nil || p.since.offLine == "" {
		return nil
	}
	prefix := p.repo.prefix
	if i := slices.IndexFunc(p.recent, func(s step) bool { return s.formerDir != "" }); i >= 0 {
		prefix = prefixOf(p.recent[i].formerDir)
	}
	commits, err := p.repo.commits(ctx, "--first-parent", p.since.offLine)
	if err != nil {
		return err
	}
	last, err := p.repo.tree(ctx, p.since.offLine, prefix)
	if err != nil {
		return err
	}
	steps, err := p.repo.steps(ctx, commits, prefix)
	if err == nil {
		steps, err = p.repo.followMoves(ctx, commits, steps, prefix, last)
	}
	if err == nil {
		err = p.store.load(ctx, blobIDs(steps, func(e edit, _ string) bool { return e.kind == source.UsersFile }), false)
	}
	if err == nil {
		p.since.beforeRef, p.since.offLine = p.inventoryOf(steps), ""
	}
	return err
}

func (r *Repo) standingWith(ctx context.Context, base string) (standing, error) {
	heads := append([]string{r.Head}, r.merging...)
	onlyInRef, err := r.commits(ctx, slices.Concat([]string{"-1", base, "--not"}, heads)...)
	if err != nil || len(onlyInRef) == 0 {
		return contained, err
	}
	onlyHere, err := r.commits(ctx, slices.Concat([]string{"-1", "^" + base}, heads)...)
	if len(onlyHere) == 0 {
		return behind, err
	}
	return diverged, err
}

// AtRef returns the files as they were at the ref: the settings, the profiles, those that have
// changed since, and those that keep wants. It is nil when no setting or expiry can have changed.
func (p *Past) AtRef(keep func(file string) bool) fstest.MapFS {
	if p.since == nil {
		return nil
	}
	before, files, worthLoading := versionsBefore(p.recent), fstest.MapFS{}, false
	for path, id := range p.today.files {
		if _, changed := before[path]; !changed && (source.Classify(path) != source.UsersFile || keep(p.repo.shown(path))) {
			files[path] = &fstest.MapFile{Data: []byte(p.today.contents[id])}
		}
	}
	for path, id := range before {
		if id != "" {
			files[path] = &fstest.MapFile{Data: p.store.get(id).data}
		}
		worthLoading = worthLoading || source.Classify(path) == source.SettingsFile
	}
	for _, file := range files {
		text, _, _ := fileio.Decode("", file.Data)
		worthLoading = worthLoading || strings.Contains(text, "expires")
	}
	if !worthLoading || len(before) == 0 {
		return nil
	}
	return files
}

func compareSteps(steps []step, store *blobs) *changes {
	c := &changes{users: map[string]bool{}, profiles: map[string]bool{}}
	settingsSeen := false
	var onceIgnored, onceProtected []string
	for _, s := range steps {
		if s.id != "" && len(s.edits) > 0 {
			c.commits = append(c.commits, s.id)
		}
		// What one file loses and another gains in the same step cancels out: it only moved.
		users, profiles := balance{}, balance{}
		for _, e := range s.edits {
			from, to := store.get(e.from), store.get(e.to)
			switch e.kind {
			case source.UsersFile:
				users.addUsers(from, -1)
				users.addUsers(to, +1)
				c.needsOlderHistory = c.needsOlderHistory || from.broken
			case source.ProfileFile:
				profiles.addProfile(e.path, e.from, from, -1)
				profiles.addProfile(e.path, e.to, to, +1)
			default:
				if from.unparsed && !settingsSeen {
					// Nobody can say whom the settings at the ref left out.
					onceIgnored = append(onceIgnored, "*")
				}
				settingsSeen = true
				onceIgnored = append(onceIgnored, dropped(from.ignore, to.ignore)...)
				onceProtected = append(onceProtected, dropped(from.protect, to.protect)...)
			}
		}
		users.markUneven(c.users)
		profiles.markUneven(c.profiles)
	}
	c.needsOlderHistory = c.needsOlderHistory || len(onceIgnored)+len(onceProtected) > 0
	c.onceIgnored, c.onceProtected = address.NewSet(onceIgnored), address.NewSet(onceProtected)
	return c
}

func dropped(before, after []string) []string {
	kept := make(map[string]bool, len(after))
	for _, glob := range after {
		kept[glob] = true
	}
	return slices.DeleteFunc(slices.Clone(before), func(glob string) bool { return kept[glob] })
}

func (c *changes) touches(userName string, today desired.Settings) bool {
	return c.everyone || c.users[address.Key(userName)] || c.onceIgnored.Has(userName) ||
		c.onceProtected.Has(userName) && !today.Protects(userName)
}

// includes reports whether a commit, or the working tree, lies after the ref.
func (c *changes) includes(commit string) bool {
	return commit == "" || slices.Contains(c.commits, commit)
}

type version struct {
	name   string
	digest digest
}

type balance map[version]int

func (b balance) addUsers(file *blob, sign int) {
	for _, user := range file.users {
		b[version{address.Key(user.userName), user.digest}] += sign
	}
}

func (b balance) addProfile(path, id string, file *blob, sign int) {
	if id != "" {
		b[version{source.ProfileName(path), file.digest}] += sign
	}
}

func (b balance) markUneven(changed map[string]bool) {
	for v, sum := range b {
		if sum != 0 {
			changed[v.name] = true
		}
	}
}
