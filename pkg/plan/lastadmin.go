package plan

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// awaitAdmin keeps the company from being left without an administrator while the files declare one.
// A change that takes admin away waits for someone else to get it, or is held if nobody will.
func (b *builder) awaitAdmin() {
	first := slices.IndexFunc(b.plan.Changes, Change.LosesAdmin)
	if first < 0 {
		return
	}
	declared := b.declaredAdmins()
	if len(declared) == 0 {
		b.warn(diag.Problem{
			Pos: b.plan.Changes[first].Pos, Code: "lastAdmin",
			Message: fmt.Sprintf("the plan takes company admin from %s, and the files declare no admin",
				b.plan.Changes[first].UserName),
			Hint: "make sure that an account outside these files is an administrator, or nobody can manage Braze",
		})
		return
	}
	if slices.ContainsFunc(declared, b.isAdminInBraze) {
		return
	}
	for _, userName := range declared {
		if !b.askFor(userName) {
			return // one at a time, since the first usually settles it
		}
	}

	var successors []string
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
			b.doubt(change.UserName, diag.Problem{
				Code: "lastAdmin",
				Message: "it takes away company admin, and Braze has not shown that " + english.List(declared, 3) +
					" would be left with it",
				Hint: "run again once one of them is an admin, or with them in scope",
			})
		}
	}
}

func (b *builder) declaredAdmins() []string {
	var admins []string
	makesAdminToday := func(g desired.Grant) bool { return g.MakesAdmin() && !g.Expires.Lapsed(b.Today) }
	for _, user := range b.Desired.Managed() {
		if slices.ContainsFunc(user.Grants, makesAdminToday) {
			admins = append(admins, user.UserName)
		}
	}
	return admins
}

func (b *builder) isAdminInBraze(userName string) bool {
	live := b.account(userName)
	return live != nil && live.Permissions.IsAdmin()
}
