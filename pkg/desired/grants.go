package desired

import (
	"cmp"
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// maxEntries bounds one list of roles, workspaces, teams or profiles.
const maxEntries = 1000

// grants reads the value of a permissions key.
func (r *reader) grants(node *yaml.Node) []Grant {
	values := r.mapping(node, "permissions", "companyPermissions", "roles", "appGroup")
	var grants []Grant
	if company := r.permissionList(values, perm.CompanyScope); len(company) > 0 {
		grants = append(grants, Grant{Pos: company[0].Pos, Kind: CompanyGrant, Permissions: company})
	}
	roles := datedRefSets{}
	for _, item := range r.entries(values, "roles") {
		// A reply nests the role's own appGroup here; it is read-only.
		role, expires := r.mappingWithExpiry(item, "a role", "roleName", "roleId", "appGroup")
		if ref, ok := roles.until(r, "role", expires).add(item, role, "roleName", "roleId"); ok {
			grants = append(grants, Grant{
				Pos: r.pos(item), Kind: RoleGrant, Ref: ref, Expires: expires, Dated: expires != "",
			})
		}
	}
	workspaces := datedRefSets{}
	for _, item := range r.entries(values, "appGroup") {
		grants = append(grants, r.workspace(item, workspaces)...)
	}
	return grants
}

func (r *reader) entries(values fields, key string) []*yaml.Node {
	items := r.list(values[key], key)
	if len(items) > maxEntries {
		r.fail(values[key], fmt.Sprintf("%s has more than the limit of %d entries", key, maxEntries),
			"check that the list is what you meant")
		return nil
	}
	return items
}

func (r *reader) workspace(node *yaml.Node, seen datedRefSets) []Grant {
	values, expires := r.mappingWithExpiry(node, "a workspace entry",
		"appGroupName", "appGroupId", "appGroupPermissions", "appGroupPermissionSets", "team")
	ref, valid := seen.until(r, "workspace", expires).add(node, values, "appGroupName", "appGroupId")
	entry := Grant{Pos: r.pos(node), Kind: WorkspaceGrant, Workspace: ref, Expires: expires, Dated: expires != ""}
	grants := []Grant{entry}
	sets := r.entries(values, "appGroupPermissionSets")
	if len(sets) != 1 || !repeatsSet(values["appGroupPermissions"], sets[0]) {
		grants[0].Permissions = r.permissionList(values, perm.WorkspaceScope)
	}

	switch {
	case len(sets) > 1:
		r.fail(sets[1], fmt.Sprintf("workspace %q has %d permission sets, and Braze takes one", ref, len(sets)),
			"keep one set, or use a role")
	case len(sets) == 1 && len(grants[0].Permissions) > 0:
		r.fail(sets[0], fmt.Sprintf("workspace %q has both a permission set and permissions", ref),
			"Braze takes appGroupPermissionSets or appGroupPermissions, not both; remove one")
	case len(sets) == 1:
		if set, ok := r.set(sets[0]); ok {
			grants = append(grants, entry.nested(r, sets[0], SetGrant, set))
		}
	}

	teams := refSet{reader: r, noun: "team"}
	for _, item := range r.entries(values, "team") {
		team := r.mapping(item, "a team", "teamName", "teamId", "teamPermissions")
		permissions := r.permissionList(team, perm.TeamScope)
		if teamRef, ok := teams.add(item, team, "teamName", "teamId"); ok {
			grant := entry.nested(r, item, TeamGrant, teamRef)
			grant.Permissions = permissions
			grants = append(grants, grant)
		}
	}
	if !valid {
		return nil
	}
	return grants
}

func (g Grant) nested(r *reader, node *yaml.Node, kind Kind, ref perm.Ref) Grant {
	g.Pos, g.Kind, g.Ref = r.pos(node), kind, ref
	return g
}

func (r *reader) set(node *yaml.Node) (perm.Ref, bool) {
	const idKey, olderIDKey = "appGroupPermissionSetId", "appGroupPermissionSetID"
	values := r.mapping(node, "a permission set", "appGroupPermissionSetName", idKey, olderIDKey, "permissions")
	if older := values[olderIDKey]; older != nil {
		if values[idKey] != nil {
			r.fail(older, fmt.Sprintf("duplicate key %q", olderIDKey), "keep "+idKey)
		}
		values[idKey] = older
	}
	sets := refSet{reader: r, noun: "permission set"}
	return sets.add(node, values, "appGroupPermissionSetName", idKey)
}

// repeatsSet reports whether a list only repeats the set's contents, as a pasted reply may.
func repeatsSet(list, set *yaml.Node) bool {
	contents := yamlfile.Field(set, "permissions")
	if contents == nil || list == nil || list.Kind != yaml.SequenceNode {
		return false
	}
	return len(meaning.BeyondSets(perm.Workspace{
		Permissions: yamlfile.Texts(list), Sets: []perm.Set{{Permissions: yamlfile.Texts(contents)}},
	})) == 0
}

// datedRefSets has a refSet for each last day, since temporary access needs an entry beside the lasting one.
type datedRefSets map[perm.Date]*refSet

func (sets datedRefSets) until(r *reader, noun string, expires perm.Date) *refSet {
	if sets[expires] == nil {
		sets[expires] = &refSet{reader: r, noun: noun}
	}
	return sets[expires]
}

// refSet reads the references of one list, and refuses one that comes twice.
type refSet struct {
	reader *reader
	noun   string
	refs   meaning.Index
	lines  []int
}

func (s *refSet) add(node *yaml.Node, values fields, nameKey, idKey string) (perm.Ref, bool) {
	if values == nil {
		return perm.Ref{}, false
	}
	r := s.reader
	ref := perm.Ref{Name: r.optionalText(values, nameKey), ID: r.optionalText(values, idKey)}
	if ref == (perm.Ref{}) {
		r.fail(node, fmt.Sprintf("this %s has neither a name nor an ID", s.noun),
			fmt.Sprintf("add %s or %s", nameKey, idKey))
		return ref, false
	}
	at := cmp.Or(values[nameKey], values[idKey])
	if i := s.refs.First(ref, perm.Ref{}); i >= 0 {
		r.fail(at, fmt.Sprintf("%s %q is listed twice, first on line %d", s.noun, ref, s.lines[i]),
			"join the two entries")
		return ref, false
	}
	s.refs.Add(ref, perm.Ref{})
	s.lines = append(s.lines, at.Line)
	return ref, true
}
