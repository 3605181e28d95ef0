package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// Results writes what became of each change.
func (t Terminal) Results(applied reconcile.Applied) string {
	if len(applied.Results) == 0 {
		return ""
	}
	lines := append([]line{{}}, resultLines(applied.Results)...)
	return t.join(append(lines, line{}, line{text: appliedCounts(applied), heading: true}))
}

func resultLines(results []apply.Result) []line {
	var lines []line
	for _, result := range results {
		if result.Outcome.Succeeded() {
			outcome := strings.Replace(string(result.Outcome), string(apply.AlreadyDone), "already done", 1)
			lines = append(lines, line{mark: actionMarks[result.Action], text: result.UserName + ": " + outcome})
		}
	}
	failures := slices.DeleteFunc(slices.Clone(results), func(result apply.Result) bool {
		return result.Outcome.Succeeded()
	})
	for _, group := range english.Group(failures, func(result apply.Result) string {
		return Terminal{}.join(failureLines("", result))
	}) {
		names := make([]string, len(group))
		for i, result := range group {
			names[i] = result.UserName
		}
		lines = append(lines, failureLines(english.List(names, maxNamed), group[0])...)
	}
	return lines
}

func failureLines(who string, result apply.Result) []line {
	outcome := string(result.Outcome)
	if result.Held {
		outcome = "held"
	}
	lines := []line{{mark: "!", text: fmt.Sprintf("%s: %s %s: %s", who, result.Action, outcome, result.Error)}}
	if len(result.Remaining) > 0 {
		lines = append(append(lines, line{depth: 1, text: "still to be changed:"}), diffLines(result.Remaining)...)
	}
	return lines
}

func appliedCounts(applied reconcile.Applied) string {
	s := applied.Summary
	text := fmt.Sprintf("Applied: %s created, %s updated, %s deleted.", english.Number(s.Created),
		english.Number(s.Updated), english.Number(s.Deleted))
	for _, rest := range []struct {
		n    int
		word string
	}{{s.AlreadyDone, "already done"}, {s.Failed, "failed"}, {s.Skipped - s.Held, "skipped"}, {s.Held, "held"},
		{s.Unknown, "of unknown outcome"}} {
		if rest.n > 0 {
			text += fmt.Sprintf(" %s %s.", english.Number(rest.n), rest.word)
		}
	}
	return text + unknownCount(applied.Unknown)
}
