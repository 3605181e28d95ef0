package review

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spreadsheet"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// listWidth is that of a workbook's column of lists, in characters.
const listWidth = 24

// WriteCSV writes the lines for a spreadsheet.
func (s AccessSummary) WriteCSV(out io.Writer) error { return s.sheet().WriteCSV(out) }

// WriteMarkdown writes the conclusion and the lines.
func (s AccessSummary) WriteMarkdown(out io.Writer) error {
	return writeMarkdown(out, s.conclusion(safe.Code), s.sheet())
}

// Sheets are those of a workbook: the lines and the conclusion.
func (s AccessSummary) Sheets() []spreadsheet.Sheet {
	return []spreadsheet.Sheet{s.sheet(), audit.ConclusionSheet("About this review", s.conclusion(safe.Text))}
}

// Notes is the conclusion, for a format that has no room for it.
func (s AccessSummary) Notes() string { return safe.Lines(s.conclusion(safe.Text)) }

func (s AccessSummary) conclusion(quote func(string) string) []string {
	conclusion := s.Report.conclusion(quote)
	if s.Question.Permission != "" || s.Question.Workspace != "" {
		conclusion = append(conclusion, "A person's summary covers all of their access, not only what was asked about.")
	}
	return conclusion
}

func (s AccessSummary) sheet() spreadsheet.Sheet {
	sheet := spreadsheet.Sheet{Name: "People", Columns: spreadsheet.Headers(
		"user", "name", "department", "profiles", "extras", "exceptions", "workspaces", "sensitive", "expires",
		"grant_expires", "status", "last_sign_in", "might_hold_through")}
	// Lists wrap, so that a person's line fits the width of a page.
	for i, column := range sheet.Columns {
		if slices.Contains([]string{"profiles", "workspaces", "sensitive", "might_hold_through"}, column.Header) {
			sheet.Columns[i].Width = listWidth
		}
	}
	var rows [][]string
	add := func(line SummaryLine, mightHoldThrough []string) {
		workspaces, sensitive := slices.Clone(line.Workspaces), slices.Clone(line.Sensitive)
		for _, what := range line.Unseen {
			sensitive = append(sensitive, "unknown: "+what)
			if slices.Contains(line.unseenRoles, what) {
				workspaces = append(workspaces, "unknown: "+what)
			}
		}
		if line.CompanyAdmin {
			workspaces, sensitive = []string{"all"}, []string{"company admin"}
		}
		rows = append(rows, []string{
			line.UserName, line.Name, line.Department, strings.Join(line.Profiles, ", "), strconv.Itoa(line.Extras),
			strconv.Itoa(line.Exceptions),
			strings.Join(workspaces, ", "), cmp.Or(strings.Join(sensitive, ", "), "none"),
			string(line.Expires), string(line.GrantExpires), string(line.Status), line.LastSignIn,
			strings.Join(mightHoldThrough, ", "),
		})
	}
	for _, line := range s.Lines {
		add(line, nil)
	}
	for _, m := range s.MightHold {
		add(s.accessOf(m.user).summaryLine(s.namesakes), m.Through)
	}
	sheet.Rows = slices.Values(rows)
	return sheet
}

// WriteText puts each person under their profiles, and shortens the rest, so that a line fits a terminal.
func (s AccessSummary) WriteText(out io.Writer) error {
	_, err := io.WriteString(out, s.text())
	return err
}

func (s AccessSummary) text() string {
	if len(s.Lines) == 0 {
		return s.Notes()
	}
	groups := english.Group(s.Lines, SummaryLine.heading)
	if s.Question.DormantDays == 0 {
		slices.SortFunc(groups, func(a, b []SummaryLine) int { return cmp.Compare(a[0].heading(), b[0].heading()) })
	}
	rows := [][]string{
		{"  user", "name", "department", "extras", "exceptions", "workspaces", "signed in", "sensitive; ends"},
	}
	for _, line := range slices.Concat(groups...) {
		rows = append(rows, []string{
			"  " + line.UserName, line.Name, line.Department, blankIfZero(line.Extras), blankIfZero(line.Exceptions),
			line.workspaceCount(), line.LastSignIn, line.remarks(s.AsOf),
		})
	}
	if !s.Live {
		signedIn := slices.Index(rows[0], "signed in")
		for i := range rows {
			rows[i] = slices.Delete(rows[i], signedIn, signedIn+1)
		}
	}
	aligned := slices.Collect(strings.Lines(report.TextTable(rows)))
	var out strings.Builder
	out.WriteString(aligned[0])
	aligned = aligned[1:]
	for _, group := range groups {
		fmt.Fprintf(&out, "\n%s (%s)\n%s", safe.Text(group[0].heading()), english.Count(len(group), "user"),
			strings.Join(aligned[:len(group)], ""))
		aligned = aligned[len(group):]
	}
	return out.String() + "\n" + s.Notes()
}

func blankIfZero(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

func (l SummaryLine) heading() string {
	if len(l.Profiles) == 0 {
		return "without a profile"
	}
	return "profile " + strings.Join(slices.Sorted(slices.Values(l.Profiles)), " + ")
}

func (l SummaryLine) workspaceCount() string {
	switch {
	case l.CompanyAdmin:
		return "all"
	case len(l.unseenRoles) > 0 && len(l.Workspaces) == 0:
		return "unknown"
	case len(l.unseenRoles) > 0:
		return "at least " + strconv.Itoa(len(l.Workspaces))
	}
	return strconv.Itoa(len(l.Workspaces))
}

// shortSensitive shortens the strings for a terminal. One that it lacks is shown whole.
var shortSensitive = map[string]string{
	"view_pii": "PII", "export_user_data": "export", "view_api_keys": "API keys", "edit_api_keys": "API keys",
	"edit_dashboard_users": "users", "manage_company_settings": "settings",
}

func (l SummaryLine) remarks(today perm.Date) string {
	var sensitive []string
	for _, permission := range l.Sensitive {
		if short := cmp.Or(shortSensitive[permission], permission); !slices.Contains(sensitive, short) {
			sensitive = append(sensitive, short)
		}
	}
	if len(l.Unseen) > 0 {
		sensitive = append(sensitive, "unknown")
	}
	if l.CompanyAdmin {
		sensitive = []string{"company admin"}
	}
	remarks := []string{cmp.Or(strings.Join(sensitive, ", "), "none")}
	for _, end := range []struct {
		what string
		date perm.Date
	}{{"", l.Expires}, {"part ", l.GrantExpires}} {
		if end.date.Lapsed(today) {
			remarks = append(remarks, end.what+"expired "+string(end.date))
		} else if end.date != "" {
			remarks = append(remarks, end.what+"until "+string(end.date))
		}
	}
	switch l.Status {
	case Undeclared:
		remarks = append(remarks, "undeclared")
	case NotDeleted:
		remarks = append(remarks, "not deleted")
	case Declared:
	}
	if l.Inactive {
		remarks = append(remarks, "active: false")
	}
	return strings.Join(remarks, "; ")
}
