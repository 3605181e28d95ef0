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
	Users    []User    `json:"users"`
	Warnings diag.List `json:"warnings,omitempty"`
}

// Profile is one profile afterwards.
type Profile struct {
	Name       string   `json:"name"`
	New        bool     `json:"new,omitempty"`
	Members    []string `json:"members"`
	Items      int      `json:"items"`
	Workspaces []string `json:"workspaces,omitempty"`
}

// User is how one user stands with their profiles afterwards.
type User struct {
	UserName string   `json:"userName"`
	Profiles []string `json:"profiles"`
	// SensitiveExtras are among Extras too.
	Extras          []string `json:"extras,omitempty"`
	SensitiveExtras []string `json:"sensitiveExtras,omitempty"`
	Exceptions      []string `json:"exceptions,omitempty"`
}

func countItems(grants []desired.Grant, profile string) (count int) {
	for _, grant := range grants {
		if grant.Profile == profile {
			count += len(access.ItemsOf(grant))
		}
	}
	return count
}

// exceptionItems counts an exception that names a whole entry as one.
func exceptionItems(user desired.User) []access.Item {
	var items []access.Item
	for _, exception := range user.Exceptions {
		if items = append(items, access.ItemsOf(exception)...); len(access.ItemsOf(exception)) == 0 {
			items = append(items, access.Item{Entity: access.EntityOf(exception)})
		}
	}
	return items
}

func sizeOf(config *desired.Config) (size int) {
	for _, profile := range config.Profiles {
		size += 1 + countItems(profile.Grants, profile.Name)
	}
	for _, user := range config.Users {
		size += len(user.Profiles) + countItems(user.Grants, "") + len(exceptionItems(user))
	}
	return size
}

func tidyingOf(before, after *desired.Config) Report {
	t := Report{SizeBefore: sizeOf(before), SizeAfter: sizeOf(after), Profiles: []Profile{}, Users: []User{}}
	members := map[string][]string{}
	for _, user := range after.Managed() {
		if user.Absent {
			continue
		}
		for _, name := range user.Profiles {
			members[name] = append(members[name], user.UserName)
		}
		t.Users = append(t.Users, tidyUserOf(user))
	}
	for _, profile := range after.Profiles {
		t.Profiles = append(t.Profiles, Profile{
			Name: profile.Name, Members: append([]string{}, members[profile.Name]...), Items: countItems(profile.Grants, profile.Name), Workspaces: byWeight(profile.Grants),
			New: !slices.ContainsFunc(before.Profiles, func(old desired.Profile) bool { return old.Name == profile.Name }),
		})
	}
	slices.SortStableFunc(t.Profiles, func(a, b Profile) int { return len(b.Members) - len(a.Members) })
	slices.SortStableFunc(t.Users, func(a, b User) int {
		return cmp.Or(len(b.SensitiveExtras)-len(a.SensitiveExtras), len(b.Extras)+len(b.Exceptions)-len(a.Extras)-len(a.Exceptions))
	})
	return t
}

func tidyUserOf(user desired.User) User {
	one := User{UserName: user.UserName, Profiles: append([]string{}, user.Profiles...)}
	for _, grant := range user.Grants {
		if grant.Profile != "" {
			continue
		}
		for _, it := range access.ItemsOf(grant) {
			if one.Extras = append(one.Extras, it.String()); it.MayBeSensitive() {
				one.SensitiveExtras = append(one.SensitiveExtras, it.String())
			}
		}
	}
	for _, it := range exceptionItems(user) {
		one.Exceptions = append(one.Exceptions, it.String())
	}
	return one
}
