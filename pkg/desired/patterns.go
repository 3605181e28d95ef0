package desired

import "github.com/scim-sync/scim-sync/internal/address"

// A list up to this long is matched as it stands.
const maxUnindexed = 16

// patternIndex speeds up one list of the settings, for as long as no other list is put in its place.
type patternIndex struct {
	list []string
	set  *address.Set
}

func indexPatterns(list []string) patternIndex {
	if len(list) <= maxUnindexed {
		return patternIndex{}
	}
	return patternIndex{list, address.NewSet(list)}
}

func (x patternIndex) matches(list []string, userName string) bool {
	isTheIndexedSlice := x.set != nil && len(list) == len(x.list) && &list[0] == &x.list[0]
	if isTheIndexedSlice {
		return x.set.Has(userName)
	}
	return address.Matches(list, userName)
}
