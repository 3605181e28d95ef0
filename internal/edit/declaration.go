package edit

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Declaration is the YAML of a user or a profile, changed one item at a time.
type Declaration struct{ Node *yaml.Node }

// Declarations returns a file's users by address key.
func Declarations(file *yamledit.File) map[string]Declaration {
	users := map[string]Declaration{}
	for _, node := range file.Users() {
		users[address.Key(TextOf(node, "userName"))] = Declaration{node}
	}
	return users
}

func TextOf(mapping *yaml.Node, key string) string {
	if value := yamlfile.Field(mapping, key); !yamlfile.IsNull(value) {
		return value.Value
	}
	return ""
}

var (
	// keyOrder is where a new key goes among the others.
	keyOrder = []string{
		"userName", "name", "givenName", "familyName", "department", "profiles", "permissions",
		"companyPermissions", "roles", "appGroup", "appGroupPermissions", "appGroupPermissionSets", "team",
	}
)

// Child returns the value of a key. If empty is not nil, a missing value becomes that.
func Child(mapping *yaml.Node, key string, empty *yaml.Node) *yaml.Node {
	if value := yamlfile.Field(mapping, key); mapping == nil || empty == nil || !yamlfile.IsNull(value) {
		return value
	}
	Put(mapping, key, empty)
	return empty
}

// Put is Set, with a new key in its usual place.
func Put(mapping *yaml.Node, key string, value *yaml.Node) {
	if at := slices.Index(keyOrder, key); at >= 0 && yamledit.KeyIndex(mapping, key) < 0 {
		for i := 0; i < len(mapping.Content); i += 2 {
			if slices.Index(keyOrder, mapping.Content[i].Value) > at {
				mapping.Content = slices.Insert(mapping.Content, i, yamledit.Text(key), value)
				return
			}
		}
	}
	yamledit.Set(mapping, key, value)
}

func refOf(entry *yaml.Node, kind entity.Kind) perm.Ref {
	keys := kind.Keys()
	return perm.Ref{Name: TextOf(entry, keys.Name), ID: cmp.Or(TextOf(entry, keys.ID), TextOf(entry, strings.TrimSuffix(keys.ID, "d")+"D"))}
}

// entries is where a declaration lists access: its permissions, or the exceptions of one profile reference.
type entries struct {
	holder       *yaml.Node
	isExceptions bool
}

func (d Declaration) Own() entries { return entries{holder: d.Node} }

// Without returns the exceptions of a reference, which it writes out as a mapping if need be.
func (d Declaration) Without(profile string) entries {
	for _, reference := range yamlfile.Items(yamlfile.Field(d.Node, "profiles")) {
		if spelling.FoldCase(cmp.Or(TextOf(reference, "name"), reference.Value)) == profile {
			return entries{holder: reference, isExceptions: true}
		}
	}
	return entries{isExceptions: true}
}

func (d Declaration) AddProfile(name string) {
	yamledit.Append(Child(d.Node, "profiles", yamledit.Flow(yamledit.List())), yamledit.Text(name))
}

// list returns the list that holds the entries of a kind: for a team or a set, inside its workspace.
func (e entries) list(s entity.Entity, create bool) *yaml.Node {
	var list, mapping *yaml.Node
	if create {
		list, mapping = yamledit.List(), yamledit.Mapping()
	}
	switch {
	case s.Kind == entity.Team || s.Kind == entity.Set:
		return Child(e.Entry(s.ItsWorkspace(), create), s.Kind.Keys().List, list)
	case !e.isExceptions:
		return Child(Child(e.holder, "permissions", mapping), s.Kind.Keys().List, list)
	case create && e.holder.Kind == yaml.ScalarNode:
		yamledit.Replace(e.holder, yamledit.Set(yamledit.Mapping(), "name", yamledit.Text(e.holder.Value)))
	}
	return Child(e.holder, "without", list)
}

