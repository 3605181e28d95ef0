package plan

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// withoutLapsed returns the account less what has lapsed, and otherwise as it is. That is all that a date may do by
// itself: any other difference from declared has not been through a review.
func (b *builder) withoutLapsed(user desired.User, live, declared perm.User) perm.User {
	var lapsed []access.Item
	differences := compareWithLeftovers(live, declared)
	for i, d := range b.explain(differences, user.Grants) {
		if d.IsAccess() && (d.Expired != "" || user.Expires.Lapsed(b.Today)) {
			lapsed = append(lapsed, differences[i].item())
		}
	}
	if len(lapsed) == 0 {
		return live
	}
	return perm.User{
		UserName:    declared.UserName,
		Name:        fillName(live.Name, declared.Name),
		Department:  cmp.Or(live.Department, declared.Department),
		Permissions: withoutItems(live.Permissions, lapsed),
	}
}

// withoutItems returns an account's tree as a write, less some items.
// A workspace or team stays while it holds anything.
func withoutItems(live perm.Permissions, items []access.Item) perm.Permissions {
	goneEntities, goneStrings := map[entity.Entity]bool{}, map[entity.Entity][]string{}
	for _, item := range items {
		if item.Permission == "" {
			goneEntities[item.Entity] = true
		} else {
			goneStrings[item.Entity] = append(goneStrings[item.Entity], item.Permission)
		}
	}
	keptStrings := func(e entity.Entity, list []string) []string {
		return meaning.Without(e.Scope(), list, goneStrings[e])
	}

	tree := perm.Permissions{Company: keptStrings(entity.OfCompany(), live.Company)}
	for _, role := range live.Roles {
		if !goneEntities[entity.OfRole(role.Ref())] {
			tree.Roles = append(tree.Roles, perm.Role{Name: role.Name, ID: role.ID})
		}
	}
	for _, w := range live.Workspaces {
		workspace := entity.OfWorkspace(w.Ref())
		kept := perm.Workspace{Name: w.Name, ID: w.ID, Permissions: keptStrings(workspace, meaning.BeyondSets(w))}
		for _, set := range w.Sets {
			if !goneEntities[entity.OfSet(w.Ref(), set.Ref())] {
				kept.Sets = append(kept.Sets, perm.Set{Name: set.Name, ID: set.ID})
			}
		}
		for _, team := range w.Teams {
			e := entity.OfTeam(w.Ref(), team.Ref())
			team.Permissions = keptStrings(e, team.Permissions)
			if len(team.Permissions) > 0 || !goneEntities[e] {
				kept.Teams = append(kept.Teams, team)
			}
		}
		if !access.IsEmpty(kept) || !goneEntities[workspace] {
			tree.Workspaces = append(tree.Workspaces, kept)
		}
	}
	return tree
}

// urgentRemovals returns the part of an update that takes away lapsed or sensitive access, if that can be made alone.
func (c Change) urgentRemovals() (Change, bool) {
	type subject struct {
		kind                   Kind
		workspace, team, value string
	}
	subjectOf := func(d Difference) subject { return subject{d.Kind, d.Workspace, d.Team, d.Value} }
	urgent := map[subject]Difference{}
	for _, d := range c.Diff {
		if d.Op == Remove && (d.Expired != "" || d.Sensitive) {
			urgent[subjectOf(d)] = d
		}
	}
	if len(urgent) == 0 || c.Before == nil || c.After == nil || len(c.AwaitsAdmin) > 0 {
		return c, false
	}
	var removed []access.Item
	for _, d := range compareWithLeftovers(*c.Before, *c.After) {
		if _, ok := urgent[subjectOf(d.Difference)]; ok && d.Op == Remove {
			removed = append(removed, d.item())
		}
	}
	after := perm.User{
		UserName:    c.After.UserName,
		Name:        fillName(c.Before.Name, c.After.Name),
		Department:  cmp.Or(c.Before.Department, c.After.Department),
		Permissions: withoutItems(c.Before.Permissions, removed),
	}
	part := Change{
		Action: Update, UserName: c.UserName, Pos: c.Pos, Before: c.Before, After: &after,
		Reason: "only the removals that cannot wait; the rest is held", SpareWorkspace: c.SpareWorkspace,
	}
	for _, d := range compareWithLeftovers(*c.Before, after) {
		if d.Op == Add && d.IsAccess() {
			return c, false
		}
		if explained, ok := urgent[subjectOf(d.Difference)]; ok {
			d.Difference = explained
		}
		part.Diff = append(part.Diff, d.Difference)
	}
	return part, slices.ContainsFunc(Compare(*c.Before, after), Difference.IsAccess)
}
