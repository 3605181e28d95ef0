package report

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// routineCodes mark the warnings about the files that come back on every run. A name that seems misspelt
// is not among them, since it may fail a write.
var routineCodes = []string{"files", "legacy", "exception", "expiring", "prerequisite"}

func isRoutine(warning diag.Problem) bool { return slices.Contains(routineCodes, warning.Code) }

// Briefly leaves one warning of each routine kind, with no hint, and counts the rest of that kind.
// Any other warning stays whole.
func Briefly(warnings diag.List) diag.List {
	var brief diag.List
	for _, group := range english.Group(warnings, kindOf) {
		first := group[0]
		if isRoutine(first) {
			more := ""
			if len(group) > 1 {
				more = english.Number(len(group)-1) + " more like it"
			}
			first.Message += parenthesis(" ", []string{more, whereToSee(first)})
			first.Hint = ""
		}
		brief = append(brief, first)
	}
	return brief
}

func whereToSee(warning diag.Problem) string {
	if warning.Code == "prerequisite" { // validate misses those that take a look into a role or set
		return `see "scim-sync plan --format json"`
	}
	return `see "scim-sync validate"`
}

// kindOf returns what the warnings of one kind have in common.
func kindOf(warning diag.Problem) diag.Problem {
	switch {
	case !isRoutine(warning):
		return warning
	case warning.Code == "files": // several kinds, each with its own advice
		return diag.Problem{Code: warning.Code, Hint: warning.Hint}
	}
	return diag.Problem{Code: warning.Code}
}
