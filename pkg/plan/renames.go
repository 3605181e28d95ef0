package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/safe"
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
	kind := r.entityKind()
	return diag.Problem{
		Code:    "renamed",
		Message: fmt.Sprintf("%s %q seems to have been renamed to %q in Braze", kind.Noun(), r.From, r.To),
		Hint: fmt.Sprintf("if the dashboard shows that it was, run: %s; "+
			"if %q is still there, write its %s beside its name in the files", r.command(), r.From, kind.Keys().ID),
	}
}

// asPossibility words a rename that may just as well be a move.
func (r Rename) asPossibility() string {
	return fmt.Sprintf("if %s %q was only renamed to %q in the dashboard, run: %s",
		r.entityKind().Noun(), r.From, r.To, r.command())
}

func (r Rename) command() string {
	command := fmt.Sprintf("scim-sync rename %s %s %s", r.entityKind(), safe.Argument(r.From), safe.Argument(r.To))
	if r.Workspace != "" {
		command += " --workspace " + safe.Argument(r.Workspace)
	}
	return command
}

func (r Rename) entityKind() entity.Kind {
	if r.Kind == Set {
		return entity.Set
	}
	return entity.Kind(r.Kind)
}

func (s swap) asRename() Rename {
	rename := Rename{Kind: kindOf(s.declared), From: s.declared.Own().Name, To: s.live.Name, ID: s.live.ID}
	if s.declared.Kind == entity.Team {
		rename.Workspace = s.declared.Workspace.Name
	}
	return rename
}

const (
	// minRenamedHolders keeps one person who was moved by hand from passing for a rename.
	minRenamedHolders = 2
	// maxAccountsForRenames bounds the requests that are spent on telling a rename from a move.
	maxAccountsForRenames = 3
)

// findRenames looks for a name whose declared holders have one other thing in its place. Where the evidence rules a
// rename out, or is too thin, each account simply differs from its file.
func (b *builder) findRenames() {
	holders := map[swap][]string{}
	for _, user := range b.Desired.Users {
		if live := b.account(user.UserName); live != nil && !user.Absent {
			for _, s := range swapsOf(user.GrantsOn(b.Today), live.Permissions) {
				holders[s] = append(holders[s], address.Key(user.UserName))
			}
		}
	}
	if len(holders) == 0 {
		return
	}
	inFiles := b.namesInFiles()
	commonestFirst := func(x, y swap) int { return cmp.Or(len(holders[y])-len(holders[x]), compareSwaps(x, y)) }
	var taken []swap
	for _, s := range slices.SortedFunc(maps.Keys(holders), commonestFirst) {
		if slices.ContainsFunc(taken, s.sharesAName) || b.isAMove(s, inFiles) {
			continue
		}
		taken = append(taken, s)
		b.askForAnotherHolder(s, holders[s])
		if len(holders[s]) < minRenamedHolders {
			b.possibleRenames = append(b.possibleRenames, s)
			continue
		}
		b.renames = append(b.renames, s)
		b.plan.Renames = append(b.plan.Renames, s.asRename())
	}
}

// namesInFiles indexes the workspaces, teams, roles and sets that any user or profile refers to.
func (b *builder) namesInFiles() entity.Index {
	names := map[entity.Entity]bool{}
	note := func(grants []desired.Grant) {
		for _, grant := range grants {
			names[definitionOf(grant)] = true
		}
	}
	for _, user := range b.Desired.Users {
		note(user.Grants)
	}
	for _, profile := range b.Desired.Profiles {
		note(profile.Grants)
	}
	return entity.NewIndex(slices.Collect(maps.Keys(names)))
}

// isAMove reports whether something shows the two names of a swap to be two things.
func (b *builder) isAMove(s swap, inFiles entity.Index) bool {
	newNameIsInFiles := len(inFiles.Find(s.declared.WithOwn(perm.Ref{Name: s.live.Name}))) > 0
	oldNameIsInBraze := len(b.company.Matching(s.declared)) > 0
	if newNameIsInFiles || oldNameIsInBraze {
		return true
	}
	// An edit that moves people from one to the other looks the same, until it is applied.
	return b.Replaced != nil && b.Replaced(s.live.Name, s.declared.Own().Name)
}

// askForAnotherHolder tests a swap on a declared holder who was not read. That is needed while too few show it, and
// while only people in a narrowed scope do: they may be in it just because they were moved.
func (b *builder) askForAnotherHolder(s swap, holders []string) {
	outsiderShowsIt := slices.ContainsFunc(holders, func(key string) bool { return !b.inScope[key] })
	if len(holders) >= minRenamedHolders && outsiderShowsIt || len(b.Witnesses) >= maxAccountsForRenames {
		return
	}
	for _, user := range b.Desired.Managed() {
		if b.isDeclaredWith(user, s.declared) && !b.askFor(user.UserName) {
			return
		}
	}
}

// afterRenames returns the grants as they would be if the swaps were renames and the files had caught up. It also
// returns the first of those renames that a grant in force needs.
func afterRenames(grants []desired.Grant, renames []swap, today perm.Date) ([]desired.Grant, *Rename) {
	var needed *Rename
	for _, s := range renames {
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
			if needed == nil && !grant.Expires.Lapsed(today) {
				needed = new(s.asRename())
			}
		}
	}
	return grants, needed
}
