package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// named is a workspace, team, role or set. Only a team has a workspace.
type named struct {
	kind           Kind
	workspace, ref perm.Ref
}

func (n named) same(other named) bool {
	return n.kind == other.kind && n.ref.Same(other.ref) && n.workspace.Same(other.workspace)
}

// namedIndex finds which of some names are the same as another.
type namedIndex struct {
	names []named
	index *meaning.Index
}

func indexNames(names []named) namedIndex {
	return namedIndex{names, meaning.IndexOf(names, func(n named) (workspace, ref perm.Ref) { return n.workspace, n.ref })}
}

func (x namedIndex) find(n named) []int {
	return slices.DeleteFunc(x.index.Find(n.workspace, n.ref), func(at int) bool { return x.names[at].kind != n.kind })
}

var idKeys = map[Kind]string{Workspace: "appGroupId", Team: "teamId", Role: "roleId", Set: "appGroupPermissionSetId"}

func (n named) noun() string {
	return strings.Replace(string(n.kind), string(Set), "permission set", 1)
}

func (f fact) named() (named, bool) {
	switch f.kind {
	case Workspace:
		return named{kind: Workspace, ref: f.workspace}, true
	case Team:
		return named{Team, f.workspace, f.team}, true
	case Role, Set:
		return named{kind: f.kind, ref: f.container}, true
	default:
		return named{}, false
	}
}

func namedBy(grant desired.Grant) named {
	switch grant.Kind {
	case desired.WorkspaceGrant:
		return named{kind: Workspace, ref: grant.Workspace}
	case desired.TeamGrant:
		return named{Team, grant.Workspace, grant.Ref}
	case desired.RoleGrant:
		return named{kind: Role, ref: grant.Ref}
	case desired.SetGrant:
		return named{kind: Set, ref: grant.Ref}
	default:
		return named{}
	}
}

// shown returns what the replies have shown that a reference could mean.
func (b *builder) shown(n named) []perm.Ref {
	switch n.kind {
	case Workspace:
		return b.company.Workspaces.Matching(n.ref)
	case Team:
		workspace := b.company.Workspaces.Contents(n.workspace)
		return workspace.Teams.Matching(n.ref)
	case Role:
		return b.company.Roles.Matching(n.ref)
	default:
		return b.company.Sets.Matching(n.ref)
	}
}

func (b *builder) holds(user desired.User, n named) bool {
	return slices.ContainsFunc(user.Grants, func(g desired.Grant) bool { return !g.Expires.Lapsed(b.Today) && namedBy(g).same(n) })
}

// noteGranted checks a name that a change newly grants.
func (b *builder) noteGranted(userName string, n named) {
	switch shown := b.shown(n); {
	case len(shown) == 0:
		b.unshown[n] = true
	case len(shown) > 1 && n.ref.ID == "":
		b.doubts[address.Key(userName)] = diag.Problem{
			Code:    "ambiguous",
			Message: fmt.Sprintf("Braze has more than one %s named %q", n.noun(), n.ref.Name),
			Hint:    fmt.Sprintf("add %s to say which, such as %s or %s", idKeys[n.kind], shown[0].ID, shown[1].ID),
		}
	}
}

// askHolders wants, for each granted name that no reply has shown, one declared holder from
// outside the scope. That confirms the name, and shows the rules what a role or set contains.
func (b *builder) askHolders() {
	if len(b.unshown) == 0 {
		return
	}
	var best string
	heldBy, asked := map[string][]named{}, map[named]bool{}
	outsiders := slices.DeleteFunc(b.Desired.Managed(), func(user desired.User) bool { return b.inScope[address.Key(user.UserName)] })
	unshown := indexNames(slices.Collect(maps.Keys(b.unshown)))
	for _, user := range outsiders {
		_, read := b.seen[address.Key(user.UserName)]
		var held []int
		for _, grant := range user.GrantsOn(b.Today) {
			held = append(held, unshown.find(namedBy(grant))...)
		}
		slices.Sort(held)
		for _, at := range slices.Compact(held) {
			n := unshown.names[at]
			heldBy[user.UserName], asked[n] = append(heldBy[user.UserName], n), asked[n] || read
		}
	}
	// One at a time, and whoever holds the most, since one reply often shows them all.
	for _, user := range outsiders {
		heldBy[user.UserName] = slices.DeleteFunc(heldBy[user.UserName], func(n named) bool { return asked[n] })
		if len(heldBy[user.UserName]) > len(heldBy[best]) {
			best = user.UserName
		}
	}
	if best != "" {
		b.witness(best)
	}
}

// withLiveIDs gives each reference the ID of what the account already has, since two things can share a name.
func withLiveIDs(tree, live perm.Permissions) perm.Permissions {
	roles, workspaces := slices.Clone(tree.Roles), slices.Clone(tree.Workspaces)
	liveRoles, liveWorkspaces := counterpartsOf(tree.Roles, live.Roles), counterpartsOf(tree.Workspaces, live.Workspaces)
	for i, role := range tree.Roles {
		_, match := liveRoles.of(role)
		roles[i].ID = cmp.Or(role.ID, match.ID)
	}
	for i, w := range tree.Workspaces {
		_, match := liveWorkspaces.of(w)
		workspaces[i].ID, workspaces[i].Sets, workspaces[i].Teams = cmp.Or(w.ID, match.ID), slices.Clone(w.Sets), slices.Clone(w.Teams)
		for j, set := range w.Sets {
			_, liveSet := counterpart(set, w.Sets, match.Sets)
			workspaces[i].Sets[j].ID = cmp.Or(set.ID, liveSet.ID)
		}
		liveTeams := counterpartsOf(w.Teams, match.Teams)
		for j, team := range w.Teams {
			_, liveTeam := liveTeams.of(team)
			workspaces[i].Teams[j].ID = cmp.Or(team.ID, liveTeam.ID)
		}
	}
	return perm.Permissions{Company: tree.Company, Roles: roles, Workspaces: workspaces}
}

// withBrazeNames gives each reference by ID the name that Braze has for it, so
// that it unites with references by name. A name alone stays a name.
func (b *builder) withBrazeNames(grants []desired.Grant) []desired.Grant {
	named := slices.Clone(grants)
	for i := range named {
		grant := &named[i]
		complete := b.company.Complete(*grant)
		ref, actual := grant.Ref, complete.Ref
		if grant.Kind == desired.WorkspaceGrant {
			ref, actual = grant.Workspace, complete.Workspace
		}
		if ref.ID != "" && ref.Name != "" && spelling.FoldAccents(ref.Name) != spelling.FoldAccents(actual.Name) {
			b.warn(grant.Pos, "", fmt.Sprintf("the %s with ID %s is named %q in Braze, not %q", grant.Kind, ref.ID, actual.Name, ref.Name),
				"the ID decides; correct the name, or the ID if it is the wrong one")
		}
		if grant.Ref.ID != "" {
			grant.Ref = complete.Ref
		}
		if grant.Workspace.ID != "" {
			grant.Workspace = complete.Workspace
		}
	}
	return named
}
