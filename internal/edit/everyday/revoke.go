package everyday

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// revoking is what Revoke takes from each person. No workspaces means everywhere.
type revoking struct {
	permissions, profiles          []string
	workspaces, teams, roles, sets []perm.Ref
	today                          perm.Date
}

// Revoke takes some access from people: an extra goes, and a profile gets an exception.
func Revoke(dir *edit.Dir, addresses []string, what Selection, today perm.Date) (Report, error) {
	if err := what.check(); err != nil {
		return Report{}, err
	}
	c := newChange(dir, today)
	c.choose(addresses)
	r := c.revoking(what)
	if len(c.problems) == 0 {
		c.editPeople(func(d edit.Declaration, user desired.User) {
			r.dropOwn(d, user.Grants, "")
			r.addExceptions(d, user)
		})
	}
	return c.commit(r.judge)
}

// RevokeAll takes some access from every user and every profile.
func RevokeAll(dir *edit.Dir, what Selection, today perm.Date) (Report, error) {
	if err := what.check(); err != nil {
		return Report{}, err
	}
	c := newChange(dir, today)
	c.people, c.isEveryone = dir.Config.Users, true
	r := c.revoking(what)
	if len(c.problems) > 0 {
		return Report{}, c.problems
	}
	edited, err := c.editProfiles(r)
	if err != nil {
		return Report{}, err
	}
	c.editPeople(func(d edit.Declaration, user desired.User) {
		for _, name := range user.Profiles {
			if profile, ok := edited[name]; ok {
				refitExceptions(d, user, c.profiles[name], profile)
			}
		}
		r.dropOwn(d, user.Grants, "")
	})
	return c.commit(r.judge)
}

// editProfiles takes the access out of every profile, and returns those that changed, as they now are.
func (c *change) editProfiles(r revoking) (map[string]desired.Profile, error) {
	changes := map[string]func(*yamledit.File) error{}
	for _, profile := range c.profiles {
		if !slices.ContainsFunc(profile.Grants, r.touches) {
			continue
		}
		changes[c.dir.Name(profile.Pos.File)] = func(file *yamledit.File) error {
			d := edit.Declaration{Node: file.Documents()[0]}
			r.dropOwn(d, profile.Grants, profile.Name)
			yamledit.Ensure(d.Node, "permissions", yamledit.Flow(yamledit.Mapping())) // a profile must have the key
			return nil
		}
	}
	if err := diag.Join(c.dir.EditAll(c.edits, changes)); err != nil {
		return nil, err
	}
	after, err := c.dir.Load(c.edits)
	if err != nil {
		return nil, edit.WouldNotLoad{Problems: diag.Of(err)}
	}
	edited := edit.ProfilesByName(after)
	maps.DeleteFunc(edited, func(_ string, p desired.Profile) bool { return changes[c.dir.Name(p.Pos.File)] == nil })
	return edited, nil
}

func (c *change) revoking(what Selection) revoking {
	const mayBeNew = false
	scopes := meaning.Scopes()
	if len(what.Teams) > 0 {
		scopes = []perm.Scope{perm.TeamScope}
	} else if len(what.Workspaces) > 0 {
		scopes = []perm.Scope{perm.WorkspaceScope, perm.TeamScope}
	}
	workspaces := c.find(entity.Workspace, what.Workspaces, nil, mayBeNew)
	return revoking{
		permissions: c.findPermissions(what.Permissions, scopes...),
		profiles:    c.findProfiles(what.Profiles),
		workspaces:  workspaces,
		teams:       c.find(entity.Team, what.Teams, workspaces, mayBeNew),
		roles:       c.find(entity.Role, what.Roles, nil, mayBeNew),
		sets:        c.find(entity.Set, what.Sets, nil, mayBeNew),
		today:       c.today,
	}
}

// reaches reports whether a place lies within the workspaces and teams that were given.
func (r revoking) reaches(place entity.Entity) bool {
	return isAmongOrAny(place.Workspace, r.workspaces) && isAmongOrAny(place.Team(), r.teams)
}

// takesPlaces reports whether whole workspaces or teams go, because nothing in them was named.
func (r revoking) takesPlaces() bool {
	return len(r.permissions)+len(r.sets) == 0 && len(r.workspaces)+len(r.teams) > 0
}

