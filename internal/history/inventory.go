package history

import (
	"cmp"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// inventory holds what some steps say of each address, by its key.
type inventory map[string]*person

type person struct {
	spellings  []string
	declaredAt time.Time
	// removal is the last step at which the address stood in a file that changed.
	// For an address that is gone today, that is the step that removed it.
	removal   plan.Leaver
	formerDir string
	// arrivedWithRemoval are the addresses that came into that file in that step.
	arrivedWithRemoval []string
}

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

func (in inventory) of(userName string) person { return *cmp.Or(in[address.Key(userName)], &person{}) }

func (p *Past) inventoryOf(steps []step) inventory {
	people := inventory{}
	carried := map[string][]declaration{} // what a broken file declared before it broke
	for _, s := range steps {
		for _, e := range s.edits {
			if e.kind != source.UsersFile {
				continue
			}
			before, after := slices.Concat(carried[e.path], p.store.get(e.from).users), p.store.get(e.to)
			delete(carried, e.path)
			if after.broken {
				carried[e.path] = before
			}
			was := make(map[*person]bool, len(before))
			for _, user := range before {
				was[people.note(user.userName)] = true
			}
			var arrived []string
			for _, user := range after.users {
				if one := people.note(user.userName); !was[one] {
					arrived = append(arrived, user.userName)
					one.declaredAt = cmp.Or(one.declaredAt, s.time)
				}
			}
			for _, user := range before {
				one := people.note(user.userName)
				one.removal = plan.Leaver{UserName: user.userName, File: p.repo.shown(e.path), Commit: s.id}
				one.formerDir, one.arrivedWithRemoval = s.formerDir, arrived
			}
		}
	}
	return people
}
