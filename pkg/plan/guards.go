package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func (b *builder) checkGuards() {
	trip := func(pos diag.Pos, guard, message, hint string) {
		b.plan.Blockers = append(b.plan.Blockers, diag.Problem{Pos: pos, Code: guard, Message: "guard " + guard + ": " + message, Hint: hint})
	}
	settings := b.Desired.Settings
	if len(b.Desired.Users) == 0 {
		trip(diag.Pos{}, "noUsers", "the directory declares no users", `check --dir; "scim-sync import" writes files for existing accounts`)
	}
	if deletes := b.plan.Summary.Delete; deletes > settings.MaxDeletes {
		trip(diag.Pos{}, "maxDeletes",
			fmt.Sprintf("the plan deletes %s, and the limit is %d", english.Count(deletes, "account"), settings.MaxDeletes),
			fmt.Sprintf("if every deletion is meant, run again with --max-deletes %d", deletes))
	}
	for _, change := range b.plan.Changes {
		const hint = "restore the user's file, or take the address out of protect in scim-sync.yaml"
		switch {
		case !settings.Protects(change.UserName):
		case change.Action == Delete:
			trip(change.Pos, "protect", change.UserName+" is protected and would be deleted", hint)
		case change.losesAdmin():
			trip(change.Pos, "protect", change.UserName+" is protected and would lose company admin", hint)
		}
	}
}

func (c Change) losesAdmin() bool {
	return c.Before != nil && c.Before.Permissions.IsAdmin() && (c.After == nil || !c.After.Permissions.IsAdmin())
}

// Refusal returns why Braze would refuse this write, or nil. It holds up no other change.
func (c Change) Refusal() error {
	if c.After == nil || len(c.After.Missing()) == 0 {
		return nil
	}
	missing := c.After.Missing()
	return diag.Problem{
		Pos:     c.Pos,
		Message: fmt.Sprintf("%s cannot be written without %s", c.UserName, english.List(missing, len(missing))),
		Hint:    "Braze needs a name and a department for every write; add them to the file",
	}
}

func (b *builder) warnOfLastAdmin() {
	i := slices.IndexFunc(b.plan.Changes, Change.losesAdmin)
	if i < 0 {
		return
	}
	for _, user := range b.Desired.Managed() {
		if slices.ContainsFunc(user.GrantsOn(b.Today), func(g desired.Grant) bool {
			return g.Kind == desired.CompanyGrant && slices.Contains(g.Strings(), perm.Admin)
		}) {
			return
		}
	}
	b.plan.Warnings = append(b.plan.Warnings, diag.Problem{
		Pos: b.plan.Changes[i].Pos, Code: "lastAdmin",
		Message: fmt.Sprintf("the plan takes company admin from %s, and the files declare no admin", b.plan.Changes[i].UserName),
		Hint:    "make sure that an account outside these files is an administrator, or nobody can manage Braze",
	})
}

// linkChangedAddresses ties a delete to the creates for the same full name. A
// user who could not be read may be such a create, so the delete waits for them too.
func (b *builder) linkChangedAddresses() {
	if b.plan.Summary.Delete == 0 {
		return
	}
	fullName := func(name perm.Name) string { return strings.ToLower(name.String()) }
	newcomers := map[string][]string{}
	for _, change := range b.plan.Changes {
		if change.Action == Create {
			newcomers[fullName(change.After.Name)] = append(newcomers[fullName(change.After.Name)], change.UserName)
		}
	}
	unread := map[string]bool{}
	for _, unknown := range b.plan.Unknown {
		unread[address.Key(unknown.UserName)] = true
	}
	for _, user := range b.Desired.Users {
		if !user.Absent && unread[address.Key(user.UserName)] {
			newcomers[fullName(user.Name)] = append(newcomers[fullName(user.Name)], user.UserName)
		}
	}
	delete(newcomers, "")

	for i := range b.plan.Changes {
		change := &b.plan.Changes[i]
		if change.Action != Delete {
			continue
		}
		if change.ReplacedBy = newcomers[fullName(change.Before.Name)]; len(change.ReplacedBy) > 0 {
			b.plan.Warnings = append(b.plan.Warnings, diag.Problem{
				Pos: change.Pos, Code: "changedAddress",
				Message: fmt.Sprintf("deleting %s while adding %s, both named %s, looks like a changed address",
					change.UserName, english.List(change.ReplacedBy, 3), change.Before.Name),
				Hint: "Braze cannot rename an account: the old one's campaigns lose their author for good. The delete is skipped if the create fails",
			})
		}
	}
}
