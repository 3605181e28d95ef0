package reconcile

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

var globEscaper = strings.NewReplacer("*", `\*`, "?", `\?`)

// advise says how to keep what a finding reports, and how to undo it.
func (d *Directory) advise(f *Finding) {
	dir := ""
	if filepath.Clean(d.path) != "users" {
		dir = " --dir " + safe.Argument(d.path)
	}
	f.Keep = "scim-sync import --force " + safe.Argument(f.UserName) + dir
	f.Revert = "scim-sync apply --target " + safe.Argument(globEscaper.Replace(f.UserName)) + dir
	switch {
	case f.Status == Renamed:
		f.Keep, f.Revert = "", "give it its old name in the dashboard"
	case f.Status == Missing:
		f.Keep = "remove the user from the files"
	case f.Status == Undeclared:
		f.Revert = `declare the address with "state: absent", then apply`
	case strings.HasPrefix(f.Reason, "expired"), len(f.Diff) > 0 && !slices.ContainsFunc(f.Diff, func(d plan.Difference) bool { return d.Expired == "" }):
		f.Keep = "move the date in the file"
	}
}
