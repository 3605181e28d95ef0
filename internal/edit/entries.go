package edit

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Entries is where a declaration lists access: its own permissions, or its exceptions to one profile.
// Get one from Declaration.Own or Declaration.Without.
type Entries struct {
	// holder is the node with the key "permissions" or "without".
	holder       *yaml.Node
	isExceptions bool
	// until, if set, narrows the entries to those that have this last day written in them.
	until *perm.Date
}

// Until narrows a declaration's own entries to those with one last day. The empty date means the lasting ones.
func (e Entries) Until(date perm.Date) Entries {
	e.until = &date
	return e
}

// Date returns the last day that the entries were narrowed to, if any.
func (e Entries) Date() perm.Date { return *cmp.Or(e.until, new(perm.Date)) }

// ByDate returns the entries of each last day that is written for an entity, which may be listed once for each.
func (e Entries) ByDate(of entity.Entity) []Entries {
	if e.isExceptions || e.until != nil || of.Kind == entity.Company {
		return []Entries{e}
	}
	if of.InWorkspace() {
		of = of.ItsWorkspace()
	}
	var each []Entries
	for _, entry := range yamlfile.Items(e.list(of)) {
		if isEntryOf(entry, of) {
			each = append(each, e.Until(expiryOf(entry)))
		}
	}
	return each
}

// Listed returns the strings of an entity's entry, in lower case, and whether there is such an entry.
func (e Entries) Listed(of entity.Entity) (permissions []string, found bool) {
	entry := e.find(of)
	for _, typed := range yamlfile.Texts(yamlfile.Field(entry, of.Kind.Keys().Permissions)) {
		permissions = append(permissions, strings.ToLower(typed))
	}
	return permissions, entry != nil
}

// SetListed makes an entity's entry list these strings. Those that it has already stay as they are written.
func (e Entries) SetListed(of entity.Entity, permissions []string) {
	listed, _ := e.Listed(of)
	e.Replace(of, listed, permissions)
}

// Replace puts some strings in the place of others in an entity's entry. Those among both stay as they are written.
func (e Entries) Replace(of entity.Entity, old, permissions []string) {
	for _, permission := range permissions {
		e.Add(access.Item{Entity: of, Permission: permission})
	}
	for _, permission := range OnlyIn(old, permissions) {
		e.Remove(access.Item{Entity: of, Permission: permission})
	}
}

// Prune removes the entry of a team or workspace if it lists nothing, and then that of the workspace around it.
func (e Entries) Prune(of entity.Entity) {
	if !of.InWorkspace() {
		return
	}
	for _, emptied := range []entity.Entity{of, of.ItsWorkspace()} {
		if entry := e.find(emptied); entry != nil && listsNothing(entry) {
			e.Remove(access.Item{Entity: emptied})
		}
	}
}

// Add lists an item, with the workspace and team that it needs. A sorted list stays sorted.
// Among exceptions, an item with no permission leaves out the whole entry.
func (e Entries) Add(item access.Item) {
	entry := e.findOrCreate(item.Entity)
	if item.Permission == "" {
		if e.isExceptions {
			for _, key := range contentKeys {
				yamledit.Delete(entry, key)
			}
		}
		return
	}
	list := ensure(entry, item.Kind.Keys().Permissions, yamledit.List())
	typed := yamlfile.Texts(list)
	if slices.ContainsFunc(typed, func(s string) bool { return strings.EqualFold(s, item.Permission) }) {
		return
	}
	at := len(typed)
	if slices.IsSorted(typed) {
		at, _ = slices.BinarySearch(typed, item.Permission)
	}
	list.Content = slices.Insert(list.Content, at, yamledit.Text(item.Permission))
}

// Remove takes out a string or, for an item with no permission, a whole entry. Keys that are left empty go too.
func (e Entries) Remove(item access.Item) {
	for _, ofOneDate := range e.ByDate(item.Entity) {
		ofOneDate.remove(item)
	}
}

func (e Entries) remove(item access.Item) {
	entry := e.find(item.Entity)
	if entry == nil {
		return
	}
	keys := item.Kind.Keys()
	if item.Permission != "" {
		yamledit.RemoveItems(yamlfile.Field(entry, keys.Permissions), func(typed *yaml.Node) bool {
			return strings.EqualFold(typed.Value, item.Permission)
		})
		if item.Kind != entity.Team || e.isExceptions { // a user's team keeps its list, even empty
			dropIfEmpty(entry, keys.Permissions)
		}
	}
	// An exception with only a name would leave out everything.
	if item.Permission == "" || e.isExceptions && listsNothing(entry) {
		e.removeEntry(item.Entity, entry)
	}
	dropIfEmpty(yamlfile.Field(e.holder, "permissions"), keys.List)
	dropIfEmpty(e.holder, "permissions")
	dropIfEmpty(e.holder, "without")
	if e.isExceptions {
		shortenReference(e.holder)
	}
}