// Entry returns the mapping of a spot, or nil.
func (e entries) Entry(s entity.Entity, create bool) *yaml.Node {
	if s.Kind == entity.Company && !e.isExceptions {
		if create {
			return Child(e.holder, "permissions", yamledit.Mapping())
		}
		return yamlfile.Field(e.holder, "permissions")
	}
	list, ref := e.list(s, create), s.Own()
	for _, entry := range yamlfile.Items(list) {
		if s.Kind == entity.Company && yamlfile.Field(entry, s.Kind.Keys().Permissions) != nil || s.Kind != entity.Company && refOf(entry, s.Kind).Same(ref) {
			return entry
		}
	}
	if !create {
		return nil
	}
	entry := yamledit.Mapping()
	if ref.Name != "" {
		yamledit.Set(entry, s.Kind.Keys().Name, yamledit.Text(ref.Name))
	}
	if ref.ID != "" {
		yamledit.Set(entry, s.Kind.Keys().ID, yamledit.Text(ref.ID))
	}
	if e.isExceptions {
		yamledit.Flow(entry)
	} else if s.Kind == entity.Team {
		yamledit.Set(entry, s.Kind.Keys().Permissions, yamledit.List())
	}
	yamledit.Append(list, entry)
	return entry
}

func (e entries) Add(it access.Item) {
	entry := e.Entry(it.Entity, true)
	if it.Permission == "" {
		if e.isExceptions { // all of it now
			yamledit.Delete(entry, it.Kind.Keys().Permissions)
			yamledit.Delete(entry, "appGroupPermissionSets")
			yamledit.Delete(entry, "team")
		}
		return
	}
	list := Child(entry, it.Kind.Keys().Permissions, yamledit.List())
	typed := yamlfile.Texts(list)
	if slices.ContainsFunc(typed, func(s string) bool { return strings.EqualFold(s, it.Permission) }) {
		return
	}
	at := len(typed)
	if slices.IsSorted(typed) {
		at, _ = slices.BinarySearch(typed, it.Permission)
	}
	list.Content = slices.Insert(list.Content, at, yamledit.Text(it.Permission))
}

// Remove takes out a string or a whole entry, and whatever that leaves with nothing to say.
func (e entries) Remove(it access.Item) {
	entry := e.Entry(it.Entity, false)
	if entry == nil {
		return
	}
	if it.Permission != "" {
		list := yamlfile.Field(entry, it.Kind.Keys().Permissions)
		yamledit.RemoveItems(list, func(typed *yaml.Node) bool { return strings.EqualFold(typed.Value, it.Permission) })
		if it.Kind != entity.Team || e.isExceptions {
			dropIfEmpty(entry, it.Kind.Keys().Permissions)
		}
	}
	// An exception with only a name would leave out everything.
	if it.Permission == "" || e.isExceptions && isBare(entry) {
		yamledit.RemoveItems(e.list(it.Entity, false), func(other *yaml.Node) bool { return other == entry })
		if parent := e.Entry(it.ItsWorkspace(), false); parent != nil && it.InWorkspace() && it.Kind != entity.Workspace {
			if it.Kind == entity.Set && !e.isExceptions {
				yamledit.Delete(parent, "appGroupPermissions") // a pasted reply repeats the set there
			}
			if dropIfEmpty(parent, it.Kind.Keys().List); e.isExceptions && isBare(parent) {
				e.Remove(access.Item{Entity: it.ItsWorkspace()})
			}
		}
	}
	dropIfEmpty(yamlfile.Field(e.holder, "permissions"), it.Kind.Keys().List)
	dropIfEmpty(e.holder, "permissions")
	dropIfEmpty(e.holder, "without")
	if e.isExceptions && len(e.holder.Content) == 2 {
		yamledit.Replace(e.holder, yamledit.Text(TextOf(e.holder, "name")))
	}
}

func dropIfEmpty(mapping *yaml.Node, key string) {
	if value := yamlfile.Field(mapping, key); value != nil && len(value.Content) == 0 {
		yamledit.Delete(mapping, key)
	}
}

// isBare reports whether an entry lists nothing.
func isBare(entry *yaml.Node) bool {
	return !slices.ContainsFunc([]string{"companyPermissions", "appGroupPermissions", "appGroupPermissionSets", "team", "teamPermissions"}, func(key string) bool {
		return len(yamlfile.Items(yamlfile.Field(entry, key))) > 0
	})
}

// UnfoldProfiles puts references with exceptions on lines of their own, where the list is new.
func (d Declaration) UnfoldProfiles() {
	list := yamlfile.Field(d.Node, "profiles")
	if slices.ContainsFunc(yamlfile.Items(list), func(reference *yaml.Node) bool { return yamlfile.Field(reference, "without") != nil }) && list.Line == 0 {
		list.Style = 0
	}
}
