package certify

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Decision is a reviewer's answer for one person. It is empty for none.
type Decision string

// The decisions.
const (
	Keep         Decision = "keep"
	RemoveExtras Decision = "remove extras"
	Remove       Decision = "remove"
)

func decisionChoices() []string { return []string{string(Keep), string(RemoveExtras), string(Remove)} }

// workbookRow is one person's row of a workbook, or their entry in the record.
type workbookRow struct {
	// pos is the cell of the decision.
	pos                         diag.Pos
	userName, reviewer, comment string
	decision                    Decision
	stamp                       accessStamp
}

// workbookFiles takes a folder for its workbooks and CSV files, since not every shell expands *.xlsx.
func workbookFiles(paths []string) ([]string, error) {
	var files []string
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		if err != nil {
			files = append(files, path) // its reader says what is wrong
		}
		for _, entry := range entries {
			ending := strings.ToLower(filepath.Ext(entry.Name()))
			if slices.Contains([]string{".xlsx", ".csv", ".xls", ".ods"}, ending) && !source.IsHidden(entry.Name()) {
				files = append(files, filepath.Join(path, entry.Name()))
			}
		}
	}
	// Excel keeps such a file beside each one that is open.
	files = slices.DeleteFunc(files, func(path string) bool { return strings.HasPrefix(filepath.Base(path), "~$") })
	if len(files) == 0 {
		return nil, diag.Problem{
			Message: "there is no workbook in " + strings.Join(paths, ", "),
			Hint:    "give the workbooks that came back, or their folder",
		}
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

func readRows(files []string) (rows []workbookRow, warnings, problems diag.List) {
	columns := []table.Column{{Name: commentHeader, Cosmetic: true, Headers: []string{"comment", "comments"}}}
	for _, name := range []string{emailHeader, reviewerHeader, decisionHeader, commitHeader, fingerprintHeader} {
		columns = append(columns, table.Column{Name: name, Required: true})
	}
	for _, file := range files {
		list, err := table.Read(file, columns)
		if err != nil {
			if missing, ok := errors.AsType[table.MissingColumnsError](err); ok {
				missing.Hint = `give a workbook that "certify --out" wrote, with its headers and its two hidden columns`
				err = missing
			}
			problems = append(problems, diag.Of(err)...)
			continue
		}
		warnings = append(warnings, list.Warnings...)
		if _, ok := list.Headers[commentHeader]; !ok {
			warnings = append(warnings, diag.Problem{
				Pos:     diag.Pos{File: file},
				Message: `there is no column "Comment", so none is recorded`, Hint: "give the column its header back",
			})
		}
		for _, cells := range list.Rows {
			if cells.Cell(decisionHeader).Text == "" && cells.Cell(fingerprintHeader).Text == "" {
				warnings = append(warnings, diag.Problem{
					Pos:     cells.Pos,
					Message: "this row was added by hand, and is not read", Hint: "put remarks in a person's Comment",
				})
				continue
			}
			row, bad := parseRow(cells.Cell)
			problems = append(problems, bad...)
			if len(bad) == 0 {
				rows = append(rows, row)
			}
		}
	}
	return rows, warnings, problems
}

// parseDecision ignores spaces and letter case. It returns "" for anything but a decision.
func parseDecision(typed string) Decision {
	squeeze := func(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), "")) }
	for _, choice := range decisionChoices() {
		if squeeze(choice) == squeeze(typed) {
			return Decision(choice)
		}
	}
	return ""
}

func parseRow(cell func(column string) table.Cell) (row workbookRow, problems diag.List) {
	fail := func(column, message, hint string) { problems = append(problems, cell(column).Problem(message, hint)) }
	row = workbookRow{
		pos: cell(decisionHeader).Pos, userName: cell(emailHeader).Text,
		comment: strings.ReplaceAll(cell(commentHeader).Text, "\r\n", "\n"),
	}

	var wellFormed, sealed bool
	row.stamp, wellFormed, sealed = parseStamp(row.userName, cell(commitHeader).Text, cell(fingerprintHeader).Text)
	if meant, ok := cell(emailHeader).Address(); ok && !sealed {
		row.userName = meant
		row.stamp, wellFormed, sealed = parseStamp(meant, cell(commitHeader).Text, cell(fingerprintHeader).Text)
	}
	switch {
	case !wellFormed:
		fail(fingerprintHeader, "this row has no valid fingerprint, so it is not known what its reviewer saw",
			"copy the whole row, with its hidden columns, from the workbook that was sent; "+
				"a joiner needs a new workbook")
	case !sealed:
		fail(emailHeader, fmt.Sprintf("the hidden cells of this row were not made for %.300q: a cell was edited, "+
			"or only some columns were sorted", row.userName),
			"undo that, or fill in a new copy of the workbook")
	}

	typed := cell(decisionHeader).Text
	row.decision = parseDecision(typed)
	if row.decision == "" && typed != "" {
		fail(decisionHeader, fmt.Sprintf("%.100q is not a decision", typed),
			`write "keep", "remove extras" or "remove", or leave it empty; anything else belongs under Comment`)
	}

	reviewer, named := cell(reviewerHeader).Address()
	switch {
	case named && !address.SamePerson(reviewer, row.userName):
		row.reviewer = reviewer
	case typed == "":
	case named:
		fail(reviewerHeader, row.userName+" cannot review their own access",
			"have someone else decide, and put that person's address here")
	case reviewer == "":
		fail(reviewerHeader, "this decision has no reviewer", "put the address of whoever decided under Reviewer")
	default:
		fail(reviewerHeader, fmt.Sprintf("%+.300q is not an address", cell(reviewerHeader).Text),
			"put the address of whoever decided under Reviewer")
	}
	return row, problems
}
