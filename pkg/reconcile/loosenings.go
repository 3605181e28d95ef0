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

// findLoosenings sets today's files against those at the ref. They write nothing, so nothing else would show them.
func (d *Directory) findLoosenings() diag.List {
	touched := map[string]bool{}
	for _, user := range d.Config.Users {
		touched[user.Pos.File] = touched[user.Pos.File] || d.past.Touches(user, d.Config.Settings)
	}
	files := d.past.AtRef(func(file string) bool { return touched[file] })
	if files == nil {
		return nil
	}
	dir := filepath.ToSlash(d.path)
	var found diag.List
	// What did not load then is left out, so that it hides no loosening elsewhere.
	before, err := desired.Load(files, dir)
	for err != nil {
		count := len(files)
		for _, problem := range diag.Of(err) {
			maps.DeleteFunc(files, func(name string, _ *fstest.MapFile) bool { return path.Join(dir, name) == problem.File })
			found = append(found, diag.Problem{
				Pos: diag.Pos{File: problem.File}, Code: "unknown", Message: "this file was not valid at " + d.options.Since + ", so what it loosens cannot be told",
			})
		}
		if len(files) == count {
			return found.Sorted()
		}
		before, err = desired.Load(files, dir)
	}
	found = found.Sorted()
	settings := diag.Pos{File: path.Join(dir, cmp.Or(d.Config.Settings.File, source.SettingsName))}
	for _, how := range policy.LoosenedSettings(before.Settings, d.Config.Settings) {
		found = append(found, diag.Problem{Pos: settings, Code: "settings", Message: how})
	}
	return append(found, policy.LoosenedExpiries(before, d.Config)...)
}
