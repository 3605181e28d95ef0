package everyday

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Report is what a command did, and its JSON.
type Report struct {
	People []Person `json:"people"`
	// Files are those that were written or removed.
	Files           []string  `json:"files"`
	RemovedProfiles []string  `json:"removedProfiles,omitempty"`
	Doubtful        []Doubt   `json:"doubtful,omitempty"`
	Warnings        diag.List `json:"warnings,omitempty"`
}

// Person is what changes for one person, as far as the files show it.
type Person struct {
	UserName string `json:"userName"`
	File     string `json:"file"`
	// Removed is set if the account will be deleted, and Absent too if the user stays in the file, to say so.
	Removed bool `json:"removed,omitempty"`
	Absent  bool `json:"absent,omitempty"`
	// Department is set if it changed.
	Department      string        `json:"department,omitempty"`
	AddedProfiles   []string      `json:"addedProfiles,omitempty"`
	RemovedProfiles []string      `json:"removedProfiles,omitempty"`
	Gained          []audit.Grant `json:"gained,omitempty"`
	Lost            []audit.Grant `json:"lost,omitempty"`
	// Redated is held before and after, and has another last day now.
	Redated []audit.Grant `json:"redated,omitempty"`
	Notes   []string      `json:"notes,omitempty"`
}

// Doubt is someone who may have left, and was not removed.
type Doubt struct {
	UserName string `json:"userName"`
	// Reason reads on from the address.
	Reason string `json:"reason"`
}

// describe takes the zero User for someone who is no longer declared.
func describe(was, is desired.User, changes access.Changes, namesakes *entity.Namesakes) Person {
	grantsOf := func(list []access.Held) (grants []audit.Grant) {
		for _, held := range list {
			grant := audit.GrantOf(held)
			grant.KeepSharedIDs(namesakes)
			grants = append(grants, grant)
		}
		return grants
	}
	person := Person{
		UserName: was.UserName, File: was.Pos.File,
		Gained:  grantsOf(withoutLeftovers(changes.Gained, changes.Lost)),
		Lost:    grantsOf(withoutLeftovers(changes.Lost, changes.Gained)),
		Redated: grantsOf(changes.Redated),
	}
	if is.UserName == "" || is.Absent && !was.Absent {
		person.Removed, person.Absent = true, is.Absent
		return person
	}
	person.AddedProfiles = edit.OnlyIn(is.Profiles, was.Profiles)
	person.RemovedProfiles = edit.OnlyIn(was.Profiles, is.Profiles)
	if is.Department != was.Department {
		person.Department = is.Department
	}
	return person
}

// isAccess is false for a workspace or team with nothing in it.
func isAccess(held access.Held) bool { return held.Permission != "" || held.IsRoleOrSet() }

// withoutLeftovers drops each empty workspace or team that comes or goes only because its contents do.
func withoutLeftovers(list, contents []access.Held) []access.Held {
	return slices.DeleteFunc(slices.Clone(list), func(held access.Held) bool {
		return !isAccess(held) && slices.ContainsFunc(contents, func(c access.Held) bool {
			return held.Same(c.Place()) || held.Same(c.ItsWorkspace())
		})
	})
}
