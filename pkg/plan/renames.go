package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Rename is a workspace, team, role or set that Braze now knows by another name than the files do.
type Rename struct {
	Kind Kind `json:"kind"`
	// Workspace is that of a team.
	Workspace string `json:"workspace,omitempty"`
	From      string `json:"from"`
	To        string `json:"to"`
	ID        string `json:"id"`
}

// Problem words the rename, with the way on.
func (r Rename) Problem() diag.Problem {
	command := []string{"scim-sync rename", strings.Replace(string(r.Kind), string(Set), "set", 1), safe.Argument(r.From), safe.Argument(r.To)}
	if r.Workspace != "" {
		command = append(command, "--workspace", safe.Argument(r.Workspace))
	}
	return diag.Problem{
		Code:    "renamed",
		Message: fmt.Sprintf("%s %q seems to have been renamed to %q in Braze", named{kind: r.Kind}.noun(), r.From, r.To),
		Hint:    fmt.Sprintf("run: %s; if it is no rename, give %q its %s", strings.Join(command, " "), r.From, idKeys[r.Kind]),
	}
}

// swap is a name that the files give an account, and what the account has in its place.
type swap struct {
	declared named
	live     perm.Ref
}

// findRenames looks for a name whose declared holders have one other thing in its place.
func (b *builder) findRenames() {
	votes := map[swap]int{}
	for _, user := range b.Desired.Users {
		if live := b.seen[address.Key(user.UserName)].User; live != nil && !user.Absent {
			for _, s := range swapsOf(user.GrantsOn(b.Today), live.Permissions) {
				votes[s]++
			}
		}
	}
	for _, s := range slices.SortedFunc(maps.Keys(votes), func(x, y swap) int {
		return cmp.Or(votes[y]-votes[x], strings.Compare(fmt.Sprint(x), fmt.Sprint(y)))
	}) {
		taken := slices.ContainsFunc(b.renames, func(other swap) bool { return other.declared.same(s.declared) || other.live == s.live })
		if !taken && b.isRename(s, votes[s]) {
			b.renames = append(b.renames, s)
			b.plan.Renames = append(b.plan.Renames, Rename{s.declared.kind, s.declared.workspace.Name, s.declared.ref.Name, s.live.Name, s.live.ID})
		}
	}
}

func (b *builder) isRename(s swap, votes int) bool {
	stayed, unread := 0, ""
	for _, user := range b.Desired.Managed() {
		if !b.holds(user, s.declared) {
			continue
		}
		lookup, read := b.seen[address.Key(user.UserName)]
		if !read {
			unread = cmp.Or(unread, user.UserName)
		} else if other := (named{s.declared.kind, s.declared.workspace, s.live}); lookup.User != nil &&
			has(lookup.User.Permissions, s.declared) && (!has(lookup.User.Permissions, other) || b.holds(user, other)) {
			stayed++
		}
	}
	from, to := spelling.FoldCase(s.declared.ref.Name), spelling.FoldCase(s.live.Name)
	switch {
	case votes <= stayed:
		return false
	case b.Replaced == nil:
		// Without history, an edit that moves people looks the same, so it takes more.
		return stayed == 0 && (votes > 1 || strings.Contains(from, to) || strings.Contains(to, from))
	case b.Replaced(s.live.Name, s.declared.ref.Name):
		return false
	case votes == 1 && unread != "" && len(b.Witnesses) < maxRenameWitnesses:
		b.witness(unread) // one account may have been moved by hand
	}
	return true
}

const maxRenameWitnesses = 3

func namesIn(tree perm.Permissions) []named {
	var names []named
	for _, role := range tree.Roles {
		names = append(names, named{kind: Role, ref: role.Ref()})
	}
	for _, w := range tree.Workspaces {
		names = append(names, named{kind: Workspace, ref: w.Ref()})
		for _, set := range w.Sets {
			names = append(names, named{kind: Set, ref: set.Ref()})
		}
		for _, team := range w.Teams {
			names = append(names, named{Team, w.Ref(), team.Ref()})
		}
	}
	return names
}

func has(tree perm.Permissions, n named) bool { return slices.ContainsFunc(namesIn(tree), n.same) }

// maxSwaps bounds the pairs in one account. With more, which name became which would be a guess.
const maxSwaps = 1000

// swapsOf pairs what an account lacks with what it should not have, where both grant the same.
func swapsOf(grants []desired.Grant, live perm.Permissions) []swap {
	held := indexNames(namesIn(live))
	if !slices.ContainsFunc(grants, func(g desired.Grant) bool {
		return g.Kind != desired.CompanyGrant && len(held.find(namedBy(g))) == 0
	}) {
		return nil
	}
	declared, _ := desired.Unite("", grants)
	swaps := pairUp(named{kind: Role}, declared.Roles, live.Roles, func(_, _ perm.Role) bool { return true })
	swaps = append(swaps, pairUp(named{kind: Workspace}, declared.Workspaces, live.Workspaces, func(d, l perm.Workspace) bool {
		return len(d.Permissions)+len(d.Sets)+len(d.Teams) > 0 && len(d.Sets) == len(l.Sets) && len(d.Teams) == len(l.Teams) &&
			meaning.Same(perm.WorkspaceScope, d.Permissions, meaning.BeyondSets(l))
	})...)
	liveWorkspaces := counterpartsOf(declared.Workspaces, live.Workspaces)
	for _, w := range declared.Workspaces {
		_, match := liveWorkspaces.of(w)
		swaps = append(swaps, pairUp(named{kind: Set}, w.Sets, match.Sets, func(_, _ perm.Set) bool { return true })...)
		swaps = append(swaps, pairUp(named{kind: Team, workspace: match.Ref()}, w.Teams, match.Teams, func(d, l perm.Team) bool {
			return len(d.Permissions) > 0 && meaning.Same(perm.TeamScope, d.Permissions, l.Permissions)
		})...)
		if len(swaps) > maxSwaps {
			break
		}
	}
	if len(swaps) > maxSwaps {
		return nil
	}
	return swaps
}

func pairUp[T interface{ Ref() perm.Ref }](where named, declared, live []T, alike func(declared, live T) bool) []swap {
	inFiles, inBraze := indexRefs(declared), indexRefs(live)
	extra := slices.DeleteFunc(slices.Clone(live), func(l T) bool { return l.Ref().Name == "" || inFiles.First(l.Ref(), perm.Ref{}) >= 0 })
	var swaps []swap
	for _, d := range declared {
		if len(swaps) > maxSwaps {
			break
		}
		if d.Ref().ID != "" || inBraze.First(d.Ref(), perm.Ref{}) >= 0 {
			continue
		}
		for _, l := range extra {
			if alike(d, l) {
				swaps = append(swaps, swap{named{where.kind, where.workspace, d.Ref()}, l.Ref()})
			}
		}
	}
	return swaps
}

// afterRenames returns the grants as they would be once the files had caught up, and the first rename that they need.
func (b *builder) afterRenames(grants []desired.Grant) ([]desired.Grant, *Rename) {
	var needed *Rename
	for at, s := range b.renames {
		grants = slices.Clone(grants)
		for i := range grants {
			ref := &grants[i].Ref
			n := namedBy(grants[i])
			if s.declared.kind == Workspace {
				ref, n = &grants[i].Workspace, named{kind: Workspace, ref: grants[i].Workspace}
			}
			if ref.ID == "" && n.same(s.declared) {
				*ref = s.live
				if !grants[i].Expires.Lapsed(b.Today) {
					needed = cmp.Or(needed, &b.plan.Renames[at])
				}
			}
		}
	}
	return grants, needed
}
