package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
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
	kind := entity.Kind(r.Kind)
	if r.Kind == Set {
		kind = entity.Set
	}
	command := fmt.Sprintf("scim-sync rename %s %s %s", kind, safe.Argument(r.From), safe.Argument(r.To))
	if r.Workspace != "" {
		command += " --workspace " + safe.Argument(r.Workspace)
	}
	return diag.Problem{
		Code:    "renamed",
		Message: fmt.Sprintf("%s %q seems to have been renamed to %q in Braze", kind.Noun(), r.From, r.To),
		Hint:    fmt.Sprintf("run: %s; if it is no rename, give %q its %s", command, r.From, kind.Keys().ID),
	}
}

// findRenames looks for a name whose declared holders have one other thing in its place.
func (b *builder) findRenames() {
	accountsWith := map[swap]int{}
	for _, user := range b.Desired.Users {
		if live := b.account(user.UserName); live != nil && !user.Absent {
			for _, s := range swapsOf(user.GrantsOn(b.Today), live.Permissions) {
				accountsWith[s]++
			}
		}
	}
	commonestFirst := func(x, y swap) int {
		return cmp.Or(accountsWith[y]-accountsWith[x], compareSwaps(x, y))
	}
	for _, s := range slices.SortedFunc(maps.Keys(accountsWith), commonestFirst) {
		if slices.ContainsFunc(b.renames, s.sharesAName) || !b.isRename(s, accountsWith[s]) {
			continue
		}
		rename := Rename{Kind: kindOf(s.declared), From: s.declared.Own().Name, To: s.live.Name, ID: s.live.ID}
		if s.declared.Kind == entity.Team {
			rename.Workspace = s.declared.Workspace.Name
		}
		b.renames = append(b.renames, s)
		b.plan.Renames = append(b.plan.Renames, rename)
	}
}

// maxAccountsForRenames bounds the requests that are spent on telling a rename from a move.
const maxAccountsForRenames = 3

// isRename weighs the accounts that show a swap against those that still have the declared name.
func (b *builder) isRename(s swap, swapped int) bool {
	unswapped, unread := b.countUnswapped(s)
	switch {
	case swapped <= unswapped:
		return false
	case b.Replaced == nil:
		// Without history, an edit that moves people looks the same, so it takes more.
		from, to := spelling.FoldCase(s.declared.Own().Name), spelling.FoldCase(s.live.Name)
		return unswapped == 0 && (swapped > 1 || strings.Contains(from, to) || strings.Contains(to, from))
	case b.Replaced(s.live.Name, s.declared.Own().Name):
		return false
	case swapped == 1 && unread != "" && len(b.Witnesses) < maxAccountsForRenames:
		b.askFor(unread) // one account may have been moved by hand
	}
	return true
}

// countUnswapped counts the declared holders whose accounts have the declared name, and no unexplained other one.
// It also returns a declared holder who was not read, if there is one.
func (b *builder) countUnswapped(s swap) (count int, unread string) {
	other := s.declared.WithOwn(s.live)
	for _, user := range b.Desired.Managed() {
		if !b.isDeclaredWith(user, s.declared) {
			continue
		}
		lookup, read := b.lookups[address.Key(user.UserName)]
		if !read {
			unread = cmp.Or(unread, user.UserName)
		}
		if lookup.User == nil {
			continue
		}
		held := definitionsIn(lookup.User.Permissions)
		hasOther := slices.ContainsFunc(held, other.Same) && !b.isDeclaredWith(user, other)
		if slices.ContainsFunc(held, s.declared.Same) && !hasOther {
			count++
		}
	}
	return count, unread
}

// afterRenames returns the grants as they would be once the files had caught up with Braze, and the first rename
// that those in force need.
func (b *builder) afterRenames(grants []desired.Grant) ([]desired.Grant, *Rename) {
	var needed *Rename
	for at, s := range b.renames {
		grants = slices.Clone(grants)
		for i := range grants {
			grant := &grants[i]
			named, ref := definitionOf(*grant), &grant.Ref
			if s.declared.Kind == entity.Workspace {
				named, ref = entity.OfWorkspace(grant.Workspace), &grant.Workspace
			}
			if ref.ID != "" || !named.Same(s.declared) {
				continue
			}
			*ref = s.live
			if !grant.Expires.Lapsed(b.Today) {
				needed = cmp.Or(needed, &b.plan.Renames[at])
			}
		}
	}
	return grants, needed
}
