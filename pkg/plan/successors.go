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

// newcomer is a declared user who may have no account yet.
type newcomer struct {
	userName string
	// inScope is set when this run creates the account, or could not read it.
	inScope bool
}

// awaitReplacements ties each delete to the creates that may be the same person under a new address.
func (b *builder) awaitReplacements() {
	if b.plan.Summary.Delete == 0 {
		return
	}
	byClue := b.newcomersByClue()
	for i := range b.plan.Changes {
		change := &b.plan.Changes[i]
		if change.Action != Delete {
			continue
		}
		clues := cluesOf(change.UserName, change.Before.Name)
		if change.Line == 0 { // the file no longer names them
			clues = append(clues, "file "+change.File)
		}
		for _, arrived := range b.history(change.UserName).ArrivedWithRemoval {
			clues = append(clues, "address "+address.Key(arrived))
		}
		var likely []string
		outcome := "The other address is outside this run, and may have no account yet"
		for _, clue := range clues {
			// A given name alone is too common to spend a request on, or to warn of.
			weak := strings.HasPrefix(clue, "given ")
			for _, other := range byClue[clue] {
				if other.inScope && !slices.Contains(change.ReplacedBy, other.userName) {
					change.ReplacedBy, outcome = append(change.ReplacedBy, other.userName), "The delete is skipped if the create fails"
				}
				if !weak && !slices.Contains(likely, other.userName) {
					likely = append(likely, other.userName)
					b.checkOutsider(*change, other)
				}
			}
		}
		if len(likely) > 0 {
			b.warn(change.Pos, "changedAddress",
				fmt.Sprintf("deleting %s (%s) while declaring %s looks like a changed address", change.UserName, change.Before.Name, english.List(likely, 3)),
				"Braze cannot rename an account: the old one's campaigns lose their author for good. "+outcome)
		}
	}
}

func (b *builder) checkOutsider(change Change, other newcomer) {
	if other.inScope {
		return
	}
	if _, read := b.witness(other.userName); read {
		b.doubts[address.Key(change.UserName)] = diag.Problem{
			Code:    "replacement",
			Message: other.userName + " seems to replace this account, is outside this run, and is not known to have one yet",
			Hint:    "run again with both addresses in scope",
		}
	}
}

func (b *builder) newcomersByClue() map[string][]newcomer {
	present := slices.DeleteFunc(b.Desired.Managed(), func(user desired.User) bool { return user.Absent || user.Expires.Lapsed(b.Today) })
	perFile := map[string]int{}
	for _, user := range present {
		perFile[user.Pos.File]++
	}
	byClue := map[string][]newcomer{}
	for _, user := range present {
		key := address.Key(user.UserName)
		if b.seen[key].User != nil {
			continue
		}
		clues := append(cluesOf(user.UserName, user.Name), "address "+key)
		if perFile[user.Pos.File] == 1 {
			clues = append(clues, "file "+user.Pos.File)
		}
		for _, clue := range clues {
			byClue[clue] = append(byClue[clue], newcomer{user.UserName, b.inScope[key] && !b.history(user.UserName).OnlyExpiry})
		}
	}
	return byClue
}

func cluesOf(userName string, name perm.Name) []string {
	mailbox, _, _ := strings.Cut(address.Key(userName), "@")
	clues := []string{"mailbox " + mailbox}
	if name.String() != "" {
		clues = append(clues, "name "+spelling.FoldCase(name.String()))
	}
	if name.Given != "" {
		clues = append(clues, "given "+spelling.FoldCase(name.Given))
	}
	return clues
}

// awaitAdmin keeps the company from being left without an administrator while the files declare one.
func (b *builder) awaitAdmin() {
	first := slices.IndexFunc(b.plan.Changes, Change.LosesAdmin)
	if first < 0 {
		return
	}
	var declared, successors []string
	for _, user := range b.Desired.Managed() {
		if slices.ContainsFunc(user.GrantsOn(b.Today), desired.Grant.MakesAdmin) {
			if live := b.seen[address.Key(user.UserName)].User; live != nil && live.Permissions.IsAdmin() {
				return
			}
			declared = append(declared, user.UserName)
		}
	}
	if len(declared) == 0 {
		b.warn(b.plan.Changes[first].Pos, "lastAdmin",
			fmt.Sprintf("the plan takes company admin from %s, and the files declare no admin", b.plan.Changes[first].UserName),
			"make sure that an account outside these files is an administrator, or nobody can manage Braze")
		return
	}
	for _, userName := range declared {
		if _, read := b.witness(userName); !read {
			return // one at a time, since the first usually settles it
		}
	}
	for _, change := range b.plan.Changes {
		if change.After != nil && change.After.Permissions.IsAdmin() {
			successors = append(successors, change.UserName)
		}
	}
	for i, change := range b.plan.Changes {
		switch {
		case !change.LosesAdmin():
		case len(successors) > 0:
			b.plan.Changes[i].AwaitsAdmin = successors
		default:
			b.doubts[address.Key(change.UserName)] = diag.Problem{
				Code:    "lastAdmin",
				Message: "it takes away company admin, and Braze has not shown that " + english.List(declared, 3) + " would be left with it",
				Hint:    "run again once one of them is an admin, or with them in scope",
			}
		}
	}
}
