package hr

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// status is what one cell says.
type status int

const (
	unknownStatus status = iota
	// silent is an empty cell, or a kind of employment such as full-time.
	silent
	employed
	// onLeave is employed, and explains an "inactive" beside it.
	onLeave
	// leaving is gone, but does not contradict an "active" beside it.
	leaving
	inactive
	gone
	suspended
)

const (
	yes = "yes, y, true, 1"
	no  = "no, n, false, 0"
)

// A status is matched whole: "Active - pending termination" and "Inactive (on leave)" do not mean their first word.
var (
	statuses = statusWords(map[status]string{
		employed: "active, employed, current, current employee, hired, rehired, probation, probationary, " +
			"on probation, pre-hire, pending, pending hire, future hire, future, new hire, onboarding, preboarding, " +
			"accepted, notice, on notice, notice period, serving notice, pending termination, " +
			"staged, provisioned, recovery, password expired, locked out, aktiv",
		onLeave: "leave, on leave, leave of absence, loa, paid leave, unpaid leave, leave with pay, parental leave, " +
			"maternity leave, paternity leave, medical leave, sick leave, garden leave, sabbatical, furlough, " +
			"furloughed, active on leave, active leave, auszeit, elternzeit",
		leaving:  "resigned, leaving, offboarding",
		inactive: "inactive, not active, inaktiv",
		gone: "terminated, termed, left, leaver, former, former employee, ex-employee, alumni, retired, deceased, " +
			"dismissed, discharged, separated, departed, exited, offboarded, ended, contract ended, laid off, " +
			"deactivated, deprovisioned, no show, ausgetreten",
		suspended: "suspended, disabled, blocked, archived, gesperrt",
	})
	kindsOfEmployment = statusWords(map[status]string{
		silent: "full-time, part-time, permanent, temporary, fixed-term, contractor, intern",
	})
	underActive  = statusWords(map[status]string{employed: yes, inactive: no})
	underEnabled = statusWords(map[status]string{employed: yes, suspended: no})
	// A column of these kinds marks only those whom it is about.
	underTerminated = statusWords(map[status]string{gone: yes, employed: no + ", "})
	underSuspended  = statusWords(map[status]string{suspended: yes, employed: no + ", "})
)

func statusWords(lists map[status]string) map[string]status {
	byWord := map[string]status{}
	for meaning, words := range lists {
		for word := range strings.SplitSeq(words, ",") {
			byWord[table.HeaderKey(word)] = meaning
		}
	}
	return byWord
}

// wordsUnder returns the words that mean something only under a header, as "Yes" does.
func wordsUnder(header string) map[string]status {
	switch table.HeaderKey(header) {
	case "active", "isactive", "currentlyactive", "activestatus", "workeractive":
		return underActive
	case "enabled", "accountenabled":
		return underEnabled
	case "terminated", "isterminated":
		return underTerminated
	case "suspended", "disabled", "blocked":
		return underSuspended
	case "employmentstatus":
		return kindsOfEmployment
	}
	return nil
}

// statusOf reads a cell. The words of the settings come first.
func statusOf(text string, underHeader map[string]status, settings desired.StaffSettings) status {
	word := table.HeaderKey(text)
	isTick := word == "" && text != "" || strings.HasPrefix(text, "-") // a tick, or -1
	isWord := func(other string) bool {
		return other == text || !isTick && word != "" && table.HeaderKey(other) == word
	}
	known := max(statuses[word], underHeader[word])
	switch {
	case slices.ContainsFunc(settings.Gone, isWord):
		return gone
	case slices.ContainsFunc(settings.Current, isWord) && known != onLeave:
		return employed
	case isTick:
		return unknownStatus
	case word == "":
		return max(known, silent)
	}
	return known
}
