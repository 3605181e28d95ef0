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
	maxTwinsShown    = 12
	maxDroppedShown  = 5
)

// Text writes the profiles, the people furthest from theirs, the twins, the dropped exceptions and the sizes.
func Text(_ report.Terminal, t Report) string {
	var out strings.Builder
	if len(t.Profiles) > 0 {
		rows := [][]string{{"profile", "members", "permissions", "workspaces"}}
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
	out.WriteString(twinsText(t.Twins, t.Files > 0 && !t.Written) + droppedText(t.DroppedExceptions))
	lines := []string{fmt.Sprintf(
		"Permissions, roles, sets and profiles written in the files: %s before, %s after.",
		english.Number(t.SizeBefore), english.Number(t.SizeAfter),
	), fmt.Sprintf(
		"%s of %s have exactly their profiles; --format json lists everyone.",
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

// twinsText lists the twins. isPending is set if they are of a proposal not yet written.
func twinsText(twins []Twin, isPending bool) string {
	if len(twins) == 0 {
		return ""
	}
	lines := []string{"These profiles look like twins. Joining them changes access, so that is left to you:"}
	if isPending {
		lines = append(lines, "  (run tidy with --write first, since these commands may name its new profiles)")
	}
	for _, twin := range twins[:min(len(twins), maxTwinsShown)] {
		members := english.Count(twin.Members, "member")
		lines = append(lines, fmt.Sprintf("  %s (%s) to %s", twin.Profile, members, twin.Of))
		if len(twin.lost) > 0 {
			lines = append(lines, "    loses "+english.List(briefly(twin.lost), 2))
		}
		if len(twin.gained) > 0 {
			lines = append(lines, "    gains "+english.List(briefly(twin.gained), 2))
		}
		if len(twin.lost)+len(twin.gained) == 0 {
			lines = append(lines, "    both give the same")
		}
		lines = append(lines, conflictLines(twin)...)
		lines = append(lines, "    "+twin.Command)
	}
	if more := len(twins) - maxTwinsShown; more > 0 {
		lines = append(lines, "  and "+english.Number(more)+" more")
	}
	return safe.Lines(lines) + "\n"
}

// conflictLines gives the command that must come before a twin's own, if there is one.
func conflictLines(twin Twin) []string {
	if len(twin.Conflicts) == 0 {
		return nil
	}
	command := "scim-sync move"
	for _, userName := range twin.Conflicts {
		command += " " + safe.Argument(userName)
	}
	return []string{
		"    " + english.Count(len(twin.Conflicts), "member") +
			" would have a permission set and single permissions in one workspace, which Braze refuses,",
		"    so first give them " + twin.Of + " and nothing else:",
		"    " + command + " --profile " + safe.Argument(twin.Of),
	}
}

func droppedText(dropped []DroppedException) string {
	if len(dropped) == 0 {
		return ""
	}
	lines := []string{"These exceptions go, since their profile does not give what they leave out:"}
	for _, d := range dropped[:min(len(dropped), maxDroppedShown)] {
		lines = append(lines, fmt.Sprintf("  %s: %s without %s", d.UserName, d.Profile, d.Exception))
	}
	if more := len(dropped) - maxDroppedShown; more > 0 {
		lines = append(lines, "  and "+english.Number(more)+" more")
	}
	return safe.Lines(lines) + "\n"
}

// briefly words items for a narrow column, such as "view_pii in Production".
func briefly(items []access.Item) []string {
	worded := make([]string, len(items))
	for i, item := range items {
		switch {
		case item.Kind == entity.Workspace && item.Permission != "":
			worded[i] = item.Permission + " in " + item.Path()
		case item.Kind == entity.Set:
			worded[i] = item.Definition().String() + " in " + item.Path()
		default:
			worded[i] = item.String()
		}
	}
	return worded
}
