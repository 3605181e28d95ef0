package migrate

import (
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// maxDiffs is how many files' edits are shown without being asked for.
const maxDiffs = 5

// Text writes a summary by string, then the edits, then what is left.
func Text(t report.Terminal, done Report, allDiffs bool) string {
	var out strings.Builder
	if len(done.Strings) > 0 {
		rows := [][]string{{"legacy string", "scope", "lists", "becomes, by Braze's newer migration table"}}
		for _, s := range done.Strings {
			becomes := english.List(s.Granular, 3)
			rows = append(rows, []string{s.String, string(s.Scope), english.Number(s.Lists), becomes})
		}
		out.WriteString(report.TextTable(rows) + "\n")
		stringless, inferred := meaning.SplitInferred(done.MayLose)
		if len(stringless) > 0 {
			out.WriteString("These dashboard permissions have no string, and may be lost at a user's next write: " +
				strings.Join(stringless, ", ") + ".\n")
		}
		for _, entry := range inferred {
			out.WriteString(entry.DashboardName + " may be lost at a user's next write. Its string is probably " +
				entry.String + ", but Braze publishes that only at another scope, so add it yourself to try it.\n")
		}
		out.WriteString(`Where Braze already returns granular strings, they are the truth: ` +
			`use "scim-sync import --force" for those users.` + "\n\n")
	}
	if allDiffs || !done.Written && len(done.Files) <= maxDiffs {
		for _, file := range done.Files {
			out.WriteString(safe.Block(file.Diff) + "\n")
		}
	} else if !done.Written {
		out.WriteString("--diff shows each edit.\n\n")
	}
	if len(done.Left) > 0 {
		out.WriteString("To change by hand, in these places only:\n\n" + leftText(t, done.Left) + "\n")
	}
	files := english.Count(len(done.Files), "file")
	switch {
	case len(done.Files) > 0 && done.Written:
		out.WriteString("Rewrote " + files + ". ")
	case len(done.Files) > 0:
		out.WriteString("--write would rewrite " + files + ". ")
	}
	switch {
	case len(done.Left) > 0:
		out.WriteString(english.Count(len(done.Left), "legacy string") + " to change by hand.\n")
	case len(done.LeftAlone) > 0:
		out.WriteString(english.Count(len(done.LeftAlone), "file") + " to change by hand.\n")
	case len(done.Files) > 0 && !done.Written:
		out.WriteString("No legacy strings would remain.\n")
	default:
		out.WriteString("No legacy strings remain. In Braze, an account may show them until it is next changed.\n")
	}
	return out.String()
}

// leftText gives each place, since a search would also find the same string where it is not legacy.
func leftText(t report.Terminal, left diag.List) string {
	var out strings.Builder
	for _, group := range english.Group(left, func(p diag.Problem) string { return p.Message }) {
		first, others := group[0], group[1:]
		if len(others) > 0 {
			first.Message += ", here and in " + english.Count(len(others), "more place")
		}
		out.WriteString(t.Errors(diag.List{first}))
		if len(others) > maxPlaces {
			out.WriteString("  --format json lists every place\n")
			continue
		}
		for _, other := range others {
			out.WriteString("  also: " + safe.Text(other.Pos.String()) + "\n")
		}
	}
	return out.String()
}

// maxPlaces is the most further places of one string that are listed.
const maxPlaces = 10
