package history

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// touched is what differed at any point from a ref to the working tree, even if it was changed back.
// It decides whom a run with --since reads.
type touched struct {
	everyone bool
	// commits are those that changed a file of the directory, oldest first.
	commits  []string
	users    map[string]bool // by address key
	profiles map[string]bool
	// onceIgnored and onceProtected are the patterns that the settings had at some point and then lost.
	onceIgnored, onceProtected *address.Set
	// needsOlderHistory is set when a leaver in scope may have left before the ref.
	needsOlderHistory bool
}

func touchedBy(sets []changeSet, blobs *blobStore) touched {
	t := touched{users: map[string]bool{}, profiles: map[string]bool{}}
	settingsSeen := false
	var onceIgnored, onceProtected []string
	for _, set := range sets {
		users, profiles := netChange{}, netChange{}
		for _, file := range set.files {
			before, after := blobs.get(file.before), blobs.get(file.after)
			switch file.kind {
			case source.UsersFile:
				users.countUsers(before, -1)
				users.countUsers(after, +1)
				t.needsOlderHistory = t.needsOlderHistory || before.incomplete
			case source.ProfileFile:
				profiles.countProfile(file.path, file.before, before, -1)
				profiles.countProfile(file.path, file.after, after, +1)
			default:
				if before.notYAML && !settingsSeen {
					// Nobody can say whom the settings at the ref left out.
					onceIgnored = append(onceIgnored, "*")
				}
				settingsSeen = true
				onceIgnored = append(onceIgnored, droppedGlobs(before.ignore, after.ignore)...)
				onceProtected = append(onceProtected, droppedGlobs(before.protect, after.protect)...)
			}
		}
		users.markChanged(t.users)
		profiles.markChanged(t.profiles)
	}
	t.needsOlderHistory = t.needsOlderHistory || len(onceIgnored) > 0 || len(onceProtected) > 0
	t.onceIgnored = address.NewSet(onceIgnored)
	t.onceProtected = address.NewSet(onceProtected)
	return t
}

// commitsOf returns the commits that changed a file of the directory.
func commitsOf(sets []changeSet) []string {
	var commits []string
	for _, set := range sets {
		if !set.isWorkingTree() && len(set.files) > 0 {
			commits = append(commits, set.ID)
		}
	}
	return commits
}

func droppedGlobs(before, after []string) []string {
	kept := make(map[string]bool, len(after))
	for _, glob := range after {
		kept[glob] = true
	}
	return slices.DeleteFunc(slices.Clone(before), func(glob string) bool { return kept[glob] })
}

func (t *touched) hasUser(userName string, today desired.Settings) bool {
	if t.everyone || t.users[address.Key(userName)] || t.onceIgnored.Has(userName) {
		return true
	}
	return t.onceProtected.Has(userName) && !today.Protects(userName)
}

// hasCommit reports whether a commit lies after the ref. The working tree, "", always does.
func (t *touched) hasCommit(id string) bool {
	return id == "" || slices.Contains(t.commits, id)
}

// netChange counts -1 for each declaration that a commit removes and +1 for each that it adds.
// One that only moves to another file comes to zero, and is no change.
type netChange map[namedDigest]int

// namedDigest is one version of a user or a profile.
type namedDigest struct {
	name   string
	digest digest
}

func (n netChange) countUsers(file *blob, sign int) {
	for _, user := range file.users {
		n[namedDigest{address.Key(user.userName), user.digest}] += sign
	}
}

func (n netChange) countProfile(path, id string, file *blob, sign int) {
	if id != "" {
		n[namedDigest{source.ProfileName(path), file.digest}] += sign
	}
}

func (n netChange) markChanged(changed map[string]bool) {
	for version, sum := range n {
		if sum != 0 {
			changed[version.name] = true
		}
	}
}
