package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func rosterNote(roster *reconcile.RosterTally) string {
	if roster == nil {
		return "Braze cannot list its users, so undeclared accounts cannot be seen; " +
			"to find them, give its user export with --roster."
	}
	return fmt.Sprintf("From your file of addresses: %s looked up, %s with an account.",
		english.Number(roster.LookedUp), english.Number(roster.Accounts))
}

var statusTitles = map[reconcile.Status]string{
	reconcile.Renamed:    "Renamed in Braze",
	reconcile.Left:       "Declared, but gone by HR's list",
	reconcile.Suspended:  "Declared, but suspended or disabled by HR's list",
	reconcile.Disputed:   "Declared, and HR's list contradicts itself",
	reconcile.NotListed:  "Declared, but not on HR's list",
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
	for _, note := range staffNotes(report.Staff, func(text string) string { return text }) {
		lines = append(lines, line{text: note})
	}
	return t.join(append(lines, line{text: rosterNote(report.Roster)}))
}

func findingLines(findings []reconcile.Finding) []line {
	if len(findings) == 0 {
		return nil
	}
	var lines []line
	if slices.ContainsFunc(findings, func(f reconcile.Finding) bool { return !isAboutStaff(f) }) {
		lines = []line{{text: "+ is only in Braze, - is only in the files, and a -> b reads files -> Braze."}, {}}
	}
	var status reconcile.Status
	for _, group := range english.Group(findings, func(f reconcile.Finding) string {
		return string(f.Status) + Terminal{}.join(findingBody(f))
	}) {
		if first := group[0]; first.Status != status {
			status, lines = first.Status, append(lines, line{
				text: statusTitles[first.Status] + ":", heading: true,
			}, line{})
		}
		for _, finding := range group {
			lines = append(lines, findingHeading(finding))
		}
		body := findingBody(group[0])
		if len(group) > 1 && len(body) > 0 {
			lines = append(lines, sameForEach(len(group)))
		}
		lines = append(slices.Concat(lines, body, adviceLines(group)), line{})
	}
	if slices.ContainsFunc(findings, func(f reconcile.Finding) bool { return hasUnsure(f.Diff) }) {
		lines = append(lines, unsureNote()...)
	}
	return lines
}

// adviceLines gives the commands for the first of a group. They are the same for the others.
func adviceLines(group []reconcile.Finding) []line {
	var lines []line
	for _, advice := range [][2]string{
		{"if Braze is right:      ", group[0].Keep},
		{"if the files are right: ", group[0].Revert},
	} {
		if len(group) > 1 && strings.HasPrefix(advice[1], "scim-sync ") {
			advice[1] += "  (and so on)"
		}
		if advice[1] != "" {
			lines = append(lines, line{depth: 2, text: advice[0] + advice[1]})
		}
	}
	return lines
}

func findingHeading(finding reconcile.Finding) line {
	signIn, inactive := lastSignIn(finding.LastSignInAt), InactiveFact(finding.Inactive)
	switch finding.Status {
	case reconcile.Renamed:
		return line{mark: "~", text: finding.Reason}
	case reconcile.NotDeleted, reconcile.Undeclared:
		return heading("+", finding.UserName, finding.File, finding.Reason, signIn, inactive)
	case reconcile.Left, reconcile.Suspended, reconcile.Disputed, reconcile.NotListed:
		return heading("!", finding.UserName, finding.File, finding.Reason, signIn, inactive)
	case reconcile.Missing:
		return heading("-", finding.UserName, finding.File)
	default:
		return heading("~", finding.UserName, finding.File, finding.Reason, inactive)
	}
}

func findingBody(finding reconcile.Finding) []line {
	differences := finding.Diff
	if finding.Status == reconcile.NotDeleted || finding.Status == reconcile.Undeclared {
		differences = accessOnly(differences)
	}
	lines := diffLines(differences)
	for _, broken := range finding.BrokenRules {
		lines = append(lines, line{depth: 2, mark: "!", text: brokenRuleText(broken)})
	}
	if len(finding.Holders) > 0 {
		lines = append(lines, line{depth: 2, text: holdersText(finding, func(s string) string { return s })})
	}
	if finding.Hint != "" {
		lines = append(lines, line{depth: 2, text: "to go on: " + finding.Hint})
	}
	return lines
}

func holdersText(rename reconcile.Finding, quote func(string) string) string {
	return "if it is no rename, access has changed for " + quote(english.List(rename.Holders, maxNamed))
}

func brokenRuleText(broken reconcile.BrokenRule) string {
	return fmt.Sprintf("breaks rule %q: %s", broken.Rule, broken.Cause)
}

func driftCounts(report reconcile.Drift) string {
	inBraze := len(slices.DeleteFunc(slices.Clone(report.Findings), isAboutStaff))
	counts := english.Number(report.Summary.Unchanged) + " as declared." + unsettledCounts(report.Plan)
	var verdicts []string
	if gone := len(report.Findings) - inBraze; gone > 0 {
		verdicts = append(verdicts, "Not current on HR's list: "+english.Count(gone, "declared user")+".")
	}
	switch {
	case inBraze > 0:
		var what []string
		if names := len(report.Renames); names > 0 {
			what = append(what, english.Count(names, "name"))
		}
		if accounts := inBraze - len(report.Renames); accounts > 0 {
			what = append(what, english.Count(accounts, "account"))
		}
		verdicts = append(verdicts, "Drift in "+english.List(what, 2)+".")
	case len(report.Unsettled()) > 0:
		verdicts = append(verdicts, "The check is incomplete.")
	case len(verdicts) == 0:
		return "No drift. " + counts
	}
	return strings.Join(append(verdicts, counts), " ")
}
