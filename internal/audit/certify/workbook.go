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

func (h *Handout) sheets(workbook HandoutWorkbook) []spreadsheet.Sheet {
	columns := []spreadsheet.Column{
		{Header: emailHeader}, {Header: "Person", Width: 18, Lines: true}, {Header: "Profiles", Width: 22, Lines: true},
		{Header: "Extras", Width: 30, Lines: true}, {Header: "Sensitive", Width: 30, Lines: true},
		{Header: "Expires", Width: 9},
	}
	if h.accounts != nil {
		columns = append(columns, spreadsheet.Column{Header: "Last sign-in", Width: 12})
	}
	review := spreadsheet.Sheet{Name: "Review", Notes: h.notes(workbook), Columns: append(columns,
		spreadsheet.Column{Header: reviewerHeader, Width: 14, Lines: true},
		spreadsheet.Column{Header: decisionHeader, Width: 13, Choices: decisionChoices(), Input: true},
		spreadsheet.Column{Header: commentHeader, Width: 28, Lines: true, Input: true},
		spreadsheet.Column{Header: commitHeader, Hidden: true}, spreadsheet.Column{
			Header: fingerprintHeader, Hidden: true,
		},
	)}
	review.Columns[len(columns)].Input = workbook.Reviewer == ""
	details := spreadsheet.Sheet{Name: detailsSheet, Columns: []spreadsheet.Column{
		{Header: "Person"}, {Header: "Where"}, {Header: "Through"}, {Header: "Until", Width: 10},
		{Header: "Permissions", Width: 90, Lines: true},
	}}
	for _, userName := range workbook.People {
		user := h.users[userName]
		access := newPersonAccess(user, h.AsOf, h.company)
		row := []string{
			userName, h.about(user), access.profiles(), access.extras(), access.sensitive(),
			cmp.Or(string(user.Expires), "never"),
		}
		if len(access.held) > 0 && len(revoke.WithoutExtras(user).GrantsOn(h.AsOf)) == 0 {
			row[2] += `, so "remove extras" leaves an account with no access`
		}
		if h.accounts != nil {
			row = append(row, h.lastSignIn(userName))
		}
		stamp := stampOf(user, h.origin(), h.AsOf)
		review.Rows = append(review.Rows,
			append(row, workbook.Reviewer, "", "", stamp.origin, stamp.fingerprint(userName)))
		details.Rows = append(details.Rows, access.details()...)
	}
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
