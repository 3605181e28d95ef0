package reconcile

import (
	"errors"

	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// Applied is the record of one apply, and its JSON.
type Applied struct {
	FormatVersion int            `json:"formatVersion"`
	Endpoint      plan.Endpoint  `json:"endpoint"`
	Scope         plan.Scope     `json:"scope,omitzero"`
	Summary       Tally          `json:"summary"`
	Results       []apply.Result `json:"results"`
	Unknown       []plan.Unknown `json:"unknown,omitempty"`
	Unseen        diag.List      `json:"unseen,omitempty"`
	// Error says why the run stopped early, or wrote nothing.
	Error    string     `json:"error,omitempty"`
	Requests scim.Usage `json:"requests"`
	// Moved is what happened in Braze to make the plan stale.
	Moved []plan.Change `json:"-"`
}

// Tally counts results by outcome.
type Tally struct {
	Created     int `json:"created"`
	Updated     int `json:"updated"`
	Deleted     int `json:"deleted"`
	AlreadyDone int `json:"alreadyDone"`
	Failed      int `json:"failed"`
	Skipped     int `json:"skipped"`
	// Unknown counts the writes that an interrupt left unanswered.
	Unknown int `json:"unknown,omitempty"`
	// Held is how many of those skipped were in doubt.
	Held int `json:"held,omitempty"`
}

func newApplied(p plan.Plan, results []apply.Result, stopped error, usage scim.Usage) *Applied {
	count := map[apply.Outcome]int{}
	for _, result := range results {
		count[result.Outcome]++
	}
	applied := &Applied{
		FormatVersion: plan.FormatVersion, Endpoint: p.Endpoint, Scope: p.Scope,
		Summary: Tally{
			Created:     count[apply.Created],
			Updated:     count[apply.Updated],
			Deleted:     count[apply.Deleted],
			AlreadyDone: count[apply.AlreadyDone],
			Failed:      count[apply.Failed],
			Skipped:     count[apply.Skipped],
			Unknown:     count[apply.Unknown],
		},
		Results: append([]apply.Result{}, results...), // never null in JSON
		Unknown: p.Unknown, Unseen: p.Unseen, Requests: usage,
	}
	for _, result := range results {
		if result.Held {
			applied.Summary.Held++
		}
	}
	applied.Error = diag.Of(stopped).Error()
	if stale, ok := errors.AsType[*apply.StaleError](stopped); ok {
		applied.Moved = stale.Moved
	}
	return applied
}
