package main

import (
	"encoding/json"
	"slices"

	"pgregory.net/rapid"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var awkwardNames = []string{"Maya", "No", "null", "0123", "1e3", "~", "O'Neil", "Zoë 李", "a: b #c", " padded ", "two\nlines", "\x1b[31m", "*x", "<<", "2027-01-01"}

func subset[T any](t *rapid.T, label string, items []T) []T {
	var chosen []T
	for _, item := range rapid.Permutation(items).Draw(t, label) {
		if rapid.Bool().Draw(t, "take") {
			chosen = append(chosen, item)
		}
	}
	return chosen
}

// drawStrings favours the strings whose meaning depends on their neighbours.
func drawStrings(t *rapid.T, scope perm.Scope) []string {
	var all, tricky []string
	for _, s := range judges[later].stringsAt(scope) {
		all = append(all, s)
		if judges[later].vocabulary[scoped{scope, s}] != "granular" {
			tricky = append(tricky, s)
		}
		if s == "edit_segments" {
			tricky = append(tricky, slices.Repeat([]string{s}, 4)...)
		}
	}
	return rapid.SliceOfNDistinct(rapid.OneOf(rapid.SampledFrom(tricky), rapid.SampledFrom(all)), 0, min(5, len(all)), rapid.ID).Draw(t, "strings")
}

// drawRef gives a name, an ID or both.
func drawRef(t *rapid.T, ref perm.Ref) (name, id string) {
	ref = rapid.SampledFrom([]perm.Ref{{Name: ref.Name}, {ID: ref.ID}, ref}).Draw(t, "ref")
	return ref.Name, ref.ID
}

var sample = sandbox.Sample()

func drawTree(t *rapid.T) perm.Permissions {
	tree := perm.Permissions{Company: drawStrings(t, perm.CompanyScope)}
	for _, role := range subset(t, "roles", sample.Roles) {
		name, id := drawRef(t, role.Ref())
		tree.Roles = append(tree.Roles, perm.Role{Name: name, ID: id})
	}
	for _, workspace := range subset(t, "workspaces", sample.Workspaces) {
		var entry perm.Workspace
		entry.Name, entry.ID = drawRef(t, workspace.Ref())
		if rapid.IntRange(0, 3).Draw(t, "set") == 3 {
			name, id := drawRef(t, sample.PermissionSets[0].Ref())
			entry.Sets = []perm.Set{{Name: name, ID: id}}
		} else {
			entry.Permissions = drawStrings(t, perm.WorkspaceScope)
		}
		for _, team := range subset(t, "teams", workspace.Teams) {
			name, id := drawRef(t, team.Ref())
			entry.Teams = append(entry.Teams, perm.Team{Name: name, ID: id, Permissions: drawStrings(t, perm.TeamScope)})
		}
		tree.Workspaces = append(tree.Workspaces, entry)
	}
	return tree
}

func drawUser(t *rapid.T, name string) perm.User {
	return perm.User{
		UserName:    name + "@example.com",
		Name:        perm.Name{Given: rapid.SampledFrom(awkwardNames).Draw(t, "given"), Family: name},
		Department:  rapid.SampledFrom(perm.Departments()).Draw(t, "department").String,
		Permissions: drawTree(t),
	}
}

func drawBehaviour(t *rapid.T) sandbox.Behaviour {
	flag := func(label string) bool { return rapid.Bool().Draw(t, label) }
	return sandbox.Behaviour{
		ExpandLegacy: flag("expand"), PutKeepsOmitted: flag("keep"), CreateAsAdmin: flag("admin"), CaseSensitiveSearch: flag("case"),
		LowercaseAddresses: flag("lower"), RepeatSetPermissions: flag("repeat"), ShuffleLists: flag("shuffle"),
		LaterTable: flag("later"), ShowImplied: flag("implied"),
		NoRateLimitHeaders: flag("headers"), UnknownKeys: flag("keys"), OlderReplies: flag("older"), TrimNames: flag("trim"),
		EmptyLists:             rapid.SampledFrom([]string{"", "null", "missing"}).Draw(t, "empty"),
		DefaultWorkspaceGrants: subset(t, "default", []string{"basic_access"}),
	}
}

// declareUser writes JSON, which is YAML too.
func (w *world) declareUser(user perm.User) {
	encoded, err := json.Marshal(user)
	must(w.t, err)
	w.write(user.Name.Family+".yaml", string(encoded))
}

func (w *world) seedUser(user perm.User) {
	user.ID = "id-" + user.UserName
	w.server.Edit(func(c *sandbox.Company) { c.Users = append(c.Users, user) })
}
