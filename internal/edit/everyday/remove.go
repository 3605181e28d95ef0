package everyday

import (
	"context"
	"fmt"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/revoke"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Remove has people's accounts deleted by the next apply.
func Remove(ctx context.Context, dir *edit.Dir, addresses []string, today perm.Date) (Report, error) {
	c := newChange(dir, today)
	c.choose(addresses)
	for _, user := range c.people {
		if dir.Config.Settings.Protects(user.UserName) {
			c.refuseProtected(user, "be removed")
		}
	}
	return c.remove(ctx)
}

// RemoveLeavers is Remove for those whom HR's list shows to have surely left. It reports the doubtful.
func RemoveLeavers(ctx context.Context, dir *edit.Dir, staff *hr.List, today perm.Date) (Report, error) {
	c := newChange(dir, today)
	for _, user := range dir.Config.Managed() {
		hasLeft, doubt := judgeLeaver(staff, user.UserName, dir.Config.Settings.Protects(user.UserName))
		switch {
		case user.Absent:
		case doubt != "":
			c.report.Doubtful = append(c.report.Doubtful, Doubt{UserName: user.UserName, Reason: doubt})
		case hasLeft:
			c.people = append(c.people, user)
		}
	}
	return c.remove(ctx)
}

func judgeLeaver(staff *hr.List, userName string, isProtected bool) (hasLeft bool, doubt string) {
	switch answer, row := staff.Ask(userName); {
	case answer == hr.NotListed && !isProtected: // service accounts are protected, and on no list
		return false, "is not on the list"
	case answer == hr.Blank, answer == hr.Suspended, answer == hr.Disputed:
		return false, "may have left: " + row.Reason
	case answer == hr.Left && isProtected:
		return false, "has left, but is protected: " + row.Reason
	default:
		return answer == hr.Left, ""
	}
}

func (c *change) remove(ctx context.Context) (Report, error) {
	if len(c.problems) > 0 {
		return Report{}, c.problems
	}
	removalOf, err := revoke.RemovalsOf(ctx, c.dir, c.people)
	if err != nil {
		return Report{}, err
	}
	revocations := map[string]revoke.Revocation{}
	for _, user := range c.people {
		if !user.Absent {
			revocations[address.Key(user.UserName)] = removalOf(user)
		}
	}
	c.edits, err = revoke.Draft(c.dir, revocations)
	if err != nil {
		return Report{}, err
	}
	if limit := c.dir.Config.Settings.MaxDeletes; len(revocations) > limit {
		c.report.Warnings = append(c.report.Warnings, diag.Problem{
			Message: fmt.Sprintf("apply will refuse %s, since maxDeletes is %d",
				english.Count(len(revocations), "deletion"), limit),
			Hint: fmt.Sprintf("raise maxDeletes to %d in scim-sync.yaml, or remove fewer at a time", len(revocations)),
		})
	}
	return c.commit(func(before, after desired.User, _ access.Changes) (asAsked bool, notes []string) {
		if before.Absent {
			notes = []string{"is declared absent already"}
		}
		return revocations[address.Key(before.UserName)].WasMade(before, after), notes
	})
}
