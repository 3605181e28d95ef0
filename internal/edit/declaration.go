package edit

import (
	"cmp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// Declaration is the YAML of a user or a profile, changed one item at a time. For example:
//
//	user.Own().Add(item)              // gives it under "permissions"
//	user.Without("analyst").Add(item) // leaves it out of the profile analyst
//
// It changes text and proves nothing. Load the result and compare, as with Dir.Commit.
type Declaration struct{ Node *yaml.Node }

// NewUser returns a declaration with only an address. Add its Node to a file.
func NewUser(userName string) Declaration {
	return Declaration{yamledit.Set(yamledit.Mapping(), "userName", yamledit.Text(userName))}
}

// Declarations returns a file's users by address key.
func Declarations(file *yamledit.File) map[string]Declaration {
	users := map[string]Declaration{}
	for _, node := range file.Users() {
		users[address.Key(textOf(node, "userName"))] = Declaration{node}
	}
	return users
}

// SetGivenName writes the given name, or removes it if it is empty.
func (d Declaration) SetGivenName(name string) { d.setNamePart("givenName", name) }

// SetFamilyName writes the family name, or removes it if it is empty.
func (d Declaration) SetFamilyName(name string) { d.setNamePart("familyName", name) }

func (d Declaration) setNamePart(key, value string) {
	if value != "" {
		name := ensure(d.Node, "name", yamledit.Flow(yamledit.Mapping()))
		put(name, key, yamledit.Text(value))
	} else if name := yamlfile.Field(d.Node, "name"); name != nil {
		yamledit.Delete(name, key)
	}
}

// SetDepartment writes the department, or removes it if it is empty.
func (d Declaration) SetDepartment(department string) {
	if department == "" {
		yamledit.Delete(d.Node, "department")
		return
	}
	put(d.Node, "department", yamledit.Text(department))
}

// Own returns what the declaration itself gives, under "permissions".
func (d Declaration) Own() Entries { return Entries{holder: d.Node} }

// Without returns what the user leaves out of a profile. They must have the profile, whose name is in lower case.
func (d Declaration) Without(profile string) Entries {
	return Entries{holder: d.reference(profile), isExceptions: true}
}

// ProfileOf returns the profile that an item of "profiles" names, be it "Analyst" or "{name: Analyst}".
func ProfileOf(reference *yaml.Node) string {
	return spelling.FoldCase(cmp.Or(textOf(reference, "name"), reference.Value))
}

// AddProfile puts a profile at the end of the user's list.
func (d Declaration) AddProfile(name string) {
	list := ensure(d.Node, "profiles", yamledit.Flow(yamledit.List()))
	yamledit.Append(list, yamledit.Text(name))
}

// UnfoldProfiles gives each profile a line of its own, if the list is new and has exceptions. Call it last.
func (d Declaration) UnfoldProfiles() {
	list := yamlfile.Field(d.Node, "profiles")
	hasExceptions := func(reference *yaml.Node) bool { return yamlfile.Field(reference, "without") != nil }
	if !slices.ContainsFunc(yamlfile.Items(list), hasExceptions) {
		return
	}
	if list.Line == 0 { // it was not read from the file
		list.Style &^= yaml.FlowStyle
	}
}
