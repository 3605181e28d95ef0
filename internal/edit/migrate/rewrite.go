package migrate

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// replaceLegacy rewrites every list of a user or profile file.
func replaceLegacy(file *yamledit.File) error {
	for _, user := range file.Users() {
		permissions := yamlfile.Field(user, "permissions")
		for _, workspace := range yamlfile.Items(yamlfile.Field(permissions, "appGroup")) {
			// Strings beside a set only repeat its contents, and are not sent.
			if len(yamlfile.Items(yamlfile.Field(workspace, "appGroupPermissionSets"))) == 0 {
				expandList(perm.WorkspaceScope, yamlfile.Field(workspace, "appGroupPermissions"))
			}
			for _, team := range yamlfile.Items(yamlfile.Field(workspace, "team")) {
				expandList(perm.TeamScope, yamlfile.Field(team, "teamPermissions"))
			}
		}
	}
	return nil
}

// expandList replaces each legacy string with its granular ones, less those that the list has already.
func expandList(scope perm.Scope, list *yaml.Node) {
	typed := yamlfile.Texts(list)
	if len(typed) == 0 {
		return
	}
	legacyList := meaning.IsLegacyList(scope, typed)
	present := map[string]bool{}
	for _, s := range typed {
		present[strings.ToLower(s)] = true
	}
	var items []*yaml.Node
	for _, item := range list.Content {
		written := strings.ToLower(item.Value)
		expansion := meaning.ExpandString(perm.LaterTable, scope, written, legacyList)
		// The first string keeps the item's line, and with it any comment.
		lineIsFree := !slices.Contains(expansion, written)
		for _, s := range expansion {
			switch {
			case s == written:
				items = append(items, item)
			case present[s]:
			case lineIsFree:
				item.Value, lineIsFree = s, false
				items = append(items, item)
			default:
				items = append(items, yamledit.Text(s))
			}
			present[s] = true
		}
	}
	list.Content = items
}
