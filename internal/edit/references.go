package edit

import (
	"cmp"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// This file edits the items of a user's "profiles". Each is a reference: a profile's name, or a mapping with the
// name, a date and exceptions.

// reference returns the item for a profile, whose name is in lower case, or nil.
func (d Declaration) reference(profile string) *yaml.Node {
	for _, reference := range yamlfile.Items(yamlfile.Field(d.Node, "profiles")) {
		if ProfileOf(reference) == profile {
			return reference
		}
	}
	return nil
}

// HasProfile reports whether the user lists a profile.
func (d Declaration) HasProfile(profile string) bool { return d.reference(profile) != nil }

// RemoveProfile takes a profile from the user's list, with its date and exceptions.
func (d Declaration) RemoveProfile(profile string) {
	if !d.HasProfile(profile) {
		return
	}
	yamledit.RemoveItems(yamlfile.Field(d.Node, "profiles"), func(reference *yaml.Node) bool {
		return ProfileOf(reference) == profile
	})
	dropIfEmpty(d.Node, "profiles")
}

// SwapProfile puts other profiles where one stands. Each gets its date and exceptions.
func (d Declaration) SwapProfile(profile string, others []string) {
	reference := d.reference(profile)
	if len(others) == 0 {
		d.RemoveProfile(profile)
		return
	}
	for _, other := range others[1:] {
		copied := yamledit.Clone(reference)
		setProfileOf(copied, other)
		yamledit.Append(yamlfile.Field(d.Node, "profiles"), copied)
	}
	setProfileOf(reference, others[0])
}

func setProfileOf(reference *yaml.Node, profile string) {
	yamledit.SetText(cmp.Or(yamlfile.Field(reference, "name"), reference), profile)
}

// ProfileExpiry returns the date that is written beside a profile, if there is one.
func (d Declaration) ProfileExpiry(profile string) perm.Date { return expiryOf(d.reference(profile)) }

// SetProfileExpiry writes the last day of a profile that the user has, or removes it if it is empty.
func (d Declaration) SetProfileExpiry(profile string, date perm.Date) {
	reference := d.reference(profile)
	if expiryOf(reference) == date {
		return
	}
	if reference.Kind == yaml.ScalarNode {
		expandReference(reference)
		yamledit.Flow(reference)
	}
	setExpiry(reference, date)
	shortenReference(reference)
}

// DropExceptions gives the user the whole of a profile that they have.
func (d Declaration) DropExceptions(profile string) {
	if reference := d.reference(profile); yamlfile.Field(reference, "without") != nil {
		yamledit.Delete(reference, "without")
		shortenReference(reference)
	}
}

// expandReference turns "analyst" into "{name: analyst}".
func expandReference(reference *yaml.Node) {
	if reference.Kind == yaml.ScalarNode {
		yamledit.Replace(reference, yamledit.Set(yamledit.Mapping(), "name", yamledit.Text(reference.Value)))
	}
}

// shortenReference turns "{name: analyst}" into "analyst".
func shortenReference(reference *yaml.Node) {
	if hasOneKey := len(reference.Content) == 2; hasOneKey {
		yamledit.Replace(reference, yamledit.Text(textOf(reference, "name")))
	}
}
