package reconcile

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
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
		f.Keep = "scim-sync remove " + safe.Argument(f.UserName) + dir
	case f.Status == Undeclared:
		f.Revert = `declare the address with "state: absent", then apply`
	case d.isOnlyAboutExpiry(*f):
		f.Keep = "move the date in the file"
	}
}

// isOnlyAboutExpiry reports whether the user has expired, or every difference is a grant that has.
func (d *Directory) isOnlyAboutExpiry(f Finding) bool {
	if d.lastDays[address.Key(f.UserName)].Lapsed(d.today()) {
		return true
	}
	hasOtherCause := func(difference plan.Difference) bool { return difference.Expired == "" }
	return len(f.Diff) > 0 && !slices.ContainsFunc(f.Diff, hasOtherCause)
}

// lastDaysOf leaves out those who are to be deleted, since no later date would keep their account.
func lastDaysOf(config *desired.Config) map[string]perm.Date {
	lastDays := map[string]perm.Date{}
	for _, user := range config.Users {
		if user.Expires != "" && !user.Absent {
			lastDays[address.Key(user.UserName)] = user.Expires
		}
	}
	return lastDays
}
