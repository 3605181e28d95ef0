package plan

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// explain adds what a reviewer needs to each difference: the profiles or the expiry behind it, whether a role or set
// holds something sensitive, and what no reply has confirmed.
func (b *builder) explain(differences []located, grants []desired.Grant) []Difference {
	granted := make([][]string, len(grants))
	for i, grant := range grants {
		for _, revision := range meaning.Revisions() {
			granted[i] = append(granted[i], meaning.Of(revision, grant.Scope(), grant.Strings())...)
		}
	}
	byPlace := access.IndexByPlace(grants)
	explained := make([]Difference, len(differences))
	for i, d := range differences {
		b.noteContents(&d)
		b.noteUnconfirmed(&d)
		var origins []desired.Grant
		for _, at := range byPlace.Find(d.entity.Workspace, d.entity.Team()) {
			if d.comesFrom(grants[at], granted[at]) {
				b.noteOrigin(&d, grants[at])
				origins = append(origins, grants[at])
			}
		}
		lastDay := access.LastDay(origins, func(grant desired.Grant) perm.Date { return grant.Expires })
		if d.Op == Add && !lastDay.Lapsed(b.Today) {
			d.Expires = lastDay
		}
		slices.Sort(d.Profiles)
		explained[i] = d.Difference
	}
	return explained
}

// noteContents looks into a role or a set, as far as the replies show it.
func (b *builder) noteContents(d *located) {
	if !d.entity.IsRoleOrSet() {
		return
	}
	contents := access.Of([]desired.Grant{access.GrantOf(d.entity)}, b.company)
	d.Sensitive = slices.ContainsFunc(contents, access.Holding.IsSensitive)
	d.Unseen = d.Op == Add && slices.ContainsFunc(contents, func(h access.Holding) bool { return h.Unseen })
}

// noteUnconfirmed marks a granted name that no reply has shown. If the file has an ID beside it, that is shown, so
// that a file cannot show reviewers one name while it grants another.
func (b *builder) noteUnconfirmed(d *located) {
	own := d.entity.Own()
	if d.addsEntity() && own.Name != "" && len(b.company.Matching(d.entity)) == 0 {
		d.UnconfirmedID = own.ID
		d.Unconfirmed = own.ID == ""
	}
}

func (b *builder) noteOrigin(d *located, grant desired.Grant) {
	lapsed := grant.Expires.Lapsed(b.Today)
	if d.Op == Remove && lapsed {
		d.Expired = max(d.Expired, grant.Expires)
	}
	if d.Op == Add && !lapsed && grant.Profile != "" && !slices.Contains(d.Profiles, grant.Profile) {
		d.Profiles = append(d.Profiles, grant.Profile)
	}
}

// addsEntity reports whether the difference gives a workspace, team, role or set.
func (d located) addsEntity() bool { return d.Op == Add && d.IsAccess() && d.Kind != Permission }

// comesFrom reports whether a grant gives what the difference is about. granted is what its strings amount to.
func (d located) comesFrom(grant desired.Grant, granted []string) bool {
	switch d.Kind {
	case Permission:
		return access.PlaceOf(grant).Same(d.entity) && slices.Contains(granted, d.Value)
	case Workspace, Team:
		return access.PlaceOf(grant).Same(d.entity)
	case Role, Set:
		return access.EntityOf(grant).Same(d.entity)
	default:
		return false
	}
}

// noteExceptions marks the removals that an exception asks for. explained has an element for each of differences.
func noteExceptions(explained []Difference, differences []located, exceptions []desired.Grant) {
	if len(exceptions) == 0 {
		return
	}
	byPlace := meaning.IndexOf(differences, func(d located) (workspace, team perm.Ref) {
		return d.entity.Workspace, d.entity.Team()
	})
	for _, exception := range exceptions {
		leftOut := meaning.Of(perm.LaterTable, exception.Scope(), exception.Strings())
		namesStrings := len(leftOut) > 0 // otherwise it leaves out a whole entry
		place := access.PlaceOf(exception)
		for _, i := range byPlace.Find(place.Workspace, place.Team()) {
			d := differences[i]
			if d.Op == Remove && (d.Kind == Permission) == namesStrings && d.comesFrom(exception, leftOut) {
				explained[i].LeftOutOf = append(explained[i].LeftOutOf, exception.Profile)
			}
		}
	}
}
