package desired

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// exceptions reads the value of a without key. One with no permissions stands for a whole workspace, team, role or set.
func (r *reader) exceptions(reference fields) []Grant {
	var exceptions []Grant
	for _, item := range r.entries(reference, "without") {
		switch {
		case yamlfile.Field(item, "roleName") != nil || yamlfile.Field(item, "roleId") != nil:
			roles := refSet{reader: r, noun: "role"}
			if ref, ok := roles.add(item, r.mapping(item, "a role to leave out", "roleName", "roleId"), "roleName",
				"roleId"); ok {
				exceptions = append(exceptions, Grant{Pos: r.pos(item), Kind: RoleGrant, Ref: ref})
			}
		case yamlfile.Field(item, "companyPermissions") != nil:
			values := r.mapping(item, "company permissions to leave out", "companyPermissions")
			r.refuseEmpty(item, "companyPermissions")
			exceptions = append(exceptions, Grant{
				Pos: r.pos(item), Kind: CompanyGrant, Permissions: r.permissionList(values, perm.CompanyScope),
			})
		default:
			exceptions = append(exceptions, r.workspaceExceptions(item)...)
		}
	}
	return exceptions
}

func (r *reader) workspaceExceptions(node *yaml.Node) []Grant {
	values := r.mapping(node, "an entry to leave out", "appGroupName", "appGroupId", "appGroupPermissions",
		"appGroupPermissionSets", "team")
	workspaces := refSet{reader: r, noun: "workspace"}
	ref, ok := workspaces.add(node, values, "appGroupName", "appGroupId")
	if !ok {
		return nil
	}
	r.refuseEmpty(node, "appGroupPermissions", "appGroupPermissionSets", "team")
	entry := Grant{Pos: r.pos(node), Kind: WorkspaceGrant, Workspace: ref}
	var exceptions []Grant
	for _, item := range r.entries(values, "appGroupPermissionSets") {
		if set, ok := r.set(item); ok {
			exceptions = append(exceptions, entry.nested(r, item, SetGrant, set))
		}
	}
	teams := refSet{reader: r, noun: "team"}
	for _, item := range r.entries(values, "team") {
		team := r.mapping(item, "a team", "teamName", "teamId", "teamPermissions")
		r.refuseEmpty(item, "teamPermissions")
		if teamRef, ok := teams.add(item, team, "teamName", "teamId"); ok {
			exception := entry.nested(r, item, TeamGrant, teamRef)
			exception.Permissions = r.permissionList(team, perm.TeamScope)
			exceptions = append(exceptions, exception)
		}
	}
	entry.Permissions = r.permissionList(values, perm.WorkspaceScope)
	if len(entry.Permissions) > 0 || len(exceptions) == 0 {
		exceptions = append(exceptions, entry)
	}
	return exceptions
}

// refuseEmpty keeps "nothing of this" from being read as "all of it".
func (r *reader) refuseEmpty(entry *yaml.Node, keys ...string) {
	for _, key := range keys {
		if list := yamlfile.Field(entry, key); list != nil && len(yamlfile.Items(list)) == 0 {
			r.fail(list, key+" is empty, so it leaves nothing out",
				"remove the entry; with only its name, it leaves out all of it")
		}
	}
}

// Covers reports whether an exception is about a grant: its list, or all that it lies in.
func (g Grant) Covers(grant Grant) bool {
	if g.Kind == WorkspaceGrant && len(g.Permissions) == 0 {
		return grant.Kind != CompanyGrant && grant.Kind != RoleGrant && g.Workspace.Same(grant.Workspace)
	}
	return g.Kind == grant.Kind && g.Workspace.Same(grant.Workspace) && g.Ref.Same(grant.Ref)
}

// grantIndex finds grants by what they name.
type grantIndex struct {
	grants []Grant
	index  *meaning.Index
}

func indexGrants(grants []Grant) *grantIndex {
	return &grantIndex{
		grants, meaning.IndexOf(grants, func(g Grant) (outer, inner perm.Ref) { return g.Workspace, g.Ref }),
	}
}

// sameOrItsWorkspace returns the grants that name the same as one, or only its workspace, in their order.
func (x *grantIndex) sameOrItsWorkspace(grant Grant) []Grant {
	found := x.index.Find(grant.Workspace, perm.Ref{})
	if grant.Ref != (perm.Ref{}) {
		found = append(found, x.index.Find(grant.Workspace, grant.Ref)...)
		slices.Sort(found)
	}
	grants := make([]Grant, len(found))
	for i, at := range found {
		grants[i] = x.grants[at]
	}
	return grants
}

// trim returns a profile's grants less a reference's exceptions.
func (reference profileReference) trim(grants []Grant) (kept []Grant, errors, warnings diag.List) {
	if len(reference.without) == 0 {
		return grants, nil, nil
	}
	matched, exceptions := map[diag.Pos]bool{}, indexGrants(reference.without)
	kept = make([]Grant, 0, len(grants))
	for _, grant := range grants {
		var excepted []Permission
		whole := false
		for _, exception := range exceptions.sameOrItsWorkspace(grant) {
			if exception.Covers(grant) {
				matched[exception.Pos], whole = true, whole || len(exception.Permissions) == 0
				excepted = append(excepted, exception.Permissions...)
			}
		}
		if len(excepted) > 0 {
			list, unmatched, ok := meaning.Trim(grant.Scope(), grant.Strings(), Grant{Permissions: excepted}.Strings())
			if !ok && !whole {
				errors = append(errors, diag.Problem{
					Pos: excepted[0].Pos,
					Message: "leaving this out would make the rest of the profile's list a legacy one, " +
						"which grants more",
					Hint: "replace the profile's legacy strings first",
				})
			}
			for _, permission := range excepted {
				if slices.Contains(unmatched, permission.String) {
					warnings = append(warnings, reference.unmatched(permission.Pos, permission.String))
				}
			}
			grant.Permissions = withPositions(list, grant)
		}
		if !whole {
			kept = append(kept, grant)
		}
	}
	for _, exception := range reference.without {
		if !matched[exception.Pos] {
			warnings = append(warnings, reference.unmatched(exception.Pos, exception.Label()))
		}
	}
	return kept, errors, warnings
}

func (reference profileReference) unmatched(pos diag.Pos, what string) diag.Problem {
	return diag.Problem{
		Pos: pos, Code: "exception",
		Message: fmt.Sprintf("profile %q does not give %s, so this exception leaves nothing out", reference.name, what),
		Hint: "correct it, or remove it; where the profile gives only an ID or only a name, " +
			"the exception must give the same",
	}
}

// withPositions gives each string the place that it had in a grant, or that of the list if it is part of a legacy
// string.
func withPositions(list []string, grant Grant) []Permission {
	permissions := make([]Permission, len(list))
	for i, s := range list {
		permissions[i] = Permission{Pos: grant.Pos, String: s}
		if at := slices.IndexFunc(grant.Permissions, func(p Permission) bool { return p.String == s }); at >= 0 {
			permissions[i] = grant.Permissions[at]
		}
	}
	return permissions
}
