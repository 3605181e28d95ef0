package certify

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/edit/revoke"
	"github.com/scim-sync/scim-sync/internal/spreadsheet"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// The columns that are read back.
const (
	emailHeader       = "Email"
	reviewerHeader    = "Reviewer"
	decisionHeader    = "Decision"
	commentHeader     = "Comment"
	commitHeader      = "Commit"
	fingerprintHeader = "Fingerprint"
)

// reviewColumns start with the person, their sensitive access and the decision, so that those share the first screen.
func (h *Handout) reviewColumns(workbook HandoutWorkbook) []spreadsheet.Column {
	columns := []spreadsheet.Column{
		{Header: emailHeader},
		{Header: "Person", Width: 16, Lines: true},
		{Header: "Sensitive", Width: 28, Lines: true},
		{Header: decisionHeader, Width: 12, Choices: decisionChoices(), Input: true},
		{Header: commentHeader, Width: 16, Lines: true, Input: true},
		{Header: "Profiles", Width: 42, Lines: true},
		{Header: "Extras", Width: 22, Lines: true},
		{Header: "Expires", Width: 10},
		{Header: reviewerHeader, Width: 14, Lines: true, Input: workbook.Reviewer == ""},
		{Header: commitHeader, Hidden: true},
		{Header: fingerprintHeader, Hidden: true},
	}
	if h.accounts != nil {
		columns = slices.Insert(columns, lastSignInColumn, spreadsheet.Column{Header: "Last sign-in", Width: 12})
	}
	return columns
}

// lastSignInColumn is after Expires.
const lastSignInColumn = 8

func (h *Handout) sheets(workbook HandoutWorkbook) []spreadsheet.Sheet {
	review := spreadsheet.Sheet{Name: "Review", Notes: h.notes(workbook), Columns: h.reviewColumns(workbook)}
	details := spreadsheet.Sheet{Name: detailsSheet, Columns: []spreadsheet.Column{
		{Header: "Person"}, {Header: "Where"}, {Header: "Through"}, {Header: "Until", Width: 10},
		{Header: "Permissions", Width: 120, Lines: true},
	}}
	var reviewRows, detailRows [][]string
	for _, userName := range workbook.People {
		user := h.users[userName]
		access := newPersonAccess(user, h.AsOf, h.company)
		profiles := access.profiles()
		if len(access.held) > 0 && len(revoke.WithoutExtras(user).GrantsOn(h.AsOf)) == 0 {
			profiles += `, so "remove extras" leaves an account with no access`
		}
		stamp := stampOf(user, h.origin(), h.AsOf)
		row := []string{
			userName, h.about(user), access.sensitive(), "", "", profiles, access.extras(),
			cmp.Or(string(user.Expires), "never"), workbook.Reviewer, stamp.origin, stamp.fingerprint(userName),
		}
		if h.accounts != nil {
			row = slices.Insert(row, lastSignInColumn, h.lastSignIn(userName))
		}
		reviewRows = append(reviewRows, row)
		detailRows = append(detailRows, access.details()...)
	}
	review.Rows, details.Rows = slices.Values(reviewRows), slices.Values(detailRows)
	return []spreadsheet.Sheet{review, details}
}

func (h *Handout) origin() string {
	switch {
	case h.Uncommitted:
		return originUncommitted
	case h.Commit == "":
		return originNoGit
	}
	return originCommitted + h.Commit
}

func (h *Handout) notes(workbook HandoutWorkbook) []string {
	from := "from files that are in no commit"
	if h.Commit != "" {
		from = "from commit " + h.Commit[:7]
	}
	ask := "Choose a Decision for each person, save this file and send it back."
	if workbook.Reviewer == "" {
		ask = "Put your own address under Reviewer, and choose a Decision. Leave your own row to someone else."
	}
	return []string{
		"Braze access review of " + string(h.AsOf) + ", " + from + ". " + ask,
		`keep: nothing changes. An empty Decision changes nothing either, and leaves the review open. The sheet "` +
			detailsSheet + `" lists every permission.`,
		"remove extras: they keep their Profiles, which are access that colleagues share, and lose their Extras, " +
			"which were given to them alone.",
		"remove: their Braze account is deleted, permanently.",
	}
}

func (h *Handout) about(user desired.User) string {
	_, whyNoManager := h.staff.ManagerOf(user.UserName)
	lines := []string{user.Name.String(), h.staff.JobOf(user.UserName), whyNoManager}
	if h.settings.Protects(user.UserName) {
		lines = append(lines, "Protected: cannot be removed.")
	}
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}

func (h *Handout) lastSignIn(userName string) string {
	switch lookup := h.accounts[address.Key(userName)]; {
	case lookup.Err != nil:
		return "unknown"
	case lookup.User == nil:
		return "no account"
	default:
		return audit.LastSignIn(*lookup.User)
	}
}
