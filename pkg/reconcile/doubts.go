package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// doubtLeavers marks those who may be declared in something that was not read.
func (d *Directory) doubtLeavers() error {
	if len(d.leavers) == 0 {
		return nil
	}
	unread, err := source.FindUnread(d.path)
	for i := range d.leavers {
		d.leavers[i].Doubt = cmp.Or(d.doubtOfAbsence(unread, d.leavers[i].UserName, d.leavers[i].File), d.leavers[i].Doubt)
	}
	return err
}

func (d *Directory) doubtOfAbsence(unread source.UnreadFiles, userName, formerFile string) diag.Problem {
	if file := unread.StandingFor(userName, formerFile); file != "" {
		return diag.Problem{
			Code:    "unreadFile",
			Message: file + " seems to declare them, and is not read",
			Hint:    "to keep the account, give the file a .yaml ending and no leading dot; to delete it, remove that file too",
		}
	}
	if len(d.Unseen) > 0 {
		// A file can be moved anywhere, so any leaver could be in the part that is missing.
		return diag.Problem{
			Code:    "unseen",
			Message: d.Unseen[0].File + " cannot be seen, and may declare them",
			Hint:    d.Unseen[0].Hint + `; or declare them with "state: absent" to delete`,
		}
	}
	return diag.Problem{}
}

// branchOnly returns those whom a branch being merged declares only in passing.
func (d *Directory) branchOnly() []plan.Leaver {
	return slices.DeleteFunc(d.past.OnlyOnBranch(d.Config), func(passing plan.Leaver) bool {
		return len(d.options.Targets) > 0 && !address.Matches(d.options.Targets, passing.UserName) ||
			slices.ContainsFunc(d.leavers, func(leaver plan.Leaver) bool { return address.Compare(leaver.UserName, passing.UserName) == 0 })
	})
}

// warnOfBranch names the live accounts that a rebase would turn into leavers. accounts has a look-up for each, in order.
func warnOfBranch(p *plan.Plan, branchOnly []plan.Leaver, accounts observed.Snapshot) {
	for i, passing := range branchOnly {
		pos := diag.Pos{File: passing.File}
		switch {
		case accounts[i].Err != nil:
			p.Unknown = append(p.Unknown, plan.UnknownOf(accounts[i], pos))
		case accounts[i].User != nil:
			p.AtRisk = append(p.AtRisk, diag.Problem{
				Pos: pos, Code: "branchOnly",
				Message: fmt.Sprintf(`%s has an account and was declared only inside this branch (%.7s), so "Rebase and merge" or a fast-forward would delete it`,
					passing.UserName, passing.Commit),
				Hint: "squash, or merge with a merge commit; or rewrite the branch without that commit",
			})
		}
	}
}
