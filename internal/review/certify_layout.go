package review

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// The columns that are read back.
const (
	certEmail       = "Email"
	certReviewer    = "Reviewer"
	certDecision    = "Decision"
	certComment     = "Comment"
	certCommit      = "Commit"
	certFingerprint = "Fingerprint"
)

func (h *Handout) sheets(workbook HandoutWorkbook) []report.Sheet {
	columns := []report.SheetColumn{
		{Header: certEmail}, {Header: "Person", Width: 18, Lines: true}, {Header: "Profiles", Width: 22, Lines: true},
		{Header: "Extras", Width: 30, Lines: true}, {Header: "Sensitive", Width: 30, Lines: true}, {Header: "Expires", Width: 9},
	}
	if h.accounts != nil {
		columns = append(columns, report.SheetColumn{Header: "Last sign-in", Width: 12})
	}
	review := report.Sheet{Name: "Review", Notes: h.notes(workbook), Columns: append(columns,
		report.SheetColumn{Header: certReviewer, Width: 14, Lines: true},
		report.SheetColumn{Header: certDecision, Width: 13, Choices: certChoices(), Input: true},
		report.SheetColumn{Header: certComment, Width: 28, Lines: true, Input: true},
		report.SheetColumn{Header: certCommit, Hidden: true}, report.SheetColumn{Header: certFingerprint, Hidden: true},
	)}
	review.Columns[len(columns)].Input = workbook.Reviewer == ""
	details := report.Sheet{Name: certDetailsSheet, Columns: []report.SheetColumn{
		{Header: "Person"}, {Header: "Where"}, {Header: "Through"}, {Header: "Until", Width: 10}, {Header: "Permissions", Width: 90, Lines: true},
	}}
	for _, userName := range workbook.People {
		user := h.users[userName]
		access := certAccess{user, h.AsOf, policy.Of(user.GrantsOn(h.AsOf), h.company)}
		row := []string{userName, h.about(user), access.profiles(), access.extras(), access.sensitive(), cmp.Or(string(user.Expires), "never")}
		if len(access.held) > 0 && len(edit.WithoutExtras(user).GrantsOn(h.AsOf)) == 0 {
			row[2] += `, so "remove extras" leaves an account with no access`
		}
		if h.accounts != nil {
			row = append(row, h.lastSignIn(userName))
		}
		stamp := certStampOf(user, h.origin(), h.AsOf)
		review.Rows = append(review.Rows, append(row, workbook.Reviewer, "", "", stamp.origin, stamp.fingerprint(userName)))
		details.Rows = append(details.Rows, access.details()...)
	}
	return []report.Sheet{review, details}
}

func (h *Handout) origin() string {
	switch {
	case h.Uncommitted:
		return certUncommitted
	case h.Commit == "":
		return certNoGit
	}
	return certCommitted + h.Commit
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
		`keep: nothing changes. An empty Decision changes nothing either, and leaves the review open. The sheet "` + certDetailsSheet + `" lists every permission.`,
		"remove extras: they keep their Profiles, which are access that colleagues share, and lose their Extras, which were given to them alone.",
		"remove: their Braze account is deleted, permanently.",
	}
}

func (h *Handout) about(user desired.User) string {
	_, whyNoManager := h.staff.managerOf(user.UserName)
	lines := []string{user.Name.String(), h.staff.jobOf(user.UserName), whyNoManager}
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
		day, _ := activityOf(*lookup.User, h.AsOf)
		return day
	}
}
