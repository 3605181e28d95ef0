package hr

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Employment is what the status of a row says.
type Employment int

// The statuses.
const (
	UnknownStatus Employment = iota
	// BlankStatus is an empty cell that could mean either.
	BlankStatus
	Employed
	// Resigned is gone, unless an end date is still to come.
	Resigned
	Gone
)

// A status is matched whole: "Active - pending termination" and "Inactive (on leave)" do not mean their first word.
var (
	statuses = statusWords(map[Employment]string{
		Employed: "active, employed, current, current employee, hired, rehired, probation, probationary, " +
			"on probation, suspended, " +
			"leave, on leave, leave of absence, loa, paid leave, unpaid leave, leave with pay, parental leave, " +
			"maternity leave, paternity leave, " +
			"medical leave, sick leave, sabbatical, furlough, furloughed, active on leave, active leave, " +
			"pre-hire, pending, pending hire, future hire, future, new hire, onboarding, preboarding, accepted, " +
			"notice, on notice, notice period, serving notice, garden leave, pending termination",
		Resigned: "resigned, leaving, offboarding",
		Gone: "terminated, termed, inactive, not active, left, leaver, former, former employee, ex-employee, " +
			"alumni, retired, deceased, " +
			"dismissed, discharged, separated, departed, exited, offboarded, ended, contract ended, laid off, " +
			"deactivated, no show",
	})
	kindsOfEmployment = statusWords(map[Employment]string{
		Employed: "full-time, part-time, permanent, temporary, fixed-term, contractor, intern",
	})
	underActive = statusWords(map[Employment]string{Employed: "yes, y, true, 1", Gone: "no, n, false, 0"})
	// A column of this kind marks only those who have left.
	underTerminated = statusWords(map[Employment]string{Gone: "yes, y, true, 1", Employed: "no, n, false, 0, "})

	statusesByHeader = map[string]map[string]Employment{
		"active": underActive, "isactive": underActive, "currentlyactive": underActive, "activestatus": underActive,
		"terminated": underTerminated, "isterminated": underTerminated, "employmentstatus": kindsOfEmployment,
	}
)

func statusWords(lists map[Employment]string) map[string]Employment {
	byWord := map[string]Employment{}
	for status, words := range lists {
		for word := range strings.SplitSeq(words, ",") {
			byWord[table.HeaderKey(word)] = status
		}
	}
	return byWord
}

// Employment reads the status. With no such column, whoever is listed is employed.
func (e Employee) Employment() Employment {
	word := table.HeaderKey(e.Status.Text)
	switch status := max(statuses[word], statusesByHeader[table.HeaderKey(e.StatusHeader)][word]); {
	case e.StatusHeader == "":
		return Employed
	case word == "" && e.Status.Text != "", strings.HasPrefix(e.Status.Text, "-"): // a tick, or -1
		return UnknownStatus
	case word == "" && status == UnknownStatus:
		return BlankStatus
	default:
		return status
	}
}

const statusHint = `write "active", "on leave", "pre-hire" or "notice" for someone who works here, ` +
	`and "terminated", "inactive" or "retired" ` +
	`for someone who does not; yes and no need the header "Active" or "Terminated". Or export only current staff, ` +
	`without this column`

// checkEmployment names each unknown status once, and the end dates that cannot be read.
func checkEmployment(staff []Employee) error {
	var unknownStatuses, dates diag.List
	unknown := slices.DeleteFunc(slices.Clone(staff), func(e Employee) bool { return e.Employment() != UnknownStatus })
	for _, rows := range english.Group(unknown, func(e Employee) string { return strings.ToLower(e.Status.Text) }) {
		first := rows[0]
		unknownStatuses = append(unknownStatuses, first.Status.Problem(
			fmt.Sprintf("unknown status %.100q under %q, in %s", first.Status.Text, first.StatusHeader,
				english.Count(len(rows), "row")), statusHint))
	}
	for _, e := range staff {
		dates = append(dates, diag.Of(e.EndDateErr)...)
	}
	return diag.Join(firstOf(unknownStatuses, maxStatusesNamed, "other unknown value"),
		firstOf(dates, maxWarnings, "other unreadable date"))
}

const maxStatusesNamed = 100

func firstOf(problems diag.List, limit int, noun string) diag.List {
	if len(problems) <= limit {
		return problems
	}
	return append(problems[:limit:limit], diag.Problem{
		Pos: problems[limit].Pos, Message: "from here on, the column has " + english.Count(len(problems)-limit, noun),
	})
}
