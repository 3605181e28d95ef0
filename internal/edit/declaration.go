package edit

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// declaration is the YAML of a user or a profile, changed one item at a time.
type declaration struct{ node *yaml.Node }

// declarations returns a file's users by address key.
func declarations(file *File) map[string]declaration {
	users := map[string]declaration{}
	for _, node := range file.Users() {
		users[address.Key(textOf(node, "userName"))] = declaration{node}
	}
	return users
}

func textOf(mapping *yaml.Node, key string) string {
	if value := source.Field(mapping, key); !source.IsNull(value) {
		return value.Value
	}
	return ""
}

var (
	nameKeys = map[desired.Kind][2]string{
		desired.RoleGrant: {"roleName", "roleId"}, desired.WorkspaceGrant: {"appGroupName", "appGroupId"},
		desired.TeamGrant: {"teamName", "teamId"}, desired.SetGrant: {"appGroupPermissionSetName", "appGroupPermissionSetId"},
	}
	stringKeys = map[desired.Kind]string{
		desired.CompanyGrant: "companyPermissions", desired.WorkspaceGrant: "appGroupPermissions", desired.TeamGrant: "teamPermissions",
	}
	listKeys = map[desired.Kind]string{
		desired.RoleGrant: "roles", desired.WorkspaceGrant: "appGroup", desired.TeamGrant: "team", desired.SetGrant: "appGroupPermissionSets",
	}
	// keyOrder is where a new key goes among the others.
	keyOrder = []string{
		"userName", "name", "givenName", "familyName", "department", "profiles", "permissions",
		"companyPermissions", "roles", "appGroup", "appGroupPermissions", "appGroupPermissionSets", "team",
	}
)

// child returns the value of a key. If empty is not nil, a missing value becomes that.
func child(mapping *yaml.Node, key string, empty *yaml.Node) *yaml.Node {
	if value := source.Field(mapping, key); mapping == nil || empty == nil || !source.IsNull(value) {
		return value
	}
	put(mapping, key, empty)
	return empty
}

// put is Set, with a new key in its usual place.
func put(mapping *yaml.Node, key string, value *yaml.Node) {
	if at := slices.Index(keyOrder, key); at >= 0 && keyIndex(mapping, key) < 0 {
		for i := 0; i < len(mapping.Content); i += 2 {
			if slices.Index(keyOrder, mapping.Content[i].Value) > at {
				mapping.Content = slices.Insert(mapping.Content, i, Text(key), value)
				return
			}
		}
	}
	Set(mapping, key, value)
}

func refOf(entry *yaml.Node, kind desired.Kind) perm.Ref {
	keys := nameKeys[kind]
	return perm.Ref{Name: textOf(entry, keys[0]), ID: cmp.Or(textOf(entry, keys[1]), textOf(entry, strings.TrimSuffix(keys[1], "d")+"D"))}
}

// entries is where a declaration lists access: its permissions, or the exceptions of one profile reference.
type entries struct {
	holder       *yaml.Node
	isExceptions bool
}

func (d declaration) own() entries { return entries{holder: d.node} }

// without returns the exceptions of a reference, which it writes out as a mapping if need be.
func (d declaration) without(profile string) entries {
	for _, reference := range source.Items(source.Field(d.node, "profiles")) {
		if spelling.FoldCase(cmp.Or(textOf(reference, "name"), reference.Value)) == profile {
			return entries{holder: reference, isExceptions: true}
		}
	}
	return entries{isExceptions: true}
}

func (d declaration) addProfile(name string) {
	Append(child(d.node, "profiles", Flow(List())), Text(name))
}

// list returns the list that holds the entries of a kind: for a team or a set, inside its workspace.
func (e entries) list(s spot, create bool) *yaml.Node {
	var list, mapping *yaml.Node
	if create {
		list, mapping = List(), Mapping()
	}
	switch {
	case s.kind == desired.TeamGrant || s.kind == desired.SetGrant:
		return child(e.entry(s.itsWorkspace(), create), listKeys[s.kind], list)
	case !e.isExceptions:
		return child(child(e.holder, "permissions", mapping), listKeys[s.kind], list)
	case create && e.holder.Kind == yaml.ScalarNode:
		Replace(e.holder, Set(Mapping(), "name", Text(e.holder.Value)))
	}
	return child(e.holder, "without", list)
}

