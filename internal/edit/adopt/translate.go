package adopt

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// translator turns what Braze shows into what a file should say.
type translator struct {
	company *access.Company
	// extra is extraPermissions from the settings. unknown collects the strings that must be added to it.
	extra, unknown map[perm.Scope][]string
}

// grantsOf lists an account's entries in the order of a new file.
func (t *translator) grantsOf(tree perm.Permissions) []desired.Grant {
	entries := access.Flatten(tree)
	isSet := func(i int) bool { return i < len(entries) && entries[i].Kind == entity.Set }
	var grants []desired.Grant
	if len(tree.Company) == 0 { // listed all the same, so that the file loses its company permissions
		grants = append(grants, access.GrantOf(entity.OfCompany()))
	}
	for i, entry := range entries {
		// For a workspace, Braze takes either one set or a list. Sets come right after their workspace.
		if isSet(i) && isSet(i-1) {
			continue
		}
		if isSet(i + 1) {
			entry.Permissions = nil
		}
		permissions := t.spellAll(entry.Scope(), entry.Permissions)
		grants = append(grants, access.GrantOf(t.withoutNeedlessIDs(entry.Entity), permissions...))
	}
	slices.SortFunc(grants, func(a, b desired.Grant) int {
		return entity.Compare(access.EntityOf(a), access.EntityOf(b))
	})
	return grants
}

func (t *translator) spellAll(scope perm.Scope, list []string) []string {
	var all []string
	for _, permission := range list {
		all = append(all, t.spell(scope, permission))
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// spell returns a string as the catalog or the settings spell it. It notes one that neither has.
func (t *translator) spell(scope perm.Scope, permission string) string {
	if spelled, ok := meaning.Find(t.extra, permission, scope); ok {
		return spelled
	}
	if spelled, ok := meaning.Find(t.unknown, permission, scope); ok {
		return spelled
	}
	t.unknown[scope] = append(t.unknown[scope], permission)
	return permission
}

// withoutNeedlessIDs keeps an ID only where the name is missing, or is shared.
func (t *translator) withoutNeedlessIDs(e entity.Entity) entity.Entity {
	shorten := func(of entity.Entity) perm.Ref {
		byName := perm.Ref{Name: of.Own().Name}
		if byName.Name == "" || len(t.company.Matching(of.WithOwn(byName))) > 1 {
			return of.Own()
		}
		return byName
	}
	short := e.WithOwn(shorten(e))
	if e.InWorkspace() {
		short.Workspace = shorten(e.ItsWorkspace())
	}
	return short
}
