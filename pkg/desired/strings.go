package desired

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func (r *reader) permissionList(values fields, scope perm.Scope) []Permission {
	key := listKey(scope)
	items := r.list(values[key], key)
	permissions := make([]Permission, 0, len(items))
	for _, item := range items {
		typed, ok := r.text(item, "a permission")
		if !ok {
			continue
		}
		if spelled, ok := meaning.Find(r.extra, typed, scope); ok {
			permissions = append(permissions, Permission{Pos: r.pos(item), String: spelled})
		} else if !r.hasTooManyErrors() {
			r.refusePermission(item, scope)
		}
	}
	return permissions
}

// refusePermission says where a string belongs if it exists at another scope. It advises a move only to a narrower
// one, since a wider one would grant more than was meant.
func (r *reader) refusePermission(item *yaml.Node, scope perm.Scope) {
	scopes := meaning.Scopes()
	at := slices.Index(scopes, scope)
	for _, other := range slices.Concat(scopes[at+1:], scopes[:at]) {
		if _, ok := meaning.Find(r.extra, item.Value, other); !ok {
			continue
		}
		hint := "move it to " + listKey(other)
		if slices.Index(scopes, other) < at {
			hint = fmt.Sprintf("Braze cannot limit it to one %s, so remove it; if Braze has added it there, "+
				"put it under extraPermissions in scim-sync.yaml", scope)
		}
		r.fail(item, fmt.Sprintf("%q is a %s permission, not a %s permission", item.Value, other, scope), hint)
		return
	}
	r.fail(item, fmt.Sprintf("unknown %s permission %q", scope, item.Value), meaning.Hint(r.extra, item.Value, scope))
}

// permissionAtAnyScope reads a string that a rule names.
func (r *reader) permissionAtAnyScope(item *yaml.Node) string {
	spelled, ok := meaning.Find(r.extra, item.Value, meaning.Scopes()...)
	if !ok && !r.hasTooManyErrors() {
		r.fail(item, fmt.Sprintf("unknown permission %q", item.Value),
			meaning.Hint(r.extra, item.Value, meaning.Scopes()...))
	}
	return strings.ToLower(spelled)
}

func (r *reader) department(item *yaml.Node) string {
	if !meaning.IsDepartment(item.Value) {
		r.fail(item, fmt.Sprintf("unknown department %q", item.Value), meaning.DepartmentHint(item.Value))
	}
	return strings.ToLower(item.Value)
}

// listKey returns the key under which the files list the strings of a scope.
func listKey(scope perm.Scope) string { return entity.Kind(scope).Keys().Permissions }
