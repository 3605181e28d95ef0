package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Braze cannot change an address, so a new one takes a create and a delete. This file finds such pairs, so that the
// old account is not deleted while the person has no new one.

// newcomer is a declared user who may have no account yet.
type newcomer struct {
	userName string
	// inScope is set when this run creates the account, or could not read it.
	inScope bool
}

// clue is something that an old address and a new one can have in common.
type clue struct {
	kind clueKind
	text string
}

type clueKind int

const (
	sameMailbox clueKind = iota // the part before the @
	sameFullName
	sameGivenName
	sameFile
	// tookTheirPlace is an address that came into a file in the commit that took the old one out.
	tookTheirPlace
)

// awaitReplacements ties each delete to the creates that may be the same person under a new address.
func (b *builder) awaitReplacements() {
	if b.plan.Summary.Delete == 0 {
		return
	}
	newcomers := b.newcomersByClue()
	for i, change := range b.plan.Changes {
		if change.Action == Delete {
			b.awaitReplacement(&b.plan.Changes[i], newcomers)
		}
	}
}

func (b *builder) awaitReplacement(deletion *Change, newcomers map[clue][]newcomer) {
	var likely []string
	for _, clue := range b.cluesOfDeleted(*deletion) {
		for _, other := range newcomers[clue] {
			if other.inScope && !slices.Contains(deletion.ReplacedBy, other.userName) {
				deletion.ReplacedBy = append(deletion.ReplacedBy, other.userName)
			}
			// A given name alone is too common to spend a request on, or to warn of.
			if clue.kind == sameGivenName || slices.Contains(likely, other.userName) {
				continue
			}
			likely = append(likely, other.userName)
			if !other.inScope {
				b.awaitOutsider(*deletion, other)
			}
		}
	}
	if len(likely) == 0 {
		return
	}
	outcome := "The other address is outside this run, and may have no account yet"
	if len(deletion.ReplacedBy) > 0 {
		outcome = "The delete is skipped if the create fails"
	}
	b.warn(diag.Problem{
		Pos: deletion.Pos, Code: "changedAddress",
		Message: fmt.Sprintf("deleting %s (%s) while declaring %s looks like a changed address",
			deletion.UserName, deletion.Before.Name, english.List(likely, 3)),
		Hint: "Braze cannot rename an account: the old one's campaigns lose their author for good. " + outcome,
	})
}

// awaitOutsider has a newcomer outside the run looked up. One who is still a newcomer after that has no known account.
func (b *builder) awaitOutsider(deletion Change, other newcomer) {
	if !b.askFor(other.userName) {
		return
	}
	b.doubt(deletion.UserName, diag.Problem{
		Code: "replacement",
		Message: other.userName +
			" seems to replace this account, is outside this run, and is not known to have one yet",
		Hint: "run again with both addresses in scope",
	})
}

func (b *builder) cluesOfDeleted(deletion Change) []clue {
	clues := cluesOf(deletion.UserName, deletion.Before.Name)
	if deletion.Line == 0 { // the file no longer names them
		clues = append(clues, clue{sameFile, deletion.File})
	}
	for _, arrived := range b.history(deletion.UserName).ArrivedWithRemoval {
		clues = append(clues, clue{tookTheirPlace, address.Key(arrived)})
	}
	return clues
}

func (b *builder) newcomersByClue() map[clue][]newcomer {
	present := slices.DeleteFunc(b.Desired.Managed(), func(user desired.User) bool {
		return user.Absent || user.Expires.Lapsed(b.Today)
	})
	usersPerFile := map[string]int{}
	for _, user := range present {
		usersPerFile[user.Pos.File]++
	}
	byClue := map[clue][]newcomer{}
	for _, user := range present {
		if b.account(user.UserName) != nil {
			continue
		}
		key := address.Key(user.UserName)
		clues := append(cluesOf(user.UserName, user.Name), clue{tookTheirPlace, key})
		if usersPerFile[user.Pos.File] == 1 {
			clues = append(clues, clue{sameFile, user.Pos.File})
		}
		inScope := b.inScope[key] && !b.history(user.UserName).OnlyExpiry
		for _, clue := range clues {
			byClue[clue] = append(byClue[clue], newcomer{user.UserName, inScope})
		}
	}
	return byClue
}

func cluesOf(userName string, name perm.Name) []clue {
	mailbox, _, _ := strings.Cut(address.Key(userName), "@")
	clues := []clue{{sameMailbox, mailbox}}
	if name.String() != "" {
		clues = append(clues, clue{sameFullName, spelling.FoldCase(name.String())})
	}
	if name.Given != "" {
		clues = append(clues, clue{sameGivenName, spelling.FoldCase(name.Given)})
	}
	return clues
}
