package report

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func newDocument(command string, scope plan.Scope, verdict string) Document {
	title := "### scim-sync " + command
	if scope.Dir != "" {
		title += " for " + safe.Code(scope.Dir)
	}
	return Document{lead: append([]string{title, "**" + verdict + "**"}, scopeNotes(scope, safe.Code)...)}
}

// NoticeMarkdown is a report with no plan: one that failed early, or a validation.
func NoticeMarkdown(command, dir, verdict string, errors, warnings diag.List) Document {
	d := newDocument(command, plan.Scope{Dir: dir}, verdict)
	d.addProblems(errors, warnings)
	return d
}

// PlanMarkdown leads with counts, deletions and sensitive grants, and folds the rest.
func PlanMarkdown(p plan.Plan, errors, warnings diag.List) Document {
	d := newDocument("plan", p.Scope, planCounts(p))
	if len(p.Blockers) > 0 {
		d.lead = append(d.lead, "**This plan is blocked, and will not be applied.** See the errors below.")
	}
	var doubtful [][2]string
	for _, change := range p.Changes {
		for _, difference := range change.Diff {
			if doubts := doubts(difference); len(doubts) > 0 {
				doubtful = append(doubtful, [2]string{change.UserName, placed(difference) + parenthesis(" ", doubts)})
			}
		}
	}
	d.add(looseningsTitle, rankDeletions, problemItems(p.Loosenings))
	d.add(atRiskTitle, rankDeletions, problemItems(p.AtRisk))
	d.addReviewables(p.Changes)
	d.add(endDatesTitle, rankSensitive, problemItems(p.EndDates))
	d.add("Sensitive extras kept after a change of profile", rankSensitive, keptExtraItems(p.Changes))
	d.add("Held", rankDeletions, heldItems(p.Held))
	if len(p.TakenOver) > 0 {
		d.add("Existing accounts", rankSensitive, []string{
			takeOverText(p.TakenOver, safe.Code) + "<br>" + takeOverHint,
		})
	}
	var toCheck []string
	for _, group := range english.Group(doubtful, func(pair [2]string) string { return pair[1] }) {
		names := make([]string, len(group))
		for i, pair := range group {
			names[i] = safe.Code(pair[0])
		}
		toCheck = append(toCheck, english.List(names, maxNamed)+": "+safe.Code(group[0][1]))
	}
	d.add("Grants to check in the dashboard", rankSensitive, toCheck)
	d.addProblems(withoutHeld(errors, p), d.foldOld(warnings, p.Scope))
	d.fold(changeLines(p.Changes))
	return d
}

// DriftMarkdown lists the accounts by status, and folds their differences.
func DriftMarkdown(report reconcile.Drift, errors, warnings diag.List) Document {
	d := newDocument("drift", report.Scope, driftCounts(report))
	d.lead = append(append(d.lead, staffNotes(report.Staff, safe.Code)...), rosterNote(report.Roster))
	byStatus := map[reconcile.Status][]string{}
	var sensitive, broken []string
	for _, finding := range report.Findings {
		item := safe.Code(finding.UserName)
		if finding.Status == reconcile.Renamed {
			item = safe.Code(finding.Reason) + "<br>" + holdersText(finding, safe.Code) + "<br>to go on: " +
				safe.Code(finding.Hint)
		}
		byStatus[finding.Status] = append(byStatus[finding.Status], item)
		sensitive = append(sensitive, sensitiveItem(finding.UserName, finding.Diff)...)
		for _, rule := range finding.BrokenRules {
			broken = append(broken, safe.Code(finding.UserName+" "+brokenRuleText(rule)))
		}
	}
	for _, group := range english.Group(report.Findings, func(f reconcile.Finding) reconcile.Status {
		return f.Status
	}) {
		items := byStatus[group[0].Status]
		if isAboutStaff(group[0]) {
			items = staffItems(group)
		}
		d.add(statusTitles[group[0].Status], rankDeletions, items)
	}
	d.add("Sensitive access that no file gives", rankSensitive, sensitive)
	d.add("Broken rules", rankErrors, broken)
	d.addProblems(errors, Briefly(warnings))
	d.fold(findingLines(report.Findings))
	return d
}

// AppliedMarkdown leads with counts, deletions and failures, and folds each user's result.
func AppliedMarkdown(applied reconcile.Applied, errors, warnings diag.List) Document {
	d := newDocument("apply", applied.Scope, appliedCounts(applied))
	var deletions []string
	for _, result := range applied.Results {
		if result.Outcome == apply.Deleted {
			deletions = append(deletions, safe.Code(result.UserName))
		}
	}
	d.add("Deleted permanently", rankDeletions, deletions)
	d.addProblems(errors, d.foldOld(warnings, applied.Scope))
	d.fold(slices.Concat(movedLines(applied.Moved), resultLines(applied.Results)))
	return d
}

// withoutHeld drops the errors that the section on held changes repeats.
func withoutHeld(errors diag.List, p plan.Plan) diag.List {
	repeated := plan.Plan{Held: p.Held}.Unsettled()
	return slices.DeleteFunc(slices.Clone(errors), func(problem diag.Problem) bool {
		return slices.Contains(repeated, problem)
	})
}

func keptExtraItems(changes []plan.Change) []string {
	var items []string
	for _, change := range changes {
		if len(change.KeptExtras) > 0 {
			items = append(items, safe.Code(change.UserName)+": "+safe.Code(strings.Join(change.KeptExtras, ", ")))
		}
	}
	return items
}

func sensitiveItem(userName string, differences []plan.Difference) []string {
	var grants []string
	for _, d := range differences {
		if d.Op == plan.Add && d.Sensitive {
			grants = append(grants, safe.Code(placed(d)))
		}
	}
	if len(grants) == 0 {
		return nil
	}
	return []string{safe.Code(userName) + ": " + strings.Join(grants, ", ")}
}

func (d *Document) addProblems(errors, warnings diag.List) {
	d.add("Errors", rankErrors, problemItems(errors))
	d.add("Warnings", rankWarnings, problemItems(warnings))
}

// foldOld folds the warnings about files that the change did not touch, and returns the rest.
// Where there is no change to go by, each routine kind gets one line.
func (d *Document) foldOld(warnings diag.List, scope plan.Scope) diag.List {
	if scope.Since == "" {
		return Briefly(warnings)
	}
	var old, current diag.List
	for _, warning := range warnings {
		if _, touched := slices.BinarySearch(scope.Files, warning.File); touched || warning.File == "" {
			current = append(current, warning)
		} else {
			old = append(old, warning)
		}
	}
	d.add(english.Count(len(old), "warning")+" about files that this change does not touch", rankOldWarnings,
		problemItems(old))
	return current
}

func problemItems(problems diag.List) []string {
	items := make([]string, len(problems))
	for i, p := range problems {
		items[i] = safe.Code(p.Error())
		if p.Hint != "" {
			items[i] += "<br>hint: " + safe.Code(p.Hint)
		}
	}
	return items
}
