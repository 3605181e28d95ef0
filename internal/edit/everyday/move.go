package everyday

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Moving says where people move to, as it was typed. With no Profiles, only the department changes.
type Moving struct {
	Profiles   []string
	Department string
	// KeepExtras keeps what a person has beside their profiles, and the exceptions to a profile that stays.
	KeepExtras bool
}

// Move replaces people's profiles.
func Move(dir *edit.Dir, addresses []string, to Moving, today perm.Date) (Report, error) {
	c := newChange(dir, today)
	c.choose(addresses)
	c.refuseInactive()
	profiles, department := c.findProfiles(to.Profiles), c.findDepartment(to.Department)
	if len(c.problems) > 0 {
		return Report{}, c.problems
	}
	dropsExtras := len(profiles) > 0 && !to.KeepExtras
	c.editPeople(func(d edit.Declaration, user desired.User) {
		moveDepartment(d, user, department)
		for _, profile := range edit.OnlyIn(profiles, user.Profiles) {
			d.AddProfile(profile)
		}
		for _, profile := range user.Profiles {
			if len(profiles) > 0 && !slices.Contains(profiles, profile) {
				d.RemoveProfile(profile)
			} else if dropsExtras {
				d.DropExceptions(profile)
			}
		}
		if dropsExtras {
			yamledit.Delete(d.Node, "permissions")
		}
	})
	return c.commit(func(before, after desired.User, _ access.Changes) (bool, []string) {
		wanted, extras := profiles, extrasOf(before)
		if len(profiles) == 0 {
			wanted = before.Profiles
		}
		if dropsExtras {
			extras = nil
		}
		var notes []string
		for _, kept := range policy.KeptExtras(before, after, &access.Company{}, today) {
			notes = append(notes, "keeps the extra "+kept)
		}
		return isMoved(after, wanted, extras, cmp.Or(department, before.Department)), notes
	})
}

// MoveMembers gives everyone who has some profiles others in their place, and removes the emptied ones.
// People keep their extras, their dates, and the exceptions that still leave something out.
func MoveMembers(dir *edit.Dir, membersOf []string, to Moving, today perm.Date) (Report, error) {
	c := newChange(dir, today)
	emptied, profiles := c.findProfiles(membersOf), c.findProfiles(to.Profiles)
	department := c.findDepartment(to.Department)
	if len(edit.OnlyIn(emptied, profiles)) < len(emptied) {
		c.fail("--members-of and --profile name the same profile", "give --profile the one that they move to")
	}
	if len(c.problems) > 0 {
		return Report{}, c.problems
	}
	for _, user := range dir.Config.Users {
		if len(edit.OnlyIn(user.Profiles, emptied)) < len(user.Profiles) {
			c.people = append(c.people, user)
		}
	}
	c.editPeople(func(d edit.Declaration, user desired.User) {
		moveDepartment(d, user, department)
		for _, old := range emptied {
			if !d.HasProfile(old) {
				continue
			}
			successors := slices.DeleteFunc(slices.Clone(profiles), d.HasProfile)
			d.SwapProfile(old, successors)
			for _, successor := range successors {
				refitExceptions(d, user, c.profiles[old], c.profiles[successor])
			}
		}
	})
	for _, name := range emptied {
		c.edits[dir.Name(c.profiles[name].Pos.File)] = nil
	}
	c.report.RemovedProfiles = emptied
	return c.commit(func(before, after desired.User, _ access.Changes) (bool, []string) {
		wanted := slices.Concat(edit.OnlyIn(before.Profiles, emptied), profiles)
		return isMoved(after, wanted, extrasOf(before), cmp.Or(department, before.Department)), nil
	})
}

func (c *change) findDepartment(typed string) string {
	department, ok := meaning.FindDepartment(typed)
	if !ok && typed != "" {
		c.fail(fmt.Sprintf("unknown department %.100q", typed), meaning.DepartmentHint(typed))
	}
	return department
}

func moveDepartment(d edit.Declaration, user desired.User, department string) {
	if department != "" && department != user.Department {
		d.SetDepartment(department)
	}
}

func extrasOf(user desired.User) []desired.Grant {
	return slices.DeleteFunc(slices.Clone(user.Grants), func(grant desired.Grant) bool { return grant.Profile != "" })
}

func isMoved(user desired.User, profiles []string, extras []desired.Grant, department string) bool {
	return len(edit.OnlyIn(user.Profiles, profiles))+len(edit.OnlyIn(profiles, user.Profiles)) == 0 &&
		slices.EqualFunc(extrasOf(user), extras, access.SameGrant) && user.Department == department
}