// Expiry returns the date that is written in an entity's own entry, if there is one.
func (e Entries) Expiry(of entity.Entity) perm.Date { return expiryOf(e.find(of)) }

func (e Entries) removeEntry(of entity.Entity, entry *yaml.Node) {
	yamledit.RemoveItems(e.list(of), func(other *yaml.Node) bool { return other == entry })
	if of.Kind != entity.Team && of.Kind != entity.Set {
		return
	}
	workspace := e.find(of.ItsWorkspace())
	if of.Kind == entity.Set && !e.isExceptions {
		// A pasted reply repeats the set's strings there, and they would start to count.
		yamledit.Delete(workspace, entity.Workspace.Keys().Permissions)
	}
	dropIfEmpty(workspace, of.Kind.Keys().List)
	if e.isExceptions && listsNothing(workspace) {
		e.Remove(access.Item{Entity: of.ItsWorkspace()})
	}
}

// list returns the list in which an entity's entry belongs, or nil.
func (e Entries) list(of entity.Entity) *yaml.Node {
	switch {
	case of.Kind == entity.Team || of.Kind == entity.Set:
		return yamlfile.Field(e.find(of.ItsWorkspace()), of.Kind.Keys().List)
	case e.isExceptions:
		return yamlfile.Field(e.holder, "without")
	}
	return yamlfile.Field(yamlfile.Field(e.holder, "permissions"), of.Kind.Keys().List)
}

// listOrCreate is list, but writes what is missing.
func (e Entries) listOrCreate(of entity.Entity) *yaml.Node {
	switch {
	case of.Kind == entity.Team || of.Kind == entity.Set:
		return ensure(e.findOrCreate(of.ItsWorkspace()), of.Kind.Keys().List, yamledit.List())
	case e.isExceptions:
		expandReference(e.holder)
		return ensure(e.holder, "without", yamledit.List())
	}
	permissions := ensure(e.holder, "permissions", yamledit.Mapping())
	return ensure(permissions, of.Kind.Keys().List, yamledit.List())
}

// find returns the mapping that holds an entity's name and strings, or nil. Of several, it takes the one that
// lasts longest.
func (e Entries) find(of entity.Entity) *yaml.Node {
	if of.Kind == entity.Company && !e.isExceptions {
		return yamlfile.Field(e.holder, "permissions")
	}
	var found *yaml.Node
	for _, entry := range yamlfile.Items(e.list(of)) {
		if !isEntryOf(entry, of) || e.until != nil && takesDate(of) && expiryOf(entry) != *e.until {
			continue
		}
		if found == nil || expiryOf(found).Earlier(expiryOf(entry)) != expiryOf(entry) {
			found = entry
		}
	}
	return found
}

// takesDate reports whether an entity's entry can have "expires". A team or set goes by that of its workspace.
func takesDate(of entity.Entity) bool { return of.Kind == entity.Workspace || of.Kind == entity.Role }

func isEntryOf(entry *yaml.Node, of entity.Entity) bool {
	if of.Kind == entity.Company { // it has no name
		return yamlfile.Field(entry, of.Kind.Keys().Permissions) != nil
	}
	return RefOf(entry, of.Kind).Same(of.Own())
}

// findOrCreate is find, but writes what is missing.
func (e Entries) findOrCreate(of entity.Entity) *yaml.Node {
	if of.Kind == entity.Company && !e.isExceptions {
		return ensure(e.holder, "permissions", yamledit.Mapping())
	}
	if entry := e.find(of); entry != nil {
		return entry
	}
	entry := yamledit.Mapping()
	keys, ref := of.Kind.Keys(), of.Own()
	if ref.Name != "" {
		yamledit.Set(entry, keys.Name, yamledit.Text(ref.Name))
	}
	if ref.ID != "" {
		yamledit.Set(entry, keys.ID, yamledit.Text(ref.ID))
	}
	if e.until != nil && takesDate(of) {
		setExpiry(entry, *e.until)
	}
	if e.isExceptions {
		yamledit.Flow(entry)
	} else if of.Kind == entity.Team {
		yamledit.Set(entry, keys.Permissions, yamledit.List())
	}
	yamledit.Append(e.listOrCreate(of), entry)
	return entry
}

// contentKeys are those under which an entry lists something.
var contentKeys = []string{
	entity.Company.Keys().Permissions,
	entity.Workspace.Keys().Permissions,
	entity.Set.Keys().List,
	entity.Team.Keys().List,
	entity.Team.Keys().Permissions,
}

func listsNothing(entry *yaml.Node) bool {
	return !slices.ContainsFunc(contentKeys, func(key string) bool {
		return len(yamlfile.Items(yamlfile.Field(entry, key))) > 0
	})
}
