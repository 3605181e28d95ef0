package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

var actionMarks = map[plan.Action]string{plan.Create: "+", plan.Update: "~", plan.Delete: "-"}

// Plan writes a plan.
func (t Terminal) Plan(p plan.Plan) string {
	lines := slices.Concat(noticeLines(looseningsTitle, p.Loosenings), noticeLines(atRiskTitle, p.AtRisk),
		noticeLines(endDatesTitle, p.EndDates), takeOverLines(p.TakenOver),
		changeLines(p.Changes), heldLines(p.Held), unknownLines(p.Unknown))
	lines = append(lines, line{text: planCounts(p), heading: true})
	return t.join(append(lines, scopeLines(p.Scope)...))
}

// Moved writes what happened in Braze to make a plan stale.
func (t Terminal) Moved(moved []plan.Change) string { return t.join(movedLines(moved)) }

func movedLines(moved []plan.Change) []line {
	var lines []line
	for _, change := range moved {
		lines = append(lines, heading(actionMarks[change.Action], change.UserName, change.Reason))
		lines = append(append(lines, diffLines(change.Diff)...), line{})
	}
	return lines
}

// changeLines shows creates, updates, then deletes. What several users share is shown once.
func changeLines(changes []plan.Change) []line {
	var lines []line
	for _, action := range []plan.Action{plan.Create, plan.Update} {
		groups := groupAlike(changes, action)
		// Where many people change at once, a line for each permission would bury the differences between them.
		packed := slices.ContainsFunc(groups, func(group *alike) bool { return len(group.others) > 0 })
		for _, group := range groups {
			lines = append(append(lines, group.lines(packed)...), line{})
		}
	}
	for _, change := range changes {
		if change.Action == plan.Delete {
			lines = append(lines, heading("-", change.UserName, deletionFacts(change)...),
				line{depth: 2, text: "deleted permanently"})
			lines = append(append(lines, waitLines(change)...), line{})
		}
	}
	if slices.ContainsFunc(changes, func(change plan.Change) bool {
		return change.Action != plan.Delete && hasUnsure(change.Diff)
	}) {
		lines = append(lines, unsureNote()...)
	}
	return lines
}

func headingLines(change plan.Change) []line {
	lines := []line{
		heading(actionMarks[change.Action], change.UserName, change.File, change.Reason, inactiveBefore(change)),
	}
	if change.Action != plan.Create {
		return lines
	}
	return append(lines,
		line{depth: 2, text: "name: " + quoteIfBlankEdged(change.After.Name.String())},
		line{depth: 2, text: "department: " + quoteIfBlankEdged(change.After.Department)})
}

// shownDiff leaves out a new user's name and department, which stand under their heading.
func shownDiff(change plan.Change) []plan.Difference {
	if change.Action == plan.Create {
		return accessOnly(change.Diff)
	}
	return change.Diff
}

func bodyLines(change plan.Change, packed bool) []line {
	lines := treeLines(shownDiff(change), packed)
	if packed {
		lines = joinTwinPlaces(lines)
	}
	for _, r := range remarks(change) {
		lines = append(lines, r.line)
	}
	return lines
}

// remark is a line that follows the differences of a change.
type remark struct {
	line line
	// gist is what it means for the person's access, in words that need no line above them.
	gist line
}

func remarks(change plan.Change) []remark {
	var found []remark
	add := func(l line) { found = append(found, remark{line: l, gist: l}) }
	if change.Action != plan.Create {
		for _, respelling := range change.Respelled {
			found = append(found, respelledRemarks(respelling)...)
		}
	} else if len(shownDiff(change)) == 0 {
		add(line{depth: 2, text: "no access"})
	}
	if spare := change.SpareWorkspace; spare != nil {
		text := "only if Braze demands a workspace: " + spare.Ref().String() + ", with no permissions"
		add(line{depth: 2, text: text})
	}
	for _, extra := range change.KeptExtras {
		add(line{depth: 2, text: "keeps the extra " + extra, sensitive: true})
	}
	for _, wait := range waitLines(change) {
		add(wait)
	}
	if change.RenameHint != "" {
		add(line{depth: 2, text: change.RenameHint})
	}
	return found
}

