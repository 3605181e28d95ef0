// Package reconcile runs the whole job, with every safety check: Open a directory, Connect to Braze, then Plan, Drift
// or Apply.
//
// Start at Open in directory.go, which reads the files and their git history and decides whom the run is about.
// plan.go then reads those people's accounts and builds the plan, and apply.go writes it.
package reconcile

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Options say whom a run is about. The zero value is everyone, today.
type Options struct {
	// Since keeps the users whose declaration changed after a git ref.
	Since string
	// Everyone reads every user all the same, and keeps the checks that Since makes against its ref.
	Everyone bool
	// Targets keeps the addresses that match one of these patterns.
	Targets []string
	// NoHistory leaves git unread, so that only "state: absent" deletes.
	NoHistory bool
	// ReadAhead has no effect.
	//
	// Deprecated: Open always reads the history before it returns.
	ReadAhead bool
	// Roster holds more addresses to look up. Drift reports those that no file declares.
	Roster []string
	// StaffFile is the path of HR's list. Drift reports the declared people whom it does not show as current.
	StaffFile string
	// MaxDeletes, if set, replaces that of the settings.
	MaxDeletes *int
	// AsOf previews the expiries of another day. Such a plan cannot be applied.
	AsOf perm.Date
	// Now defaults to the present.
	Now time.Time
}

// Directory is a checked directory of files, with its history.
type Directory struct {
	// Config is what the files declare.
	Config *desired.Config
	// Warnings are about the files and their history. Every plan repeats them.
	Warnings diag.List
	// Unseen are the parts of the directory that are not on disk. While there are any, no plan is clean.
	Unseen diag.List

	path    string
	options Options
	past    *history.Past
	shallow bool
	leavers []plan.Leaver
	// userNames are the addresses in scope.
	userNames []string
	// onlyExpiry holds, by address key, those whom nothing but a lapsed date brings into scope.
	onlyExpiry map[string]bool
	// lastDays holds, by address key, when each user's access as a whole expires.
	lastDays   map[string]perm.Date
	loosenings diag.List
	staff      *staffCheck
}

// Open reads and checks the files and their git history. It sends no request.
func Open(ctx context.Context, path string, options Options) (*Directory, error) {
	if err := cmp.Or(options.check(), source.CheckDir(path)); err != nil {
		return nil, err
	}
	d := &Directory{path: path, options: options, past: &history.Past{}, onlyExpiry: map[string]bool{}}
	disk := source.OpenDisk(path)

	// git runs while the files are parsed. Nothing else touches d until it is done.
	gitDone := make(chan error, 1)
	go func() { gitDone <- d.readHistory(ctx, disk) }()
	config, loadErr := desired.Load(disk, filepath.ToSlash(path))
	gitErr := <-gitDone
	if err := cmp.Or(loadErr, gitErr); err != nil {
		return nil, err
	}

	d.Config = config
	d.Warnings = slices.Concat(config.Warnings, d.Warnings)
	for i := range config.Warnings {
		d.Warnings[i].Code = cmp.Or(d.Warnings[i].Code, "files") // tells them from those that only a run gives
	}
	d.lastDays = lastDaysOf(config)
	if err := d.compareWithHistory(); err != nil {
		return nil, err
	}
	if options.MaxDeletes != nil {
		config.Settings.MaxDeletes = *options.MaxDeletes
	}
	staff, err := d.checkStaff()
	if err != nil {
		return nil, err
	}
	d.staff = staff
	return d, nil
}

func dayOf(now time.Time) perm.Date {
	if now.IsZero() {
		now = time.Now()
	}
	return perm.DateOf(now)
}

func (d *Directory) today() perm.Date { return cmp.Or(d.options.AsOf, dayOf(d.options.Now)) }
