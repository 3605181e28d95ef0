package certify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// maxNamed keeps a review that has just begun to one screen. The JSON has everyone.
const maxNamed = 20

func countPeople(n int) string {
	if n == 1 {
		return "1 person"
	}
	return english.Number(n) + " people"
}

// Text lists the workbooks, and says what to do with them.
func (h *Handout) Text() string {
	rows := [][]string{{"reviewer", "people", "workbook"}}
	for _, workbook := range h.Workbooks {
		rows = append(rows, []string{
			cmp.Or(workbook.Reviewer, "(choose one)"), english.Number(len(workbook.People)), workbook.File,
		})
	}
	wrote := fmt.Sprintf("Wrote %s for %s", english.Count(len(h.Workbooks), "workbook"), countPeople(len(h.users)))
	if h.Commit != "" {
		wrote += ", from commit " + h.Commit[:7]
	}
	return report.TextTable(rows) + "\n" + safe.Lines([]string{
		wrote + ".",
		"Next: send each to its reviewer. Put those that come back in their place, and run: scim-sync certify " +
			safe.Argument(h.out),
	})
}

// Text lists the edits, whoever is still open and every comment, and gives the next step.
func (c Certification) Text() string {
	var out strings.Builder
	if len(c.Edits) > 0 {
		rows := [][]string{{"decision", "person", "reviewer", ""}}
		for _, e := range c.Edits {
			note := ""
			if e.Absent {
				note = `as "state: absent", since git does not have the file as it is`
			} else if e.NoAccess {
				note = "has no profile, so the account is left with no access"
			}
			rows = append(rows, []string{string(e.Decision), e.UserName, e.Reviewer, note})
		}
		out.WriteString(report.TextTable(rows) + "\n")
	}
	for _, status := range []Status{Gone, Changed} {
		rows := [][]string{{string(status) + ", so not applied", "decision", "reviewer", ""}}
		for _, v := range c.with(status) {
			rows = append(rows, []string{v.UserName, cmp.Or(string(v.Decision), "(none)"), v.Reviewer, v.Why})
		}
		if len(rows) > 1 {
			out.WriteString(report.TextTable(rows) + "\n")
		}
	}
	return out.String() + undecidedText(c.with(Undecided)) + commentTable(c.comments) + safe.Lines(c.conclusion())
}

// undecidedText names a few people, and only counts many, so that the decisions above stay in view.
func undecidedText(undecided []Verdict) string {
	areMany := len(undecided) > maxNamed
	var lines []string
	for _, group := range english.Group(undecided, func(v Verdict) [2]string { return [2]string{v.Reviewer, v.Why} }) {
		heading := "Undecided, waiting for " + cmp.Or(group[0].Reviewer, "a reviewer") + ":"
		if group[0].Fingerprint == "" {
			heading = "Undecided, " + group[0].Why + ":"
		}
		if areMany {
			lines = append(lines, heading+" "+english.Count(len(group), "user"))
			continue
		}
		lines = append(lines, heading)
		for _, v := range group {
			lines = append(lines, "  "+v.UserName)
		}
		lines = append(lines, "")
	}
	if areMany {
		lines = append(lines, "--format json lists everyone.", "")
	}
	return safe.Lines(lines)
}

func (c Certification) with(status Status) []Verdict {
	return slices.DeleteFunc(slices.Clone(c.People), func(v Verdict) bool { return v.Status != status })
}

func (c Certification) conclusion() []string {
	decided, editing, withNone := map[Decision]int{}, map[string]bool{}, 0
	for _, e := range c.Edits {
		editing[e.UserName] = true
	}
	for _, v := range c.with(Decided) {
		decided[v.Decision]++
		if v.Decision == RemoveExtras && v.Edited == "" && !editing[v.UserName] {
			withNone++
		}
	}
	count := func(status Status) string { return english.Number(len(c.with(status))) + " " + string(status) }
	summary := fmt.Sprintf("Review of %s: %s keep, %s remove extras, %s remove. %s, %s", countPeople(len(c.People)),
		english.Number(decided[Keep]), english.Number(decided[RemoveExtras]), english.Number(decided[Remove]),
		count(Undecided), count(Changed))
	if len(c.with(Gone)) > 0 {
		summary += ", " + count(Gone) + " since"
	}
	lines := []string{summary + "."}
	if len(c.comments) > 0 {
		lines = append(lines, "Read the "+english.Count(len(c.comments), "comment")+
			" above: only the decisions are carried out.")
	}
	if withNone > 0 {
		lines = append(lines, `"remove extras" finds nothing to remove for `+countPeople(withNone)+".")
	}
	switch edits := "the files of " + countPeople(len(c.Edits)); {
	case c.upToDate:
		lines = append(lines, "Nothing is new: the files and "+c.RecordFile+" have all of this.")
	case c.Written && len(c.Edits) > 0:
		lines = append(lines, "Edited "+edits+", and wrote "+c.RecordFile+".",
			"Next: commit them for one pull request. Braze changes at the next apply.")
	case c.Written:
		lines = append(lines, "Wrote "+c.RecordFile+". Next: commit it.")
	case len(c.Edits) > 0:
		lines = append(lines, "Nothing was written. --write edits "+edits+", and writes "+c.RecordFile+".")
	default:
		lines = append(lines, "Nothing was written. --write writes "+c.RecordFile+".")
	}
	if deletes := decided[Remove]; deletes > c.maxDeletes && slices.ContainsFunc(c.Edits, func(e Edit) bool {
		return e.Decision == Remove
	}) {
		lines = append(lines, fmt.Sprintf("This review deletes %s, and maxDeletes allows %d a run: "+
			"raise it in scim-sync.yaml, or apply with --max-deletes %d.",
			english.Count(deletes, "account"), c.maxDeletes, deletes))
	}
	if c.Open() {
		lines = append(lines, "The review is open. Run this again as workbooks come back; "+
			"an undecided person keeps their access.")
	}
	if len(c.with(Changed)) > 0 {
		lines = append(lines, "Whoever has changed needs a new row: write workbooks to a new folder, "+
			"and read them back together with these.")
	}
	return lines
}
