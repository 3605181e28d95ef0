package report

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func rosterNote(roster *reconcile.RosterTally) string {
	if roster == nil {
		return "Braze cannot list its users, so undeclared accounts cannot be seen; --roster FILE checks for them."
	}
	return fmt.Sprintf("From the roster: %s looked up, %s with an account.", english.Number(roster.LookedUp), english.Number(roster.Accounts))
}

var statusTitles = map[reconcile.Status]string{
	reconcile.MoreAccess: "More access than declared",
	reconcile.NotDeleted: "Accounts that should not exist",
	reconcile.Undeclared: "Accounts that no file declares",
	reconcile.LessAccess: "Less access than declared",
	reconcile.Missing:    "Declared, but not in Braze",
	reconcile.Details:    "Another name or department",
}

// Drift writes a drift report.
func (t Terminal) Drift(report reconcile.Drift) string {
	lines := slices.Concat(findingLines(report.Findings), heldLines(report.Held), unknownLines(report.Unknown))
	lines = append(append(lines, line{text: driftCounts(report), heading: true}), scopeLines(report.Scope)...)
	return t.join(append(lines, line{text: rosterNote(report.Roster)}))
}

func findingLines(findings []reconcile.Finding) []line {
	if len(findings) == 0 {
		return nil
	}
	lines := []line{{text: "+ is only in Braze, - is only in the files, and a -> b reads files -> Braze."}, {}}
	for i, finding := range findings {
		if i == 0 || finding.Status != findings[i-1].Status {
			lines = append(lines, line{text: statusTitles[finding.Status] + ":", heading: true}, line{})
		}
		switch finding.Status {
		case reconcile.NotDeleted, reconcile.Undeclared:
			lines = append(lines, heading("+", finding.UserName, finding.File, finding.Reason, lastSignIn(finding.LastSignInAt)))
			lines = append(lines, diffLines(accessOnly(finding.Diff))...)
		case reconcile.Missing:
			lines = append(lines, heading("-", finding.UserName, finding.File))
		default:
			lines = append(lines, heading("~", finding.UserName, finding.File, finding.Reason))
			lines = append(lines, diffLines(finding.Diff)...)
		}
		for _, broken := range finding.BrokenRules {
			lines = append(lines, line{depth: 2, mark: "!", text: brokenRuleText(broken)})
		}
		lines = append(lines, line{})
	}
	return lines
}

func brokenRuleText(broken reconcile.BrokenRule) string {
	return fmt.Sprintf("breaks rule %q: %s", broken.Rule, broken.Cause)
}

func driftCounts(report reconcile.Drift) string {
	verdict := "No drift."
	switch {
	case len(report.Findings) > 0:
		verdict = "Drift in " + english.Count(len(report.Findings), "account") + "."
	case len(report.Unsettled()) > 0:
		verdict = "The check is incomplete."
	}
	return verdict + " " + english.Number(report.Summary.Unchanged) + " as declared." + unsettledCounts(report.Plan)
}
