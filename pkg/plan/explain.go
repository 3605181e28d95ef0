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
		meant[i] = meaning.Of(grant.Scope(), grant.Strings())
	}
	explained := make([]Difference, len(differences))
	for i, d := range differences {
		if d.Kind == Role || d.Kind == Set {
			d.Sensitive = b.holdsSensitive(d)
		}
		for j, grant := range grants {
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
	samePlace := access.PlaceOf(grant).Same(access.Place{Scope: d.fact.scope(), Workspace: d.fact.workspace, Team: d.fact.team})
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

func (b *builder) holdsSensitive(d located) bool {
	grant := desired.Grant{Kind: desired.RoleGrant, Ref: d.fact.container}
	if d.fact.workspace != (perm.Ref{}) {
		grant.Kind, grant.Workspace = desired.SetGrant, d.fact.workspace
	}
	return slices.ContainsFunc(access.Of([]desired.Grant{grant}, b.company), access.Holding.IsSensitive)
}
