package policy

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// KeptExtras words the sensitive access that someone whose profiles have changed held before, and still holds although
// none of their profiles gives it. A role or set whose contents are unknown counts as sensitive.
func KeptExtras(before, after desired.User, company *access.Company, today perm.Date) []string {
	if slices.Equal(slices.Sorted(slices.Values(before.Profiles)), slices.Sorted(slices.Values(after.Profiles))) {
		return nil
	}
	isSensitive := func(h access.Holding) bool { return (h.IsSensitive() || h.Unseen) && h.ImpliedBy == "" }
	had := access.Of(before.GrantsOn(today), company).Where(isSensitive)
	has := access.Of(after.GrantsOn(today), company).Where(isSensitive)
	byProfile := has.Where(func(h access.Holding) bool { return h.Profile != "" })

	var kept []string
	for _, h := range has {
		isKeptExtra := slices.ContainsFunc(had, h.SamePath) && !slices.ContainsFunc(byProfile, h.SamePath)
		if item := h.Item().String(); isKeptExtra && !slices.Contains(kept, item) {
			kept = append(kept, item)
		}
	}
	return kept
}