// entry returns the mapping of a spot, or nil.
func (e entries) entry(s spot, create bool) *yaml.Node {
	if s.kind == desired.CompanyGrant && !e.isExceptions {
		if create {
			return child(e.holder, "permissions", Mapping())
		}
		return source.Field(e.holder, "permissions")
	}
	list, ref := e.list(s, create), s.ref
	if s.kind == desired.WorkspaceGrant {
		ref = s.workspace
	}
	for _, entry := range source.Items(list) {
		if s.kind == desired.CompanyGrant && source.Field(entry, stringKeys[s.kind]) != nil || s.kind != desired.CompanyGrant && refOf(entry, s.kind).Same(ref) {
			return entry
		}
	}
	if !create {
		return nil
	}
	entry := Mapping()
	for i, value := range []string{ref.Name, ref.ID} {
		if value != "" {
			Set(entry, nameKeys[s.kind][i], Text(value))
		}
	}
	if e.isExceptions {
		Flow(entry)
	} else if s.kind == desired.TeamGrant {
		Set(entry, stringKeys[s.kind], List())
	}
	Append(list, entry)
	return entry
}

func (e entries) add(it item) {
	entry := e.entry(it.spot, true)
	if it.permission == "" {
		if e.isExceptions { // all of it now
			Delete(entry, stringKeys[it.kind])
			Delete(entry, "appGroupPermissionSets")
			Delete(entry, "team")
		}
		return
	}
	list := child(entry, stringKeys[it.kind], List())
	typed := source.Texts(list)
	if slices.ContainsFunc(typed, func(s string) bool { return strings.EqualFold(s, it.permission) }) {
		return
	}
	at := len(typed)
	if slices.IsSorted(typed) {
		at, _ = slices.BinarySearch(typed, it.permission)
	}
	list.Content = slices.Insert(list.Content, at, Text(it.permission))
}

// remove takes out a string or a whole entry, and whatever that leaves with nothing to say.
func (e entries) remove(it item) {
	entry := e.entry(it.spot, false)
	if entry == nil {
		return
	}
	if it.permission != "" {
		list := source.Field(entry, stringKeys[it.kind])
		RemoveItems(list, func(typed *yaml.Node) bool { return strings.EqualFold(typed.Value, it.permission) })
		if it.kind != desired.TeamGrant || e.isExceptions {
			dropIfEmpty(entry, stringKeys[it.kind])
		}
	}
	// An exception with only a name would leave out everything.
	if it.permission == "" || e.isExceptions && isBare(entry) {
		RemoveItems(e.list(it.spot, false), func(other *yaml.Node) bool { return other == entry })
		if parent := e.entry(it.itsWorkspace(), false); parent != nil && it.inWorkspace() && it.kind != desired.WorkspaceGrant {
			if it.kind == desired.SetGrant && !e.isExceptions {
				Delete(parent, "appGroupPermissions") // a pasted reply repeats the set there
			}
			if dropIfEmpty(parent, listKeys[it.kind]); e.isExceptions && isBare(parent) {
				e.remove(item{spot: it.itsWorkspace()})
			}
		}
	}
	dropIfEmpty(source.Field(e.holder, "permissions"), listKeys[it.kind])
	dropIfEmpty(e.holder, "permissions")
	dropIfEmpty(e.holder, "without")
	if e.isExceptions && len(e.holder.Content) == 2 {
		Replace(e.holder, Text(textOf(e.holder, "name")))
	}
}

func dropIfEmpty(mapping *yaml.Node, key string) {
	if value := source.Field(mapping, key); value != nil && len(value.Content) == 0 {
		Delete(mapping, key)
	}
}

// isBare reports whether an entry lists nothing.
func isBare(entry *yaml.Node) bool {
	return !slices.ContainsFunc([]string{"companyPermissions", "appGroupPermissions", "appGroupPermissionSets", "team", "teamPermissions"}, func(key string) bool {
		return len(source.Items(source.Field(entry, key))) > 0
	})
}

// unfoldProfiles puts references with exceptions on lines of their own, where the list is new.
func (d declaration) unfoldProfiles() {
	list := source.Field(d.node, "profiles")
	if slices.ContainsFunc(source.Items(list), func(reference *yaml.Node) bool { return source.Field(reference, "without") != nil }) && list.Line == 0 {
		list.Style = 0
	}
}
