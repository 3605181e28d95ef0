package tidy

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// Twin is a profile that seems to be for the same job as another. Joining them changes access, so tidy never does.
type Twin struct {
	Profile string `json:"profile"`
	// Of is the profile that would stay.
	Of string `json:"of"`
	// Members is how many would move.
	Members int `json:"members"`
	// Loses is what only Profile gives, and Gains what only the other does. Sensitive items come first.
	Loses   []string `json:"loses,omitempty"`
	Gains   []string `json:"gains,omitempty"`
	Command string   `json:"command"`
	// Conflicts are the members who must be dealt with before Command can work. They would have both a set and a
	// list of permissions in one workspace.
	Conflicts []string `json:"conflicts,omitempty"`

	// lost and gained are Loses and Gains before they are worded, for the text.
	lost, gained []access.Item
}

// profileInUse is a profile with what the search for twins asks of it.
type profileInUse struct {
	desired.Profile
	members []desired.User
	// job and department are those of at least half of the members, or empty.
	job, department string
	items           []access.Item
	gives           map[access.Item]bool
}

// twinsIn pairs each profile with a better one that is its twin. If that one would go too, it names the one that stays.
func twinsIn(config *desired.Config, jobs map[string]string) []Twin {
	var twins []Twin
	profiles := profilesInUse(config, jobs)
	stays := make([]int, len(profiles)) // for each profile, the one that its members would end up with
	for i, p := range profiles {
		at := slices.IndexFunc(profiles[:i], p.isNamedAsLegacyOf)
		if at < 0 {
			at = slices.IndexFunc(profiles[:i], p.resembles)
		}
		if at < 0 {
			stays[i] = i
			continue
		}
		stays[i] = stays[at]
		twins = append(twins, twinOf(p, profiles[stays[i]]))
	}
	slices.SortStableFunc(twins, func(a, b Twin) int { return b.Members - a.Members })
	return twins
}

// profilesInUse returns the lasting profiles that have members, the better first: not legacy, then the larger.
func profilesInUse(config *desired.Config, jobs map[string]string) []profileInUse {
	members := map[string][]desired.User{}
	for _, user := range config.Managed() {
		if user.Absent {
			continue
		}
		for _, name := range user.Profiles {
			members[name] = append(members[name], user)
		}
	}
	var current, legacy []profileInUse
	for _, profile := range config.Profiles {
		isDated := slices.ContainsFunc(profile.Grants, func(g desired.Grant) bool { return g.Dated })
		if isDated || len(members[profile.Name]) == 0 {
			continue
		}
		p := profileInUse{Profile: profile, members: members[profile.Name], items: granted(profile.Grants)}
		p.job, p.gives = jobOf(p.members, jobs), setOf(p.items)
		p.department = departmentOf(p.members)
		if strings.HasSuffix(p.Name, legacySuffix) {
			legacy = append(legacy, p)
		} else {
			current = append(current, p)
		}
	}
	largerFirst := func(a, b profileInUse) int { return cmp.Compare(len(b.members), len(a.members)) }
	slices.SortStableFunc(current, largerFirst)
	slices.SortStableFunc(legacy, largerFirst)
	return append(current, legacy...)
}

// servesOthers reports whether the members of two profiles have different jobs or, failing titles, departments.
// What the profiles give cannot tell: basic_access alone makes most legacy profiles nearly the same.
func (p profileInUse) servesOthers(other profileInUse) bool {
	if p.job != "" && other.job != "" {
		return p.job != other.job
	}
	return p.department != "" && other.department != "" && p.department != other.department
}

func (p profileInUse) isNamedAsLegacyOf(other profileInUse) bool {
	return p.Name == other.Name+legacySuffix && !p.servesOthers(other)
}

// resembles reports whether two profiles are for one job and share half of the smaller. Where a job is not known,
// they must share four fifths of the larger. Two that someone has side by side are a base and an add-on.
func (p profileInUse) resembles(other profileInUse) bool {
	smaller, larger := min(len(p.items), len(other.items)), max(len(p.items), len(other.items))
	needed := (4*larger + 4) / 5
	if p.job != "" && p.job == other.job {
		needed = (smaller + 1) / 2
	}
	if p.servesOthers(other) || smaller == 0 || smaller < needed {
		return false
	}
	mayLack := len(p.items) - needed
	for _, item := range p.items {
		if !other.gives[item] {
			mayLack--
		}
		if mayLack < 0 {
			return false
		}
	}
	hasBoth := func(user desired.User) bool { return slices.Contains(user.Profiles, other.Name) }
	return !slices.ContainsFunc(p.members, hasBoth)
}

func twinOf(p, stays profileInUse) Twin {
	changes := access.Compare(p.Grants, stays.Grants)
	twin := Twin{
		Profile: p.Name,
		Of:      stays.Name,
		Members: len(p.members),
		Command: "scim-sync move --members-of " + safe.Argument(p.Name) + " --profile " + safe.Argument(stays.Name),
		lost:    itemsOfHeld(changes.Lost),
		gained:  itemsOfHeld(changes.Gained),
	}
	goes := func(grant desired.Grant) bool { return grant.Profile == p.Name }
	for _, user := range p.members {
		others := slices.DeleteFunc(slices.Clone(user.Grants), goes)
		_, conflicts := desired.Unite(user.UserName, append(others, stays.Grants...))
		if len(conflicts) > 0 {
			twin.Conflicts = append(twin.Conflicts, user.UserName)
		}
	}
	for _, item := range twin.lost {
		twin.Loses = append(twin.Loses, item.String())
	}
	for _, item := range twin.gained {
		twin.Gains = append(twin.Gains, item.String())
	}
	return twin
}

func itemsOfHeld(held []access.Held) []access.Item {
	items := make([]access.Item, len(held))
	for i, h := range held {
		items[i] = h.Item
	}
	return sensitiveFirst(items)
}
