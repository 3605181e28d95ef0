package render

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/apply"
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
	// Error says why the run stopped early, or wrote nothing.
	Error    string     `json:"error,omitempty"`
	Requests scim.Usage `json:"requests"`
}

// Tally counts results by outcome.
type Tally struct {
	Created     int `json:"created"`
	Updated     int `json:"updated"`
	Deleted     int `json:"deleted"`
	AlreadyDone int `json:"alreadyDone"`
	Failed      int `json:"failed"`
	Skipped     int `json:"skipped"`
}

// NewApplied puts together what apply.Run returned.
func NewApplied(p plan.Plan, results []apply.Result, err error, usage scim.Usage) Applied {
	count := map[apply.Outcome]int{}
	for _, result := range results {
		count[result.Outcome]++
	}
	applied := Applied{
		FormatVersion: plan.FormatVersion, Endpoint: p.Endpoint, Scope: p.Scope,
		Summary: Tally{
			Created: count[apply.Created], Updated: count[apply.Updated], Deleted: count[apply.Deleted],
			AlreadyDone: count[apply.AlreadyDone], Failed: count[apply.Failed], Skipped: count[apply.Skipped],
		},
		Results: append([]apply.Result{}, results...), Unknown: p.Unknown, Requests: usage,
	}
	if err != nil {
		applied.Error = err.Error()
	}
	return applied
}

// Results writes what became of each change.
func (t Terminal) Results(applied Applied) string {
	if len(applied.Results) == 0 {
		return ""
	}
	lines := append([]line{{}}, resultLines(applied.Results)...)
	return t.join(append(lines, line{}, line{text: appliedCounts(applied), heading: true}))
}

func resultLines(results []apply.Result) []line {
	var lines []line
	for _, result := range results {
		outcome := string(result.Outcome)
		if result.Outcome == apply.AlreadyDone {
			outcome = "already done"
		}
		if result.Outcome.Succeeded() {
			lines = append(lines, line{mark: actionMarks[result.Action], text: result.UserName + ": " + outcome})
			continue
		}
		lines = append(lines, line{mark: "!", text: fmt.Sprintf("%s: %s %s: %s", result.UserName, result.Action, outcome, result.Error)})
		if len(result.Remaining) > 0 {
			lines = append(append(lines, line{depth: 1, text: "still to be changed:"}), diffLines(result.Remaining)...)
		}
	}
	return lines
}

func appliedCounts(applied Applied) string {
	s := applied.Summary
	text := fmt.Sprintf("Applied: %s created, %s updated, %s deleted.", english.Number(s.Created), english.Number(s.Updated), english.Number(s.Deleted))
	for _, rest := range []struct {
		n    int
		word string
	}{{s.AlreadyDone, "already done"}, {s.Failed, "failed"}, {s.Skipped, "skipped"}} {
		if rest.n > 0 {
			text += fmt.Sprintf(" %s %s.", english.Number(rest.n), rest.word)
		}
	}
	return text + unknownCount(applied.Unknown)
}
