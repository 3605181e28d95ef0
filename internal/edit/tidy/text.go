package tidy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// These keep a proposal to one screen. The JSON has everyone.
const (
	maxProfilesShown = 25
	maxFurthestShown = 8
)

// Text writes the profiles, the people furthest from theirs, and the sizes.
func Text(_ report.Terminal, t Report) string {
	var out strings.Builder
	if len(t.Profiles) > 0 {
		rows := [][]string{{"profile", "members", "items", "workspaces"}}
		for _, p := range t.Profiles[:min(len(t.Profiles), maxProfilesShown)] {
			mark := "  "
			if p.New {
				mark = "+ "
			}
			rows = append(rows, []string{
				mark + p.Name, english.Number(len(p.Members)), english.Number(p.Items), english.List(p.Workspaces, 2),
			})
		}
		out.WriteString(report.TextTable(rows))
		if more := len(t.Profiles) - maxProfilesShown; more > 0 {
			out.WriteString("  and " + english.Number(more) + " more\n")
		}
		out.WriteString("\n")
	}
	apart := slices.DeleteFunc(slices.Clone(t.Users), func(u User) bool { return u.distance() == 0 })
	if len(apart) > 0 {
		rows := [][]string{{"furthest from their profile", "profile", "extras", "exceptions", "sensitive extras"}}
		for _, u := range apart[:min(len(apart), maxFurthestShown)] {
			rows = append(rows, []string{
				"  " + u.UserName,
				cmp.Or(strings.Join(u.Profiles, ", "), "(none)"),
				english.Number(len(u.Extras)),
				english.Number(len(u.Exceptions)),
				english.List(briefly(u.sensitive), 1),
			})
		}
		out.WriteString(report.TextTable(rows) + "\n")
	}
	lines := []string{fmt.Sprintf(
		"Size: %s items before, %s after. %s of %s are exactly their profiles; --format json lists everyone.",
		english.Number(t.SizeBefore), english.Number(t.SizeAfter),
		english.Number(len(t.Users)-len(apart)), english.Count(len(t.Users), "user"))}
	files := english.Count(t.Files, "file")
	switch {
	case t.Files == 0:
		lines = append(lines, "Nothing to change.")
	case t.Written:
		lines = append(lines, "Wrote "+files+". Nobody's access changes.")
	default:
		lines = append(lines, "--write would change "+files+", and nobody's access.")
	}
	return out.String() + safe.Lines(lines)
}

// briefly words items for a narrow column, such as "view_pii in Production".
func briefly(items []access.Item) []string {
	worded := make([]string, len(items))
	for i, item := range items {
		switch item.Kind {
		case entity.Workspace:
			worded[i] = item.Permission + " in " + item.Path()
		case entity.Set:
			worded[i] = item.Definition().String() + " in " + item.Path()
		default:
			worded[i] = item.String()
		}
	}
	return worded
}