func waitLines(change plan.Change) []line {
	var lines []line
	if len(change.ReplacedBy) > 0 {
		lines = append(lines, line{depth: 2, text: "only after creating " + english.List(change.ReplacedBy, maxNamed)})
	}
	if len(change.AwaitsAdmin) > 0 {
		lines = append(lines, line{
			depth: 2, text: "only after " + strings.Join(change.AwaitsAdmin, " or ") + " is a company admin",
		})
	}
	return lines
}

func deletionFacts(change plan.Change) []string {
	var facts []string
	if change.Line > 0 { // the file is still there
		facts = append(facts, change.File)
	}
	facts = append(facts, change.Reason, lastSignIn(change.Before.LastSignInAt), inactiveBefore(change))
	if change.Before.Permissions.IsAdmin() {
		facts = append(facts, "company admin")
	}
	return facts
}

func sameForEach(users int) line {
	return line{depth: 1, text: "the same for each of these " + english.Count(users, "user") + ":"}
}

// firstFew gives a line to each of the first few who share a cause, and counts the rest.
func firstFew[T any](group []T, lineOf func(T) line) []line {
	var lines []line
	for _, item := range group[:min(len(group), maxNamed)] {
		lines = append(lines, lineOf(item))
	}
	if more := len(group) - maxNamed; more > 0 {
		lines = append(lines, line{mark: lines[0].mark, text: "and " + english.Number(more) + " more"})
	}
	return lines
}

func unknownLines(unknown []plan.Unknown) []line {
	var lines []line
	for _, group := range english.Group(unknown, func(u plan.Unknown) string { return u.Error }) {
		lines = append(lines, firstFew(group, func(u plan.Unknown) line { return heading("?", u.UserName, u.File) })...)
		lines = append(lines, line{depth: 2, text: "unknown: " + group[0].Error}, line{})
	}
	return lines
}

func planCounts(p plan.Plan) string {
	s := p.Summary
	text := fmt.Sprintf("Plan: %s to create, %s to update, %s to delete. %s unchanged.",
		english.Number(s.Create), english.Number(s.Update), english.Number(s.Delete), english.Number(s.Unchanged))
	if len(p.Changes)+len(p.Unsettled())+len(p.Loosenings)+len(p.AtRisk) == 0 && !p.Scope.Behind {
		text = "No changes. " + text
	}
	if len(p.Loosenings) > 0 {
		text += " " + english.Count(len(p.Loosenings), "loosening") + "."
	}
	if len(p.EndDates) > 0 {
		text += " " + english.Count(len(p.EndDates), "new end date") + "."
	}
	if len(p.AtRisk) > 0 {
		text += " " + english.Number(len(p.AtRisk)) + " at risk."
	}
	return text + unsettledCounts(p)
}

func unknownCount(unknown []plan.Unknown) string {
	if len(unknown) == 0 {
		return ""
	}
	return " " + english.Number(len(unknown)) + " unknown."
}

// scopeNotes says what a run left out. quote marks up what the user typed.
func scopeNotes(scope plan.Scope, quote func(string) string) []string {
	var notes, limits []string
	if scope.Since != "" && !scope.Everyone {
		limits = append(limits, "changed since "+quote(scope.Since))
	}
	if len(scope.Targets) > 0 {
		limits = append(limits, "matching "+quote(strings.Join(scope.Targets, " or ")))
	}
	if len(limits) > 0 {
		notes = append(notes, "This run is narrowed to users "+strings.Join(limits, " and ")+
			"; nobody else was compared.")
	}
	if scope.AsOf != "" {
		notes = append(notes, "This is a preview as of "+quote(string(scope.AsOf))+".")
	}
	return notes
}

func scopeLines(scope plan.Scope) []line {
	var lines []line
	for _, note := range scopeNotes(scope, func(s string) string { return s }) {
		lines = append(lines, line{text: note})
	}
	return lines
}

// Usage words what a run spent of the quota.
func Usage(usage scim.Usage) string {
	if usage.Left == nil {
		return english.Count(usage.Used, "request") + " used."
	}
	return fmt.Sprintf("%s used, %s left today.", english.Count(usage.Used, "request"), english.Number(*usage.Left))
}
