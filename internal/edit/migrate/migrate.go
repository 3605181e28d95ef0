// Package migrate rewrites legacy permission strings as granular ones. Start at Run.
package migrate

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/scim-sync/scim-sync/internal/access"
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
	// MayLose names the dashboard permissions that they may give, and that have no published string.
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
	m := &migration{Report: Report{Written: write, Files: []FileDiff{}}, dir: dir, edits: edit.Edits{}}
	m.editFiles()
	after, err := m.takeBackHarmfulEdits()
	if err != nil {
		return Report{}, err
	}
	for _, name := range slices.Sorted(maps.Keys(m.edits)) {
		shown := dir.Shown(name)
		diff := udiff.Unified(shown, shown, diffText(dir.Content(name, nil)), diffText(m.edits[name]))
		m.Files = append(m.Files, FileDiff{File: shown, Diff: diff})
	}
	m.summarise()
	// Lines are given as they are in the files when the command ends.
	if !write {
		m.Left = m.leftovers(dir.Config)
		return m.Report, nil
	}
	m.Left = m.leftovers(after)
	return m.Report, dir.Write(m.edits)
}

type migration struct {
	Report
	dir   *edit.Dir
	edits edit.Edits
}

func (m *migration) editFiles() {
	users, profiles := access.ByAddress(m.dir.Config), edit.ProfilesByName(m.dir.Config)
	for _, name := range m.dir.Names() {
		if source.Classify(name) == source.SettingsFile {
			continue
		}
		err := m.dir.Edit(m.edits, name, func(file *yamledit.File) error {
			for key, declaration := range edit.Declarations(file) {
				migrateExceptions(declaration, users[key], profiles)
			}
			return replaceLegacy(file)
		})
		if err != nil {
			m.leaveAlone(name, diag.Of(err)[0].Message)
		}
	}
}

// takeBackHarmfulEdits returns the directory as it is with the edits that remain.
// Taking one file's edit back can change what another's means, so it checks until nothing is blamed.
func (m *migration) takeBackHarmfulEdits() (*desired.Config, error) {
	for {
		after, harm := harmDone(m.dir, m.dir.Config, m.edits)
		if len(harm) == 0 {
			return after, nil
		}
		count := len(m.edits)
		for _, file := range slices.Sorted(maps.Keys(harm)) {
			if m.isEdited(file) {
				m.leaveAlone(m.dir.Name(file), harm[file])
			}
		}
		if len(m.edits) == count {
			causes := slices.Sorted(maps.Values(harm))
			return nil, fmt.Errorf("nothing was migrated: %s", causes[0])
		}
	}
}

func (m *migration) leaveAlone(name, cause string) {
	delete(m.edits, name)
	m.LeftAlone = append(m.LeftAlone, diag.Problem{
		Pos: diag.Pos{File: m.dir.Shown(name)}, Message: "left alone: " + cause, Hint: "edit it by hand",
	})
}

func (m *migration) isEdited(shown string) bool { return m.edits[m.dir.Name(shown)] != nil }

// summarise fills in Strings and MayLose.
func (m *migration) summarise() {
	var uses []Replaced
	seen := map[diag.Pos]bool{} // a profile's list comes again with each member
	for _, grant := range allGrants(m.dir.Config) {
		if seen[grant.Pos] || !m.isEdited(grant.Pos.File) {
			continue
		}
		seen[grant.Pos] = true
		scope, list := grant.Scope(), grant.Strings()
		m.MayLose = append(m.MayLose, meaning.NotNamedIn(list, meaning.Unpublished(scope, list))...)
		legacyList := meaning.IsLegacyList(scope, list)
		for _, s := range list {
			expansion := meaning.ExpandString(perm.LaterTable, scope, s, legacyList)
			if !slices.Equal(expansion, []string{strings.ToLower(s)}) {
				uses = append(uses, Replaced{String: s, Scope: scope, Granular: expansion})
			}
		}
	}
	slices.Sort(m.MayLose)
	m.MayLose = slices.Compact(m.MayLose)
	m.Strings = []Replaced{}
	for _, group := range english.Group(uses, func(use Replaced) string { return string(use.Scope) + use.String }) {
		group[0].Lists = len(group)
		m.Strings = append(m.Strings, group[0])
	}
	slices.SortStableFunc(m.Strings, func(a, b Replaced) int { return b.Lists - a.Lists })
}

func allGrants(config *desired.Config) []desired.Grant {
	var grants []desired.Grant
	for _, profile := range config.Profiles {
		grants = append(grants, profile.Grants...)
	}
	for _, user := range config.Users {
		grants = append(grants, user.Grants...)
	}
	return grants
}

func diffText(data []byte) string {
	text, _, _ := fileio.Decode("", data) // it has been loaded already
	return strings.ReplaceAll(text, yamlfile.LineEnd(text), "\n")
}

// leftovers lists each legacy string that the edits do not replace, with what to write instead.
func (m *migration) leftovers(config *desired.Config) diag.List {
	var left diag.List
	for scope, permission := range config.LegacyStrings() {
		earlier, _ := perm.EarlierTable.Migration(scope, permission.String)
		row, _ := perm.LaterTable.Migration(scope, permission.String)
		p := diag.Problem{
			Pos:     permission.Pos,
			Message: fmt.Sprintf("%q has no complete granular equivalent at %s scope", permission.String, scope),
		}
		const inDashboard = "a permission set or role made in the dashboard"
		switch {
		case len(earlier.Unpublished) > 0:
			p.Hint = fmt.Sprintf("Braze publishes no string for %s; use %s, or extraPermissions if you know the string",
				english.List(row.Unpublished, 9), inDashboard)
			if len(row.Granular) > 0 {
				p.Hint = "write " + strings.Join(row.Granular, ", ") + " for most of it. " + p.Hint
			}
		case len(row.Granular) > 0 && m.isEdited(permission.Pos.File):
			continue
		case len(row.Granular) > 0:
			p.Message = fmt.Sprintf("%q is in a file that was left alone", permission.String)
			p.Hint = "write " + strings.Join(row.Granular, ", ")
		case permission.String == perm.Admin:
			p.Hint = "list the granular strings that are needed, or use " + inDashboard
		default:
			p.Hint = "remove it, or use " + inDashboard
		}
		left = append(left, p)
	}
	return append(diag.List{}, left.Sorted()...)
}
