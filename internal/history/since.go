package history

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// changes is what differed at any point from a ref to the working tree.
type changes struct {
	commits  []string
	users    map[string]bool // by address key
	profiles map[string]bool
	// Patterns that the settings had at some point and then lost.
	onceIgnored, onceProtected []string
	// needsOlderHistory is set when a leaver in scope may have left before the ref.
	needsOlderHistory bool
}

func compareSteps(steps []step, store *blobs) *changes {
	c := &changes{users: map[string]bool{}, profiles: map[string]bool{}}
	settingsSeen := false
	for _, s := range steps {
		if s.commit != "" && len(s.edits) > 0 {
			c.commits = append(c.commits, s.commit)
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
					c.onceIgnored = append(c.onceIgnored, "*")
				}
				settingsSeen = true
				c.onceIgnored = append(c.onceIgnored, dropped(from.ignore, to.ignore)...)
				c.onceProtected = append(c.onceProtected, dropped(from.protect, to.protect)...)
			}
		}
		users.markUneven(c.users)
		profiles.markUneven(c.profiles)
	}
	c.needsOlderHistory = c.needsOlderHistory || len(c.onceIgnored)+len(c.onceProtected) > 0
	return c
}

func dropped(before, after []string) []string {
	return slices.DeleteFunc(slices.Clone(before), func(glob string) bool { return slices.Contains(after, glob) })
}

func (c *changes) touches(userName string, today desired.Settings) bool {
	return c.users[address.Key(userName)] || address.Matches(c.onceIgnored, userName) ||
		address.Matches(c.onceProtected, userName) && !today.Protects(userName)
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
