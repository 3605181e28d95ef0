package reconcile

import (
	"path/filepath"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// compareWithEarlierFiles adds what a reviewer should know and no write shows: new end dates, and the sensitive extras
// that people take along to another profile.
func (d *Directory) compareWithEarlierFiles(p *plan.Plan, accounts observed.Snapshot) {
	if p.Summary.Update == 0 && !slices.ContainsFunc(d.Config.Users, policy.HasExpiry) {
		return
	}
	before := d.earlierConfig()
	if before == nil {
		return
	}
	p.EndDates = policy.EarlierExpiries(before, d.Config, d.today())

	earlier, current := access.ByAddress(before), access.ByAddress(d.Config)
	company := access.Learn(accounts)
	for i, change := range p.Changes {
		key := address.Key(change.UserName)
		was, wasDeclared := earlier[key]
		if change.Action == plan.Update && wasDeclared {
			p.Changes[i].KeptExtras = policy.KeptExtras(was, current[key], company, d.today())
		}
	}
}

// earlierConfig returns what the files declared before the recent changes, for at least the people whom those may
// concern. It is nil if there are no such changes, or the files cannot be loaded.
func (d *Directory) earlierConfig() *desired.Config {
	keep := func(string) bool { return false }
	if d.past.ChangedAProfile() {
		keep = d.touchedFiles()
	}
	files := d.past.BeforeRecent(keep)
	if files == nil {
		return nil
	}
	config, _ := d.loadValidFiles(files, filepath.ToSlash(d.path))
	return config
}
