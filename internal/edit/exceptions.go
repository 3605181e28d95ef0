package edit

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Excepted returns the strings that a user's exceptions to one profile list for a grant.
func Excepted(user desired.User, profile string, grant desired.Grant) []string {
	var excepted []string
	for _, exception := range user.Exceptions {
		if exception.Profile == profile && exception.Covers(grant) {
			excepted = append(excepted, exception.Strings()...)
		}
	}
	return excepted
}

// IdleItems returns the items of one of a user's exceptions that leave nothing out of some grants, and so can go.
// An exception that names a whole entry is one item.
func IdleItems(user desired.User, exception desired.Grant, grants []desired.Grant) []access.Item {
	isCovered, idle := false, exception.Strings()
	for _, grant := range grants {
		if exception.Covers(grant) {
			isCovered = true
			_, unmatched, _ := meaning.Trim(grant.Scope(), grant.Strings(), Excepted(user, exception.Profile, grant))
			idle = slices.DeleteFunc(idle, func(s string) bool { return !slices.Contains(unmatched, s) })
		}
	}
	if !isCovered && mayBeMeantFor(exception, grants) {
		return nil
	}
	at := access.EntityOf(exception)
	if !isCovered && len(exception.Permissions) == 0 {
		return []access.Item{{Entity: at}}
	}
	var items []access.Item
	for _, permission := range idle {
		items = append(items, access.Item{Entity: at, Permission: permission})
	}
	return items
}

// mayBeMeantFor reports whether an exception may miss a grant only because one gives a name and the other an ID.
// Someone then holds what they should not, so the exception and its warning must stay.
func mayBeMeantFor(exception desired.Grant, grants []desired.Grant) bool {
	mayBeSame := func(a, b perm.Ref) bool {
		canCompare := a.ID != "" && b.ID != "" || a.Name != "" && b.Name != ""
		return a.Same(b) || !canCompare
	}
	return slices.ContainsFunc(grants, func(grant desired.Grant) bool {
		return grant.Kind == exception.Kind &&
			mayBeSame(grant.Workspace, exception.Workspace) && mayBeSame(grant.Ref, exception.Ref)
	})
}
