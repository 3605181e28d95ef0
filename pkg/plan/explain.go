package plan

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// explain adds to each difference the profiles or the expiry behind it, and
// marks the roles and sets that are known to hold something sensitive.
func (b *builder) explain(differences []located, grants []desired.Grant) []Difference {
	meant := make([][]string, len(grants))
	for i, grant := range grants {
		for _, revision := range meaning.Revisions() {
			meant[i] = append(meant[i], meaning.Of(revision, grant.Scope(), grant.Strings())...)
		}
	}
	byPlace := access.IndexByPlace(grants)
	explained := make([]Difference, len(differences))
	for i, d := range differences {
		if d.Kind == Role || d.Kind == Set {
			contents := b.contentsOf(d)
			d.Sensitive = slices.ContainsFunc(contents, access.Holding.IsSensitive)
			d.Unseen = d.Op == Add && slices.ContainsFunc(contents, func(h access.Holding) bool { return h.Unseen })
		}
		// An ID beside a name is marked too, so that a file cannot show reviewers one name while it grants another.
		if n, ok := d.fact.named(); ok && n.ref.Name != "" && d.Op == Add && len(b.shown(n)) == 0 {
			d.UnconfirmedID, d.Unconfirmed = n.ref.ID, n.ref.ID == ""
		}
		for _, j := range byPlace.Find(d.fact.workspace, d.fact.team) {
			grant := grants[j]
			if !d.comesFrom(grant, meant[j]) {
				continue
			}
			lapsed := grant.Expires.Lapsed(b.Today)
			if d.Op == Remove && lapsed {
				d.Expired = max(d.Expired, grant.Expires)
			}
			if d.Op == Add && !lapsed && grant.Profile != "" && !slices.Contains(d.Profiles, grant.Profile) {
				d.Profiles = append(d.Profiles, grant.Profile)
			}
		}
		slices.Sort(d.Profiles)
		explained[i] = d.Difference
	}
	return explained
}

func (d located) comesFrom(grant desired.Grant, meant []string) bool {
	samePlace := access.PlaceOf(grant).Same(d.fact.place())
	switch d.Kind {
	case Permission:
		return samePlace && slices.Contains(meant, d.Value)
	case Workspace, Team:
		return samePlace
	case Role:
		return grant.Kind == desired.RoleGrant && grant.Ref.Same(d.fact.container)
	case Set:
		return samePlace && grant.Kind == desired.SetGrant && grant.Ref.Same(d.fact.container)
	default:
		return false
	}
}

func (b *builder) contentsOf(d located) access.Effective {
	grant := desired.Grant{Kind: desired.RoleGrant, Ref: d.fact.container}
	if d.fact.workspace != (perm.Ref{}) {
		grant.Kind, grant.Workspace = desired.SetGrant, d.fact.workspace
	}
	return access.Of([]desired.Grant{grant}, b.company)
}

// noteExceptions marks the removals that an exception asks for. explained goes with differences.
func noteExceptions(explained []Difference, differences []located, exceptions []desired.Grant) {
	if len(exceptions) == 0 {
		return
	}
	byPlace := meaning.IndexOf(differences, func(d located) (workspace, team perm.Ref) { return d.fact.workspace, d.fact.team })
	for _, exception := range exceptions {
		meant := meaning.Of(perm.LaterTable, exception.Scope(), exception.Strings())
		place := access.PlaceOf(exception)
		for _, i := range byPlace.Find(place.Workspace, place.Team()) {
			if d := differences[i]; d.Op == Remove && (d.Kind == Permission) == (len(meant) > 0) && d.comesFrom(exception, meant) {
				explained[i].LeftOutOf = append(explained[i].LeftOutOf, exception.Profile)
			}
		}
	}
}
