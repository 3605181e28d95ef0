package plan

import (
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// This file checks the names that a plan grants against what the replies have shown.

// definitionOf returns the workspace, team, role or set that a grant names.
func definitionOf(grant desired.Grant) entity.Entity { return access.EntityOf(grant).Definition() }

// isDeclaredWith reports whether the files give a user a workspace, team, role or set today.
func (b *builder) isDeclaredWith(user desired.User, definition entity.Entity) bool {
	return slices.ContainsFunc(user.Grants, func(g desired.Grant) bool {
		return !g.Expires.Lapsed(b.Today) && definitionOf(g).Same(definition)
	})
}

// checkGrantedName holds a change that grants a name which several things have, and notes one that nothing has.
func (b *builder) checkGrantedName(userName string, granted entity.Entity) {
	candidates := b.company.Matching(granted)
	switch {
	case len(candidates) == 0:
		b.unconfirmed[granted.Definition()] = true
	case len(candidates) > 1 && granted.Own().ID == "":
		b.doubt(userName, diag.Problem{
			Code:    "ambiguous",
			Message: fmt.Sprintf("Braze has more than one %s named %q", granted.Kind.Noun(), granted.Own().Name),
			Hint: fmt.Sprintf("add %s to say which, such as %s or %s",
				granted.Kind.Keys().ID, candidates[0].ID, candidates[1].ID),
		})
	}
}

// askForAHolder asks for the account of someone outside the scope who is declared with a name that no reply has
// shown. That confirms the name, and shows the rules what a role or set contains. Each name gets one try.
func (b *builder) askForAHolder() {
	if len(b.unconfirmed) == 0 {
		return
	}
	unconfirmed := entity.NewIndex(slices.Collect(maps.Keys(b.unconfirmed)))
	outsiders := slices.DeleteFunc(b.Desired.Managed(), func(user desired.User) bool {
		return b.inScope[address.Key(user.UserName)]
	})

	// Names are known here by their position in unconfirmed. Many users have the same, so each is looked up once.
	positions, tried := map[entity.Entity][]int{}, map[int]bool{}
	untriedNamesOf := func(user desired.User) (names []int) {
		for _, grant := range user.Grants {
			if grant.Expires.Lapsed(b.Today) {
				continue
			}
			definition := definitionOf(grant)
			found, known := positions[definition]
			if !known {
				found = unconfirmed.Find(definition)
				positions[definition] = found
			}
			names = append(names, found...)
		}
		slices.Sort(names)
		return slices.DeleteFunc(slices.Compact(names), func(name int) bool { return tried[name] })
	}
	for _, user := range outsiders {
		if _, read := b.lookups[address.Key(user.UserName)]; read {
			for _, name := range untriedNamesOf(user) {
				tried[name] = true
			}
		}
	}

	// One at a time, and whoever holds the most, since one reply often shows them all.
	best, most := "", 0
	for _, user := range outsiders {
		if most == len(b.unconfirmed)-len(tried) {
			break // nobody can hold more
		}
		if untried := untriedNamesOf(user); len(untried) > most {
			best, most = user.UserName, len(untried)
		}
	}
	if best != "" {
		b.askFor(best)
	}
}

// withBrazeNames gives each reference by ID the name that Braze has for it, so
// that it unites with references by name. A name alone stays a name.
func (b *builder) withBrazeNames(grants []desired.Grant) []desired.Grant {
	grants = slices.Clone(grants)
	for i := range grants {
		grant := &grants[i]
		complete := b.company.Complete(*grant)
		b.warnOfOtherName(*grant, access.EntityOf(complete).Own().Name)
		if grant.Ref.ID != "" {
			grant.Ref = complete.Ref
		}
		if grant.Workspace.ID != "" {
			grant.Workspace = complete.Workspace
		}
	}
	return grants
}

func (b *builder) warnOfOtherName(grant desired.Grant, inBraze string) {
	written := access.EntityOf(grant).Own()
	if written.ID == "" || written.Name == "" || spelling.FoldAccents(written.Name) == spelling.FoldAccents(inBraze) {
		return
	}
	b.warn(diag.Problem{
		Pos: grant.Pos,
		Message: fmt.Sprintf("the %s with ID %s is named %q in Braze, not %q",
			grant.Kind, written.ID, inBraze, written.Name),
		Hint: "the ID decides; correct the name, or the ID if it is the wrong one",
	})
}
