package report

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// maxNamed is how many people are listed for one cause. The JSON has them all.
const maxNamed = 10

const (
	looseningsTitle = "Loosened by this change"
	endDatesTitle   = "Given an end date"
	atRiskTitle     = "At risk from a rebase"
	takeOverHint    = "from now on, removing the file or reverting this change deletes the account; " +
		"to stop managing it, list it under ignore"
)

func byCause(held []plan.Held) [][]plan.Held {
	return english.Group(held, func(h plan.Held) [2]string { return [2]string{h.Why, h.Hint} })
}

func heldLines(held []plan.Held) []line {
	var lines []line
	for _, group := range byCause(held) {
		lines = append(lines, firstFew(group, func(h plan.Held) line {
			return heading("!", h.UserName, string(h.Action)+" held", h.File, inactiveBefore(h.Change))
		})...)
		lines = append(lines, line{depth: 2, text: "held: " + group[0].Why}, line{
			depth: 2, text: "to go on: " + group[0].Hint,
		}, line{})
	}
	return lines
}

func heldItems(held []plan.Held) []string {
	var items []string
	for _, group := range byCause(held) {
		names := make([]string, len(group))
		for i, h := range group {
			names[i] = fmt.Sprintf("%s of %s", h.Action, safe.Code(h.UserName))
		}
		items = append(items, english.List(names, maxNamed)+": "+safe.Code(group[0].Why)+"<br>to go on: "+
			safe.Code(group[0].Hint))
	}
	return items
}

// noticeLines lists, under a title, what a reviewer must see although it writes nothing.
func noticeLines(title string, notices diag.List) []line {
	if len(notices) == 0 {
		return nil
	}
	lines := []line{{text: title + ":", heading: true}}
	for _, notice := range notices {
		lines = append(lines, line{mark: "!", text: notice.Message + parenthesis("  ", []string{notice.File})})
		if notice.Hint != "" {
			lines = append(lines, line{depth: 2, text: "to avoid it: " + notice.Hint})
		}
	}
	return append(lines, line{})
}

func takeOverLines(userNames []string) []line {
	if len(userNames) == 0 {
		return nil
	}
	return []line{
		{mark: "=", text: takeOverText(userNames, func(s string) string { return s })},
		{depth: 2, text: takeOverHint}, {},
	}
}

func takeOverText(userNames []string, quote func(string) string) string {
	each := ": "
	if len(userNames) > 1 {
		each = ": each "
	}
	return quote(english.List(userNames, 5)) + each + "takes over an existing account"
}

// unsettledCounts ends a verdict with what was not seen or not decided.
func unsettledCounts(p plan.Plan) string {
	text := heldCount(len(p.Held)) + unknownCount(p.Unknown)
	if slices.ContainsFunc(p.Unseen, func(unseen diag.Problem) bool { return unseen.Code != "staff" }) {
		text += " Part of the directory cannot be seen."
	}
	return text
}

func heldCount(n int) string {
	if n == 0 {
		return ""
	}
	return " " + english.Number(n) + " held."
}
