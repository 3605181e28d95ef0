// Package reconcile runs the whole job, with every safety check: Open a
// directory, Connect to Braze, then Plan, Drift or Apply.
package reconcile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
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

	path      string
	options   Options
	past      *history.Past
	leavers   []plan.Leaver
	userNames []string
	shallow   bool
	// onlyExpiry holds, by address key, those whom nothing but a lapsed date brings into scope.
	onlyExpiry map[string]bool
	loosenings diag.List
	staff      *staffCheck
}

// Open reads and checks the files and their git history. It sends no request.
func Open(ctx context.Context, path string, options Options) (*Directory, error) {
	if err := cmp.Or(options.check(), source.CheckDir(path)); err != nil {
		return nil, err
	}
	d := &Directory{path: path, options: options, past: &history.Past{}, onlyExpiry: map[string]bool{}}
	// git runs while the files are parsed.
	fromGit := make(chan error, 1)
	go func() { fromGit <- d.readHistory(ctx) }()
	config, err := desired.Load(os.DirFS(path), filepath.ToSlash(path))
	if err := cmp.Or(err, <-fromGit); err != nil {
		return nil, err
	}

	d.Config, d.Warnings = config, slices.Concat(config.Warnings, d.Warnings, d.past.Warnings(config))
	d.Unseen = slices.Concat(d.past.Unseen, source.MissingSubmodules(path)).Sorted()
	d.loosenings = d.findLoosenings()
	if d.past.HadSettings && config.Settings.File == "" {
		d.Warnings = append(d.Warnings, diag.Problem{
			Message: path + " had a settings file and now has none, so nobody is protected or ignored and no rule applies",
			Hint:    "put scim-sync.yaml back; an empty one says that this is meant",
		})
	}
	if options.MaxDeletes != nil {
		config.Settings.MaxDeletes = *options.MaxDeletes
	}
	d.leavers = d.past.Leavers(config)
	d.userNames, err = d.userNamesInScope()
	if err := cmp.Or(err, d.doubtLeavers()); err != nil {
		return nil, err
	}
	if d.staff, err = d.checkStaff(); err != nil {
		return nil, err
	}
	return d, nil
}

func (d *Directory) readHistory(ctx context.Context) error {
	if d.options.NoHistory {
		return nil
	}
	repo, err := history.Open(ctx, d.path)
	switch {
	case errors.Is(err, history.ErrNoRepository) && d.options.Since != "":
		return diag.Problem{Message: fmt.Sprintf("--since needs git, and %s is not in a repository", d.path), Hint: "leave --since out"}
	case errors.Is(err, history.ErrNoRepository):
		d.Warnings = diag.List{{
			Message: d.path + ` is not in a git repository, so removed files cannot be seen; to delete an account, declare it with "state: absent"`,
		}}
		return nil
	case err != nil:
		return err
	}
	d.shallow = repo.Shallow
	if d.past, err = repo.Read(ctx, d.options.Since); err != nil && d.shallow && ctx.Err() == nil {
		return errShallow // the likely cause
	}
	if err == nil && d.options.Everyone {
		return d.past.Widen(ctx)
	}
	return err
}

var errShallow = diag.Problem{
	Message: "this clone is shallow, so people whose files were removed cannot be seen",
	Hint:    `fetch all history ("fetch-depth: 0" in actions/checkout, or "git fetch --unshallow"), or use --no-history to go on without deleting leavers`,
}

func dayOf(now time.Time) perm.Date {
	if now.IsZero() {
		now = time.Now()
	}
	return perm.DateOf(now)
}

func (d *Directory) today() perm.Date { return cmp.Or(d.options.AsOf, dayOf(d.options.Now)) }
