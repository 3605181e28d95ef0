package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

const maxDomainsNamed = 10

func isAboutStaff(finding reconcile.Finding) bool {
	aboutStaff := []reconcile.Status{reconcile.Left, reconcile.Suspended, reconcile.Disputed, reconcile.NotListed}
	return slices.Contains(aboutStaff, finding.Status)
}

// staffNotes say whom HR's list was taken to cover.
func staffNotes(tally *reconcile.StaffTally, code func(string) string) []string {
	if tally == nil {
		return nil
	}
	at := func(domains []string) string {
		if len(domains) == 0 {
			return ""
		}
		return " at " + code(english.List(domains, maxDomainsNamed))
	}
	note := fmt.Sprintf("Against HR's list: %s judged%s, %s current.", english.Count(tally.Judged, "user"),
		at(tally.Domains), english.Number(tally.Current))
	var skipped []string
	if tally.NotCovered > 0 {
		skipped = append(skipped, english.Number(tally.NotCovered)+at(tally.OtherDomains)+", which it does not cover")
	}
	if tally.Protected > 0 {
		skipped = append(skipped, english.Number(tally.Protected)+" protected")
	}
	if len(skipped) > 0 {
		note += " Not judged: " + strings.Join(skipped, "; ") + "."
	}
	var columns []hr.Column
	for _, column := range tally.Columns {
		columns = append(columns, hr.Column(column))
	}
	notes := []string{note, "The list was read as: " + code(hr.Describe(columns)) + "."}
	if tally.NamesOnly {
		notes = append(notes, "No status or end date was found on the list, so everyone on it counts as current.")
	}
	return notes
}

// staffItems keep the way on in sight, since the details are the first to be cut.
func staffItems(findings []reconcile.Finding) []string {
	var items []string
	for _, group := range english.Group(findings, func(f reconcile.Finding) string { return f.Hint }) {
		for i, finding := range group {
			item := safe.Code(finding.UserName)
			if finding.Reason != "" {
				item += ": " + safe.Code(finding.Reason)
			}
			switch {
			case len(group) == 1:
				item += "<br>to go on: " + finding.Hint
			case i == 0:
				item += fmt.Sprintf("<br>to go on, for each of these %s: %s", english.Number(len(group)), finding.Hint)
			}
			items = append(items, item)
		}
	}
	return items
}

// withoutStaffCells replaces the problems in HR's list, which quote its cells, with one that gives only the first
// place.
func withoutStaffCells(problems diag.List, staffFile string) diag.List {
	inList := func(p diag.Problem) bool {
		return staffFile != "" && p.Line > 0 && (p.File == staffFile || strings.HasPrefix(p.File, staffFile+"["))
	}
	first := slices.IndexFunc(problems, inList)
	if first < 0 {
		return problems
	}
	others := slices.DeleteFunc(slices.Clone(problems), inList)
	return append(others, diag.Problem{
		Pos:     problems[first].Pos,
		Message: "HR's list has " + english.Count(len(problems)-len(others), "problem") + ", starting here",
		Hint:    "the run's log has the details, which quote the list",
	})
}
