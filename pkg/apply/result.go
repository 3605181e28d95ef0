package apply

import (
	"time"

	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Outcome is what became of one change.
type Outcome string

// The outcomes.
const (
	Created Outcome = "created"
	Updated Outcome = "updated"
	Deleted Outcome = "deleted"
	// AlreadyDone means that the account was as planned before any write.
	AlreadyDone Outcome = "alreadyDone"
	Failed      Outcome = "failed"
	// Unknown means that the run was interrupted before Braze said whether it made the write.
	Unknown Outcome = "unknown"
	// Skipped means that nothing was sent.
	Skipped Outcome = "skipped"
)

// Succeeded reports whether the account is now as planned.
func (o Outcome) Succeeded() bool {
	return o == Created || o == Updated || o == Deleted || o == AlreadyDone
}

// Result is the audit record of one change.
type Result struct {
	UserName string      `json:"userName"`
	Action   plan.Action `json:"action"`
	Outcome  Outcome     `json:"outcome"`
	Time     time.Time   `json:"time"`
	diag.Pos
	Before *perm.User `json:"before"`
	// After is the account as Braze last showed it: nil once deleted, and
	// Before when nothing was written or no reply came.
	After *perm.User `json:"after"`
	Error string     `json:"error,omitempty"`
	Hint  string     `json:"hint,omitempty"`
	// Attempted is set when a write was sent, and Unsure when it failed but may have been made.
	Attempted bool `json:"attempted,omitempty"`
	Unsure    bool `json:"unsure,omitempty"`
	// Held is set on a change that was skipped because it is in doubt. Error and Hint then say why, and the way on.
	Held bool `json:"held,omitempty"`
	// Remaining is what still differs from the plan after a write that Braze accepted.
	Remaining []plan.Difference `json:"remaining,omitempty"`
}

func newResult(change plan.Change, outcome Outcome, after *perm.User, err error) Result {
	result := Result{
		UserName: change.UserName, Action: change.Action, Outcome: outcome,
		Time: time.Now().UTC().Truncate(time.Millisecond),
		Pos:  change.Pos, Before: change.Before, After: after,
	}
	if err != nil {
		problem := diag.Of(err)[0]
		result.Error, result.Hint = problem.Message, problem.Hint
	}
	return result
}

func heldResult(change plan.Change, doubt diag.Problem) Result {
	result := newResult(change, Skipped, change.Before, doubt)
	result.Held = true
	return result
}
