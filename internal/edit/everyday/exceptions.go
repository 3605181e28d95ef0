package everyday

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// refitExceptions is for a user whose exceptions to an old profile now apply to another, or to an edited one.
// Those that leave nothing out any more go, and the others keep their meaning.
func refitExceptions(d edit.Declaration, user desired.User, old, now desired.Profile) {
	exceptions := d.Without(now.Name)
	for _, exception := range user.Exceptions {
		if exception.Profile != old.Name {
			continue
		}
		for _, item := range edit.IdleItems(user, exception, now.Grants) {
			exceptions.Remove(item)
		}
	}
	for _, grant := range now.Grants {
		excepted := edit.Excepted(user, old.Name, grant)
		if len(excepted) == 0 || meaning.IsLegacyList(grant.Scope(), grant.Strings()) {
			continue
		}
		at := access.EntityOf(grant)
		inOld := slices.IndexFunc(old.Grants, func(other desired.Grant) bool { return access.EntityOf(other).Same(at) })
		if inOld < 0 {
			continue
		}
		if leftOut, differs := translate(excepted, old.Grants[inOld], grant); differs {
			exceptions.Replace(at, excepted, leftOut)
		}
	}
}

// translate returns the granular strings that leave out of a grant what excepted left out of an old one, and whether
// excepted itself would leave out something else.
//
// From a legacy list, edit_segments takes archive_segments too, and basic_access leaves whatever another string gives
// as well. From a granular list, neither is so.
func translate(excepted []string, old, now desired.Grant) (leftOut []string, differs bool) {
	leftOf := func(grant desired.Grant) []string {
		kept, _, _ := meaning.Trim(grant.Scope(), grant.Strings(), excepted)
		return edit.Granular(access.GrantOf(access.EntityOf(grant), kept...))
	}
	had, wouldHave := leftOf(old), leftOf(now)
	withheld := edit.OnlyIn(edit.Granular(old), had)
	// They keep what they had, and get nothing that was withheld. For what is new, the exception counts as written.
	shouldHave := slices.Concat(had, edit.OnlyIn(wouldHave, withheld))
	offered := edit.Granular(now)
	leftOut = edit.OnlyIn(offered, shouldHave)
	return leftOut, !slices.Equal(leftOut, edit.OnlyIn(offered, wouldHave))
}
