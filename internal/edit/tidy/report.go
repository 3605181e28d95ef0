package tidy

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Report is what tidy did, or would do.
type Report struct {
	Written bool `json:"written"`
	// Files is how many change.
	Files int `json:"files"`
	// The sizes count written items: profiles, references to them, and every string, role and set.
	SizeBefore int       `json:"sizeBefore"`
	SizeAfter  int       `json:"sizeAfter"`
	Profiles   []Profile `json:"profiles"`
	// Users come furthest from their profiles first, sensitive extras before all else.
	Users             []User             `json:"users"`
	DroppedExceptions []DroppedException `json:"droppedExceptions,omitempty"`
	Twins             []Twin             `json:"twins,omitempty"`
	Warnings          diag.List          `json:"warnings,omitempty"`
}

// DroppedException is an exception that left nothing out.
type DroppedException struct {
	UserName  string `json:"userName"`
	Profile   string `json:"profile"`
	Exception string `json:"exception"`
}

// Profile is one profile afterwards.
type Profile struct {
	Name       string   `json:"name"`
	New        bool     `json:"new,omitempty"`
	Members    []string `json:"members"`
	Items      int      `json:"items"`
	Workspaces []string `json:"workspaces,omitempty"`
}

// User is one user afterwards: their profiles, and how they differ from them.
type User struct {
	UserName string   `json:"userName"`
	Profiles []string `json:"profiles"`
	// SensitiveExtras are among Extras too.
	Extras          []string `json:"extras,omitempty"`
	SensitiveExtras []string `json:"sensitiveExtras,omitempty"`
	Exceptions      []string `json:"exceptions,omitempty"`

	// sensitive is SensitiveExtras before they are worded, for the table.
	sensitive []access.Item
}

// distance is how many items set a user apart from their profiles.
func (u User) distance() int { return len(u.Extras) + len(u.Exceptions) }

// countItems counts the items that come from one profile or, for "", the user's own.
func countItems(grants []desired.Grant, profile string) (count int) {
	for _, grant := range grants {
		if grant.Profile == profile {
			count += len(access.ItemsOf(grant))
		}
	}
	return count
}

// droppedExceptions compares two states of a directory with the same users.
func droppedExceptions(before, after *desired.Config) (dropped []DroppedException) {
	for i, user := range before.Users {
		kept := exceptionsOf(after.Users[i])
		for _, e := range exceptionsOf(user) {
			if !slices.Contains(kept, e) {
				dropped = append(dropped, DroppedException{user.UserName, e.profile, e.item.String()})
			}
		}
	}
	return dropped
}

func sizeOf(config *desired.Config) (size int) {
	for _, profile := range config.Profiles {
		size += 1 + countItems(profile.Grants, profile.Name)
	}
	for _, user := range config.Users {
		size += len(user.Profiles) + countItems(user.Grants, "") + len(exceptionsOf(user))
	}
	return size
}

func reportOf(before, after *desired.Config) Report {
	t := Report{SizeBefore: sizeOf(before), SizeAfter: sizeOf(after), Profiles: []Profile{}, Users: []User{}}
	members := map[string][]string{}
	for _, user := range after.Managed() {
		if user.Absent {
			continue
		}
		for _, name := range user.Profiles {
			members[name] = append(members[name], user.UserName)
		}
		t.Users = append(t.Users, userOf(user))
	}
	for _, profile := range after.Profiles {
		existed := slices.ContainsFunc(before.Profiles, func(p desired.Profile) bool { return p.Name == profile.Name })
		t.Profiles = append(t.Profiles, Profile{
			Name:       profile.Name,
			Members:    append([]string{}, members[profile.Name]...),
			Items:      countItems(profile.Grants, profile.Name),
			Workspaces: workspacesOf(profile.Grants),
			New:        !existed,
		})
	}
	slices.SortStableFunc(t.Profiles, func(a, b Profile) int { return len(b.Members) - len(a.Members) })
	slices.SortStableFunc(t.Users, func(a, b User) int {
		return cmp.Or(len(b.SensitiveExtras)-len(a.SensitiveExtras), b.distance()-a.distance())
	})
	return t
}

func userOf(user desired.User) User {
	one := User{UserName: user.UserName, Profiles: append([]string{}, user.Profiles...)}
	for _, grant := range user.Grants {
		if grant.Profile != "" {
			continue
		}
		for _, it := range access.ItemsOf(grant) {
			one.Extras = append(one.Extras, it.String())
			if it.MayBeSensitive() {
				one.sensitive = append(one.sensitive, it)
				one.SensitiveExtras = append(one.SensitiveExtras, it.String())
			}
		}
	}
	for _, e := range exceptionsOf(user) {
		one.Exceptions = append(one.Exceptions, e.item.String())
	}
	return one
}
