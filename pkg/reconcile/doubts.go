package reconcile

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// doubtLeavers marks those who may be declared in something that was not read.
func (d *Directory) doubtLeavers() error {
	if len(d.leavers) == 0 {
		return nil
	}
	unread, err := source.FindUnread(d.path)
	for i, leaver := range d.leavers {
		d.leavers[i].Doubt = cmp.Or(d.doubtOfAbsence(unread, leaver.UserName, leaver.File), leaver.Doubt)
	}
	return err
}

// doubtOfAbsence says why someone whom no file declares may not have left. It is zero if there is no doubt.
func (d *Directory) doubtOfAbsence(unread source.UnreadFiles, userName, formerFile string) diag.Problem {
	if file := unread.StandingFor(userName, formerFile); file != "" {
		return diag.Problem{
			Code:    "unreadFile",
			Message: file + " seems to declare them, and is not read",
			Hint: "to keep the account, give the file a .yaml ending and no leading dot; " +
				"to delete it, remove that file too",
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

// declaredOnlyOnBranch returns those in scope whom a branch being merged adds and then removes again.
func (d *Directory) declaredOnlyOnBranch() []plan.Leaver {
	return slices.DeleteFunc(d.past.OnlyOnBranch(d.Config), func(person plan.Leaver) bool {
		if len(d.options.Targets) > 0 && !address.Matches(d.options.Targets, person.UserName) {
			return true
		}
		// The plan shows a real leaver already.
		return slices.ContainsFunc(d.leavers, func(leaver plan.Leaver) bool {
			return address.Compare(leaver.UserName, person.UserName) == 0
		})
	})
}

// warnOfBranch adds to the plan the live accounts that a rebase would turn into leavers.
func (d *Directory) warnOfBranch(ctx context.Context, braze *Braze, p *plan.Plan) error {
	people := d.declaredOnlyOnBranch()
	var userNames []string
	for _, person := range people {
		userNames = append(userNames, person.UserName)
	}
	accounts, err := d.look(ctx, braze, userNames)
	if err != nil {
		return err
	}
	for i, person := range people {
		pos := diag.Pos{File: person.File}
		switch {
		case accounts[i].Err != nil:
			p.Unknown = append(p.Unknown, plan.UnknownOf(accounts[i], pos))
		case accounts[i].User != nil:
			p.AtRisk = append(p.AtRisk, diag.Problem{
				Pos: pos, Code: "branchOnly",
				Message: fmt.Sprintf("%s has an account and was declared only inside this branch (%.7s), "+
					`so "Rebase and merge" or a fast-forward would delete it`, person.UserName, person.Commit),
				Hint: "squash, or merge with a merge commit; or rewrite the branch without that commit",
			})
		}
	}
	return nil
}
