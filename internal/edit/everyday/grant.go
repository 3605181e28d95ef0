package everyday

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// granting is what Grant gives each person.
type granting struct {
	items    []access.Item
	profiles []desired.Profile
	// until is the last day, or empty for lasting access.
	until perm.Date
}

// Grant gives people some access. expires is a date, days from today such as "3d", or empty for lasting access.
// Granting again changes only the date, and never shortens what has none.
func Grant(dir *edit.Dir, addresses []string, what Selection, expires string, today perm.Date) (Report, error) {
	if err := what.check(); err != nil {
		return Report{}, err
	}
	c := newChange(dir, today)
	c.choose(addresses)
	c.refuseInactive()
	until, problems := edit.LastDay(table.Cell{Text: expires}, table.Dates{}, today)
	c.problems = append(c.problems, problems...)
	g := granting{until: until, items: c.itemsToGrant(what)}
	for _, name := range c.findProfiles(what.Profiles) {
		g.profiles = append(g.profiles, c.profiles[name])
	}
	isOfCompany := func(item access.Item) bool { return item.Kind == entity.Company }
	if g.until != "" && slices.ContainsFunc(g.items, isOfCompany) {
		c.fail("a company permission cannot have a date of its own",
			"put it in a profile, and grant that with --profile and --expires")
	}
	if len(c.problems) == 0 {
		c.editPeople(func(d edit.Declaration, user desired.User) { g.apply(d, user, c.profiles) })
	}
	return c.commit(g.judge)
}

func (c *change) itemsToGrant(what Selection) []access.Item {
	const mayBeNew = true
	var items []access.Item
	for _, role := range c.find(entity.Role, what.Roles, nil, mayBeNew) {
		items = append(items, access.Item{Entity: entity.OfRole(role)})
	}
	scope, places := perm.CompanyScope, []entity.Entity{entity.OfCompany()}
	switch {
	case len(what.Workspaces) == 0 && len(what.Teams)+len(what.Sets) > 0:
		c.fail("a team or a permission set is given in a workspace", "add --workspace")
		return nil
	case len(what.Teams) > 0:
		scope, places = perm.TeamScope, nil
	case len(what.Workspaces) > 0 && len(what.Permissions)+len(what.Sets) == 0:
		c.fail("--workspace alone grants nothing", "add --permission, --team or --set")
		return nil
	case len(what.Workspaces) > 0:
		scope, places = perm.WorkspaceScope, nil
	}
	sets := c.find(entity.Set, what.Sets, nil, mayBeNew)
	for _, workspace := range c.find(entity.Workspace, what.Workspaces, nil, mayBeNew) {
		for _, set := range sets {
			items = append(items, access.Item{Entity: entity.OfSet(workspace, set)})
		}
		for _, team := range c.find(entity.Team, what.Teams, []perm.Ref{workspace}, mayBeNew) {
			places = append(places, entity.OfTeam(workspace, team))
		}
		if scope == perm.WorkspaceScope {
			places = append(places, entity.OfWorkspace(workspace))
		}
	}
	permissions := c.findPermissions(what.Permissions, scope)
	for _, place := range places {
		for _, permission := range permissions {
			items = append(items, access.Item{Entity: place, Permission: permission})
		}
		if len(permissions) == 0 && place.Kind == entity.Team {
			items = append(items, access.Item{Entity: place})
		}
	}
	return items
}

func (g granting) apply(d edit.Declaration, user desired.User, profiles map[string]desired.Profile) {
	for _, profile := range g.profiles {
		if !d.HasProfile(profile.Name) {
			d.AddProfile(profile.Name)
		} else if d.ProfileExpiry(profile.Name) == "" {
			continue
		}
		d.SetProfileExpiry(profile.Name, g.until)
	}
	for _, item := range g.items {
		if givesForGood(user.Grants, item) {
			continue
		}
		restoring := profileToRestore(user, item, profiles)
		if g.until == "" && restoring != "" {
			d.Without(restoring).Remove(item)
		} else {
			addExtra(d.Own().Until(g.until), item)
		}
		dropOtherDates(d.Own(), item, g.until)
	}
}

func addExtra(entries edit.Entries, item access.Item) {
	if item.Permission == "" {
		entries.Add(item)
		return
	}
	// One more string can change what those of a legacy list mean.
	listed, _ := entries.Listed(item.Entity)
	entries.SetListed(item.Entity, meaning.Unite(item.Scope(), [][]string{listed, {item.Permission}}))
}

// dropOtherDates takes an item out of the entries that gave it until another day.
func dropOtherDates(own edit.Entries, item access.Item, until perm.Date) {
	for _, entries := range own.ByDate(item.Entity) {
		listed, found := entries.Listed(item.Entity)
		switch {
		case !found || entries.Date() == until:
			continue
		case item.IsRoleOrSet():
			entries.Remove(item)
		case slices.Contains(listed, item.Permission):
			kept, _, _ := meaning.Trim(item.Scope(), listed, []string{item.Permission})
			entries.SetListed(item.Entity, kept)
		case item.Permission != "":
			continue
		}
		entries.Prune(item.Entity)
	}
}

// profileToRestore returns the profile, if any, that would give a user an item for good but for an exception.
func profileToRestore(user desired.User, item access.Item, profiles map[string]desired.Profile) string {
	for _, exception := range user.Exceptions {
		isOfItem := slices.ContainsFunc(access.ItemsOf(exception), func(other access.Item) bool {
			return other.Same(item.Entity) && other.Permission == item.Permission
		})
		if isOfItem && exception.Expires == "" && givesForGood(profiles[exception.Profile].Grants, item) {
			return exception.Profile
		}
	}
	return ""
}

func givesForGood(grants []desired.Grant, item access.Item) bool {
	return slices.ContainsFunc(grants, func(grant desired.Grant) bool { return !grant.Dated && gives(grant, item) })
}

// gives reports whether a grant surely gives an item: by either of Braze's tables, if through a legacy string.
func gives(grant desired.Grant, item access.Item) bool {
	if !access.EntityOf(grant).Same(item.Entity) {
		return false
	}
	if item.Permission == "" || slices.Contains(grant.Strings(), item.Permission) {
		return true
	}
	for _, revision := range meaning.Revisions() {
		if !slices.Contains(meaning.Of(revision, grant.Scope(), grant.Strings()), item.Permission) {
			return false
		}
	}
	return true
}

// judge demands that a person has all that was asked for, gains nothing else and loses nothing.
func (g granting) judge(before, after desired.User, changes access.Changes) (asAsked bool, notes []string) {
	asAsked = !slices.ContainsFunc(changes.Lost, isAccess)
	var asked []desired.Grant
	for _, item := range g.items {
		asked = append(asked, access.GrantOf(item.Entity, strings.Fields(item.Permission)...))
		asAsked = asAsked && slices.ContainsFunc(after.Grants, func(grant desired.Grant) bool {
			return gives(grant, item) && grant.Expires.Earlier(g.until) == g.until.Earlier(after.Expires)
		})
		if givesForGood(before.Grants, item) {
			notes = append(notes, "already holds "+item.String()+", with no end date of its own")
		}
	}
	for _, profile := range g.profiles {
		asked = append(asked, profile.Grants...)
		asAsked = asAsked && slices.Contains(after.Profiles, profile.Name)
	}
	allowed := access.Of(slices.Concat(asked, before.Grants), &access.Company{}).Join()
	for _, gained := range changes.Gained {
		asAsked = asAsked && slices.ContainsFunc(allowed, func(held access.Held) bool {
			return held.Same(gained.Entity) && held.Permission == gained.Permission
		})
	}
	return asAsked, notes
}
