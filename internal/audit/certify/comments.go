package certify

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/report"
)

// comment is what a reviewer wrote about a person. Even beside "keep" it may ask for a change.
type comment struct {
	userName, reviewer, text string
	decision                 Decision
}

// commentsOn returns each comment on a person once, also those of rows that do not count.
func commentsOn(verdict Verdict, rows []workbookRow) (comments []comment) {
	answers := append([]Answer{verdict.Answer}, verdict.Earlier...)
	for _, row := range rows {
		answers = append(answers, row.answer())
	}
	for _, answer := range answers {
		oneLine := strings.Join(strings.Fields(answer.Comment), " ")
		found := comment{verdict.UserName, answer.Reviewer, oneLine, answer.Decision}
		if oneLine != "" && !slices.Contains(comments, found) {
			comments = append(comments, found)
		}
	}
	return comments
}

func commentTable(comments []comment) string {
	if len(comments) == 0 {
		return ""
	}
	rows := [][]string{{"comment on", "decision", "reviewer", ""}}
	for _, c := range comments {
		rows = append(rows, []string{c.userName, cmp.Or(string(c.decision), "(none)"), c.reviewer, c.text})
	}
	return report.TextTable(rows) + "\n"
}
