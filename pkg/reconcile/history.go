package reconcile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"sync"

	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
)

// minFilesToReadAhead is where the requests last long enough to hide the history. Below it, a failure of git costs no quota.
const minFilesToReadAhead = 100

var errShallow = diag.Problem{
	Message: "this clone is shallow, so people whose files were removed cannot be seen",
	Hint:    `fetch all history ("fetch-depth: 0" in actions/checkout, or "git fetch --unshallow"), or use --no-history to go on without deleting leavers`,
}

// readHistory returns the repository if it leaves the reading for later.
func (d *Directory) readHistory(ctx context.Context, disk *source.Disk) (unread *history.Repo, err error) {
	if d.options.NoHistory {
		return nil, nil
	}
	repo, err := history.Open(ctx, d.path)
	switch {
	case errors.Is(err, history.ErrNoRepository) && d.options.Since != "":
		return nil, diag.Problem{Message: fmt.Sprintf("--since needs git, and %s is not in a repository", d.path), Hint: "leave --since out"}
	case errors.Is(err, history.ErrNoRepository):
		d.Warnings = diag.List{{
			Message: d.path + ` is not in a git repository, so removed files cannot be seen; to delete an account, declare it with "state: absent"`,
		}}
		return nil, nil
	case err != nil:
		return nil, err
	}
	d.shallow = repo.Shallow
	if d.options.ReadAhead && d.options.Since == "" && len(d.options.Targets) == 0 && !d.shallow && hasManyFiles(disk) {
		return repo, nil
	}
	d.past, err = repo.Read(ctx, disk, d.options.Since)
	if err != nil && d.shallow && ctx.Err() == nil {
		return nil, errShallow // the likely cause
	}
	if err == nil && d.options.Everyone {
		err = d.past.Widen(ctx)
	}
	return nil, err
}

func hasManyFiles(disk *source.Disk) bool {
	count := 0
	_ = source.WalkYAML(disk, func(string) error { // the loader reports what cannot be listed
		if count++; count == minFilesToReadAhead {
			return fs.SkipAll
		}
		return nil
	})
	return count == minFilesToReadAhead
}

// takeInHistory works out all that depends on both the files and their history.
func (d *Directory) takeInHistory() (err error) {
	d.Warnings, d.loosenings = slices.Concat(d.Warnings, d.past.Warnings(d.Config)), d.findLoosenings()
	d.Unseen = slices.Concat(d.past.Unseen, source.MissingSubmodules(d.path)).Sorted()
	if d.past.HadSettings && d.Config.Settings.File == "" {
		d.Warnings = append(d.Warnings, diag.Problem{
			Message: d.path + " had a settings file and now has none, so nobody is protected or ignored and no rule applies",
			Hint:    "put scim-sync.yaml back; an empty one says that this is meant",
		})
	}
	d.leavers = d.past.Leavers(d.Config)
	d.userNames, err = d.userNamesInScope()
	return cmp.Or(err, d.doubtLeavers())
}

// readOn finishes the history in the background.
func (d *Directory) readOn(ctx context.Context, repo *history.Repo, disk *source.Disk) {
	done := make(chan struct{})
	var past *history.Past
	var failure error
	go func() {
		defer close(done)
		past, failure = repo.Read(ctx, disk, "")
	}()
	d.historyFailure = func() error {
		<-done
		return failure
	}
	d.awaitHistory = sync.OnceValue(func() error {
		if err := d.historyFailure(); err != nil {
			return err
		}
		d.past = past
		return d.takeInHistory()
	})
}

// lookAtEveryone starts on the declared users at once, and goes on to the leavers when history has named them.
func (d *Directory) lookAtEveryone(ctx context.Context, braze *Braze) (observed.Snapshot, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		if d.historyFailure() != nil {
			cancel() // no more quota is spent
		}
	}()
	snapshot, err := braze.fetch(ctx, d.userNames, func() ([]string, error) {
		err := d.awaitHistory()
		return d.userNames, err
	})
	if err := cmp.Or(d.awaitHistory(), err); err != nil {
		return nil, err
	}
	return d.lookAgain(ctx, braze, snapshot, d.userNames)
}
