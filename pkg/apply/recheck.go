package apply

import (
	"context"
	"fmt"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// StaleError says that accounts changed after the plan was made. Nothing was written.
type StaleError struct {
	// Moved holds what happened to each account since, from its planned Before to its present state.
	Moved []plan.Change
}

// Error names the accounts.
func (e *StaleError) Error() string { return e.Unwrap().Error() }

// Unwrap returns the error as a diag.Problem, with a hint.
func (e *StaleError) Unwrap() error {
	names := make([]string, len(e.Moved))
	for i, moved := range e.Moved {
		names[i] = moved.UserName
	}
	return diag.Problem{
		Code: "stale",
		Message: fmt.Sprintf("the plan is stale, so nothing was written: %s changed in Braze since it was made",
			english.List(names, 5)),
		Hint: "plan again, and review the new plan",
	}
}

// recheck settles the changes that are done or cannot be read, and refuses a stale plan.
func (r *runner) recheck(ctx context.Context, changes []plan.Change) error {
	userNames := make([]string, len(changes))
	for i, change := range changes {
		userNames[i] = change.UserName
		if change.Before != nil {
			userNames[i] = change.Before.UserName // the search may mind the capitals
		}
	}
	snapshot, err := observed.Fetch(ctx, r.client, userNames, observed.Options{
		Concurrency: r.options.Concurrency, Progress: r.options.OnRead,
	})
	if err != nil {
		return err
	}
	var settled []Result
	stale := &StaleError{}
	for i, change := range changes {
		now := snapshot[i].User
		switch {
		case snapshot[i].Err != nil:
			settled = append(settled, newResult(change, Failed, change.Before,
				fmt.Errorf("could not be read again: %w", snapshot[i].Err)))
		case matches(now, change.After):
			settled = append(settled, newResult(change, AlreadyDone, now, nil))
		case !isAsReviewed(now, change.Before):
			stale.Moved = append(stale.Moved, movement(change, now))
		}
	}
	if len(stale.Moved) > 0 {
		return stale
	}
	for _, result := range settled {
		r.record(result)
	}
	return nil
}

func matches(now, expected *perm.User) bool {
	if now == nil || expected == nil {
		return now == expected
	}
	return len(plan.Compare(*now, *expected)) == 0
}

// isAsReviewed compares both ways, so that even a new empty workspace entry counts: the write would drop it unseen.
func isAsReviewed(now, before *perm.User) bool {
	return matches(now, before) && matches(before, now) && (now == nil || isSameAccount(*now, *before))
}

// isSameAccount tells the account that was reviewed from a new one with its address.
func isSameAccount(now, before perm.User) bool { return now.ID == before.ID }

func movement(change plan.Change, now *perm.User) plan.Change {
	moved := plan.Change{
		Action: plan.Update, UserName: change.UserName, Pos: change.Pos, Before: change.Before, After: now,
	}
	switch {
	case now == nil:
		moved.Action, moved.Reason = plan.Delete, "deleted since the plan"
	case change.Before == nil:
		moved.Action, moved.Reason, moved.Diff = plan.Create, "created since the plan", plan.Compare(perm.User{}, *now)
	default:
		moved.Reason, moved.Diff = "changed since the plan", plan.Compare(*change.Before, *now)
		if !isSameAccount(*now, *change.Before) {
			moved.Reason = "deleted and created again since the plan"
		}
	}
	return moved
}
