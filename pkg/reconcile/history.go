package reconcile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

var errShallow = diag.Problem{
	Message: "this clone is shallow, so people whose files were removed cannot be seen",
	Hint: `fetch all history ("fetch-depth: 0" in actions/checkout, or "git fetch --unshallow"), ` +
		"or use --no-history to go on without deleting leavers",
}

// readHistory fills in d.past. It needs nothing of the parsed files.
func (d *Directory) readHistory(ctx context.Context, disk *source.Disk) error {
	if d.options.NoHistory {
		return nil
	}
	repo, err := history.Open(ctx, d.path)
	switch {
	case errors.Is(err, history.ErrNoRepository) && d.options.Since != "":
		return diag.Problem{
			Message: fmt.Sprintf("--since needs git, and %s is not in a repository", d.path),
			Hint:    "leave --since out",
		}
	case errors.Is(err, history.ErrNoRepository):
		d.Warnings = diag.List{{
			Message: d.path + " is not in a git repository, so removed files cannot be seen; " +
				`to delete an account, declare it with "state: absent"`,
		}}
		return nil
	case err != nil:
		return err
	}
	d.shallow = repo.Shallow
	d.past, err = repo.Read(ctx, disk, d.options.Since)
	switch {
	case err != nil && d.shallow && ctx.Err() == nil:
		return errShallow // the likely cause
	case err != nil:
		return err
	case d.options.Everyone:
		return d.past.Widen(ctx)
	}
	return nil
}

// compareWithHistory works out all that depends on both the files and their history.
func (d *Directory) compareWithHistory() (err error) {
	d.Warnings = slices.Concat(d.Warnings, d.past.Warnings(d.Config))
	d.loosenings = d.findLoosenings()
	d.Unseen = slices.Concat(d.past.Unseen, source.MissingSubmodules(d.path)).Sorted()
	if d.past.HadSettings && d.Config.Settings.File == "" {
		d.Warnings = append(d.Warnings, diag.Problem{
			Message: d.path + " had a settings file and now has none, " +
				"so nobody is protected or ignored and no rule applies",
			Hint: "put scim-sync.yaml back; an empty one says that this is meant",
		})
	}
	d.leavers = d.past.Leavers(d.Config)
	d.userNames, err = d.userNamesInScope()
	return cmp.Or(err, d.doubtLeavers())
}
