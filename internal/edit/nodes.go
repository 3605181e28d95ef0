package edit

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// keyOrder is where a new key goes among the others.
var keyOrder = []string{
	"userName", "name", "givenName", "familyName", "department", "profiles", "permissions",
	"companyPermissions", "roles", "appGroup", "appGroupPermissions", "appGroupPermissionSets", "team",
}

// RefOf returns the name and ID that a mapping gives to an entity of some kind. Either may be empty.
func RefOf(entry *yaml.Node, kind entity.Kind) perm.Ref {
	keys := kind.Keys()
	capitalID := strings.TrimSuffix(keys.ID, "Id") + "ID" // such as appGroupPermissionSetID
	return perm.Ref{
		Name: textOf(entry, keys.Name),
		ID:   cmp.Or(textOf(entry, keys.ID), textOf(entry, capitalID)),
	}
}

// textOf returns the value of a key, or "" if it is missing or null.
func textOf(mapping *yaml.Node, key string) string {
	value := yamlfile.Field(mapping, key)
	if yamlfile.IsNull(value) {
		return ""
	}
	return value.Value
}

// ensure is yamledit.Ensure, with a new key in its usual place.
func ensure(mapping *yaml.Node, key string, empty *yaml.Node) *yaml.Node {
	value := yamlfile.Field(mapping, key)
	if mapping == nil || !yamlfile.IsNull(value) {
		return value
	}
	put(mapping, key, empty)
	return empty
}

// put is yamledit.Set, with a new key in its usual place.
func put(mapping *yaml.Node, key string, value *yaml.Node) {
	rank := slices.Index(keyOrder, key)
	if rank >= 0 && yamledit.KeyIndex(mapping, key) < 0 {
		for i := 0; i < len(mapping.Content); i += 2 {
			if slices.Index(keyOrder, mapping.Content[i].Value) > rank {
				mapping.Content = slices.Insert(mapping.Content, i, yamledit.Text(key), value)
				return
			}
		}
	}
	yamledit.Set(mapping, key, value)
}

func dropIfEmpty(mapping *yaml.Node, key string) {
	value := yamlfile.Field(mapping, key)
	if value != nil && len(value.Content) == 0 {
		yamledit.Delete(mapping, key)
	}
}
