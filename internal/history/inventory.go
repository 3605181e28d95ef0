package history

import (
	"cmp"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// inventory holds what history says of each address, by its key.
type inventory map[string]*person

type person struct {
	spellings  []string
	declaredAt time.Time
	// declaredWith are the files of the change that first declared the address.
	declaredWith []fileChange
	// removal is the last change to a file that declared the address until then.
	// For an address that is gone today, that is the change that removed it.
	removal plan.Leaver
	// formerDir is where the directory was at that change, if it has moved since.
	formerDir string
	// arrivedWithRemoval are the addresses that came into that file in that change.
	arrivedWithRemoval []string
}

// note records a spelling, and returns the person whom it belongs to.
func (in inventory) note(userName string) *person {
	key := address.Key(userName)
	if in[key] == nil {
		in[key] = &person{}
	}
	if !slices.Contains(in[key].spellings, userName) {
		in[key].spellings = append(in[key].spellings, userName)
	}
	return in[key]
}

// of returns an empty person for an address that history does not have.
func (in inventory) of(userName string) person { return *cmp.Or(in[address.Key(userName)], &person{}) }

func (p *Past) inventoryOf(sets []changeSet) inventory {
	people := inventory{}
	// A file with a syntax error has not lost its users: they count as declared until it can be read again.
	lastReadable := map[string][]declaration{}
	for _, set := range sets {
		for _, file := range set.files {
			if file.kind != source.UsersFile {
				continue
			}
			before := slices.Concat(lastReadable[file.path], p.blobs.get(file.before).users)
			after := p.blobs.get(file.after)
			delete(lastReadable, file.path)
			if after.incomplete {
				lastReadable[file.path] = before
			}
			people.noteChange(set, p.repo.shown(file.path), before, after.users)
		}
	}
	return people
}

// noteChange records whom one file declared before and after a change.
func (in inventory) noteChange(set changeSet, file string, before, after []declaration) {
	wasThere := make(map[*person]bool, len(before))
	for _, user := range before {
		wasThere[in.note(user.userName)] = true
	}
	var arrived []string
	for _, user := range after {
		person := in.note(user.userName)
		if !wasThere[person] {
			arrived = append(arrived, user.userName)
			if person.declaredAt.IsZero() {
				person.declaredAt, person.declaredWith = set.Time, set.files
			}
		}
	}
	for _, user := range before {
		person := in.note(user.userName)
		person.removal = plan.Leaver{UserName: user.userName, File: file, Commit: set.ID}
		person.formerDir = set.formerDir
		person.arrivedWithRemoval = arrived
	}
}