// takesWhole reports whether an entity goes, with all that is in it.
func (r revoking) takesWhole(e entity.Entity) bool {
	switch {
	case e.Kind == entity.Role:
		return isAmong(e.Ref, r.roles)
	case e.Kind == entity.Set:
		return isAmong(e.Ref, r.sets) && r.reaches(e.Place())
	case len(r.teams) > 0:
		return r.takesPlaces() && r.reaches(e)
	}
	return r.takesPlaces() && e.Kind == entity.Workspace && r.reaches(e)
}

// takenFrom returns the permissions to revoke that a list at some place has, or gives through a legacy string.
func (r revoking) takenFrom(place entity.Entity, list []string) []string {
	if !r.reaches(place) {
		return nil
	}
	_, unmatched, _ := meaning.Trim(place.Scope(), list, r.permissions)
	return edit.OnlyIn(r.permissions, unmatched)
}

func (r revoking) touches(grant desired.Grant) bool {
	e := access.EntityOf(grant)
	return r.takesWhole(e) || len(r.takenFrom(e, grant.Strings())) > 0
}

// dropOwn edits what a declaration gives by itself. profile is its name, or empty for a user.
func (r revoking) dropOwn(d edit.Declaration, grants []desired.Grant, profile string) {
	for _, name := range r.profiles {
		d.RemoveProfile(name)
	}
	for _, grant := range grants {
		if grant.Profile != profile || !r.touches(grant) {
			continue
		}
		e := access.EntityOf(grant)
		for _, entries := range d.Own().ByDate(e) {
			listed, found := entries.Listed(e)
			switch taken := r.takenFrom(e, listed); {
			case found && r.takesWhole(e):
				entries.Remove(access.Item{Entity: e})
			case len(taken) > 0:
				kept, _, _ := meaning.Trim(e.Scope(), listed, taken)
				entries.SetListed(e, kept)
			default:
				continue
			}
			entries.Prune(e)
		}
	}
}

func (r revoking) addExceptions(d edit.Declaration, user desired.User) {
	for _, grant := range user.Grants {
		if grant.Profile == "" || !d.HasProfile(grant.Profile) {
			continue
		}
		e := access.EntityOf(grant)
		if r.takesWhole(e) {
			d.Without(grant.Profile).Add(access.Item{Entity: e})
		}
		for _, permission := range r.takenFrom(e, grant.Strings()) {
			d.Without(grant.Profile).Add(access.Item{Entity: e, Permission: permission})
		}
	}
}

// judge demands that no file gives a person the access any more, and that they gain nothing.
func (r revoking) judge(_, after desired.User, changes access.Changes) (asAsked bool, notes []string) {
	isListed := func(grant desired.Grant) bool {
		e := access.EntityOf(grant)
		lacks := edit.OnlyIn(r.permissions, grant.Strings())
		return r.takesWhole(e) || r.reaches(e) && len(lacks) < len(r.permissions)
	}

	asAsked = !slices.ContainsFunc(after.Grants, isListed) && !slices.ContainsFunc(changes.Gained, isAccess) &&
		len(edit.OnlyIn(r.profiles, after.Profiles)) == len(r.profiles)
	return asAsked, r.whatRemains(after)
}

// whatRemains names each way by which a person still has the access, or might.
func (r revoking) whatRemains(user desired.User) []string {
	holdings := access.Of(user.GrantsOn(r.today), &access.Company{}).Where(func(h access.Holding) bool {
		liesAbove := h.Place.Kind == entity.Company ||
			h.Place.Kind == entity.Workspace && isAmongOrAny(h.Place.Workspace, r.workspaces)
		return liesAbove || r.reaches(h.Place)
	})
	var notes []string
	for _, h := range holdings {
		for _, permission := range r.permissions {
			query := access.NewQuery(permission, nil)
			switch {
			case query.Matches(h) || h.IsCompanyAdmin():
				giver := access.Item{Entity: h.Place, Permission: cmp.Or(h.Legacy, h.ImpliedBy, h.Permission)}
				notes = append(notes, fmt.Sprintf("still holds %s through %s", permission, giver))
			case h.Unseen && query.CouldHideInRoles():
				notes = append(notes, fmt.Sprintf("might still hold %s through %s, whose contents are set in Braze",
					permission, h.Item()))
			}
		}
		switch {
		case !r.takesPlaces():
		case h.Permission == perm.Admin:
			notes = append(notes, fmt.Sprintf("still has access there through %s", h.Item()))
		case h.Unseen:
			notes = append(notes, fmt.Sprintf("might still have access there through %s, "+
				"whose contents are set in Braze", h.Item()))
		}
	}
	slices.Sort(notes)
	return slices.Compact(notes)
}
