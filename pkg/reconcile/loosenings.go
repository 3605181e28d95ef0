package reconcile

import (
	"cmp"
	"maps"
	"path"
	"path/filepath"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// findLoosenings lists the settings and expiries that allow more today than at the ref.
// Such an edit writes nothing to Braze, so no change in the plan would show it.
func (d *Directory) findLoosenings() diag.List {
	files := d.past.AtRef(d.touchedFiles())
	if files == nil {
		return nil
	}
	dir := filepath.ToSlash(d.path)
	before, found := d.loadValidFiles(files, dir)
	if before == nil {
		return found
	}
	settings := diag.Pos{File: path.Join(dir, cmp.Or(d.Config.Settings.File, source.SettingsName))}
	for _, how := range policy.LoosenedSettings(before.Settings, d.Config.Settings) {
		found = append(found, diag.Problem{Pos: settings, Code: "settings", Message: how})
	}
	return append(found, policy.LoosenedExpiries(before, d.Config)...)
}

// touchedFiles returns a test for the files that declare someone in scope.
func (d *Directory) touchedFiles() func(file string) bool {
	touched := map[string]bool{}
	for _, user := range d.Config.Users {
		touched[user.Pos.File] = touched[user.Pos.File] || d.past.Touches(user, d.Config.Settings)
	}
	return func(file string) bool { return touched[file] }
}

// loadValidFiles loads the files of the ref. It drops and reports those that were not valid, so that they hide no
// loosening elsewhere. The config is nil if dropping files does not help.
func (d *Directory) loadValidFiles(files fstest.MapFS, dir string) (*desired.Config, diag.List) {
	var dropped diag.List
	for {
		config, err := desired.Load(files, dir)
		if err == nil {
			return config, dropped.Sorted()
		}
		countBefore := len(files)
		for _, problem := range diag.Of(err) {
			maps.DeleteFunc(files, func(name string, _ *fstest.MapFile) bool {
				return path.Join(dir, name) == problem.File
			})
			dropped = append(dropped, diag.Problem{
				Pos:     diag.Pos{File: problem.File},
				Code:    "unknown",
				Message: "this file was not valid at " + d.options.Since + ", so what it loosens cannot be told",
			})
		}
		if len(files) == countBefore {
			return nil, dropped.Sorted()
		}
	}
}
