// Package migrate rewrites legacy permission strings as granular ones. Start at Run.
package migrate

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Report is what a migration does and what it leaves.
type Report struct {
	Written bool `json:"written"`
	// Strings are those that are replaced, the commonest first.
	Strings []Replaced `json:"strings"`
	// MayLose names the dashboard permissions that they may give, and that have no string.
	MayLose []string   `json:"mayLose,omitempty"`
	Files   []FileDiff `json:"files"`
	// Left lists each legacy string that stays, with what to write instead.
	Left diag.List `json:"left"`
	// LeftAlone lists the files that could not be edited safely.
	LeftAlone diag.List `json:"leftAlone,omitempty"`
}

// Replaced is one string at one scope, and what Braze's later table gives for it.
type Replaced struct {
	String   string     `json:"string"`
	Scope    perm.Scope `json:"scope"`
	Lists    int        `json:"lists"`
	Granular []string   `json:"granular"`
}

// FileDiff is the edit to one file.
type FileDiff struct {
	File string `json:"file"`
	Diff string `json:"diff"`
}

// Run works out the edits, checks them, and makes them if write is set.
func Run(dir *edit.Dir, write bool) (Report, error) {
	before := dir.Config
	report := Report{Written: write, Files: []FileDiff{}}
	edits := edit.Edits{}
	leaveAlone := func(name, cause string) {
		delete(edits, name)
		report.LeftAlone = append(report.LeftAlone, diag.Problem{
			Pos: diag.Pos{File: dir.Shown(name)}, Message: "left alone: " + cause, Hint: "edit it by hand",
		})
	}
	users, profiles := edit.ByAddress(before), edit.ProfilesByName(before)
	for _, name := range dir.Names() {
		if source.Classify(name) == source.SettingsFile {
			continue
		}
		if err := dir.Edit(edits, name, func(file *yamledit.File) error {
			for key, d := range edit.Declarations(file) {
				migrateExceptions(d, users[key], profiles)
			}
			return replaceLegacy(file)
		}); err != nil {
			leaveAlone(name, diag.Of(err)[0].Message)
		}
	}

	// Taking one file's edit back can change what another's means, so check until nothing is blamed.
	var after *desired.Config
	for {
		var harm map[string]string
		after, harm = harmDone(dir, before, edits)
		if len(harm) == 0 {
			break
		}
		count := len(edits)
		for _, file := range slices.Sorted(maps.Keys(harm)) {
			if name := dir.Name(file); edits[name] != nil {
				leaveAlone(name, harm[file])
			}
		}
		if len(edits) == count {
			return Report{}, fmt.Errorf("nothing was migrated: %s", slices.Min(slices.Collect(maps.Values(harm))))
		}
	}

	for _, name := range slices.Sorted(maps.Keys(edits)) {
		shown := dir.Shown(name)
		report.Files = append(report.Files, FileDiff{shown, udiff.Unified(shown, shown, diffText(dir.Content(name, nil)), diffText(edits[name]))})
	}
	report.summarise(before, func(file string) bool { return edits[dir.Name(file)] != nil })
	// Lines are given as they are in the files when the command ends.
	onDisk := before
	if write {
		onDisk = after
	}
	report.Left = leftovers(onDisk, func(file string) bool { return edits[dir.Name(file)] != nil })
	if !write {
		return report, nil
	}
	return report, dir.Write(edits)
}

func (m *Report) summarise(config *desired.Config, isEdited func(file string) bool) {
	var uses []Replaced
	seen := map[diag.Pos]bool{}
	for _, user := range append([]desired.User{{Grants: profileGrants(config)}}, config.Users...) {
		for _, grant := range user.Grants {
			if seen[grant.Pos] || !isEdited(grant.Pos.File) {
				continue
			}
			seen[grant.Pos] = true
			scope, list := grant.Scope(), grant.Strings()
			m.MayLose = append(m.MayLose, meaning.Unpublished(scope, list)...)
			for _, s := range list {
				if granular := meaning.ExpandString(perm.LaterTable, scope, s, meaning.IsLegacyList(scope, list)); !slices.Equal(granular, []string{strings.ToLower(s)}) {
					uses = append(uses, Replaced{String: s, Scope: scope, Granular: granular})
				}
			}
		}
	}
	m.Strings, m.MayLose = []Replaced{}, slices.Compact(slices.Sorted(slices.Values(m.MayLose)))
	for _, group := range english.Group(uses, func(use Replaced) string { return string(use.Scope) + use.String }) {
		group[0].Lists = len(group)
		m.Strings = append(m.Strings, group[0])
	}
	slices.SortStableFunc(m.Strings, func(a, b Replaced) int { return b.Lists - a.Lists })
}

func profileGrants(config *desired.Config) []desired.Grant {
	var grants []desired.Grant
	for _, profile := range config.Profiles {
		grants = append(grants, profile.Grants...)
	}
	return grants
}

func diffText(data []byte) string {
	text, _, _ := fileio.Decode("", data) // it has been loaded already
	return strings.ReplaceAll(text, yamlfile.LineEnd(text), "\n")
}

func leftovers(config *desired.Config, isEdited func(file string) bool) diag.List {
	var left diag.List
	for scope, permission := range config.LegacyStrings() {
		earlier, _ := perm.EarlierTable.Migration(scope, permission.String)
		row, _ := perm.LaterTable.Migration(scope, permission.String)
		p := diag.Problem{Pos: permission.Pos, Message: fmt.Sprintf("%q has no complete granular equivalent at %s scope", permission.String, scope)}
		const inDashboard = "a permission set or role made in the dashboard"
		switch {
		case len(earlier.Unpublished) > 0:
			p.Hint = fmt.Sprintf("Braze publishes no string for %s; use %s, or extraPermissions if you know the string", english.List(row.Unpublished, 9), inDashboard)
			if len(row.Granular) > 0 {
				p.Hint = "write " + strings.Join(row.Granular, ", ") + " for most of it. " + p.Hint
			}
		case len(row.Granular) > 0 && isEdited(permission.Pos.File):
			continue
		case len(row.Granular) > 0:
			p.Message, p.Hint = fmt.Sprintf("%q is in a file that was left alone", permission.String), "write "+strings.Join(row.Granular, ", ")
		case permission.String == perm.Admin:
			p.Hint = "list the granular strings that are needed, or use " + inDashboard
		default:
			p.Hint = "remove it, or use " + inDashboard
		}
		left = append(left, p)
	}
	return append(diag.List{}, left.Sorted()...)
}
