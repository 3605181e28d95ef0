// Package observed reads the live accounts behind a list of addresses.
package observed

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// Lookup is what became of one address. The account is known not to exist
// only when both User and Err are nil.
type Lookup struct {
	UserName string
	User     *perm.User
	Err      error
}

// Snapshot holds one Lookup per address, in the order asked.
type Snapshot []Lookup

// Finder is the part of scim.Client that Fetch uses.
type Finder interface {
	Find(ctx context.Context, userName string) (*perm.User, error)
	Require(n int, purpose string) error
}

// Options tune a fetch.
type Options struct {
	// Concurrency is the number of look-ups in flight; less than one means one.
	Concurrency int
	// Progress, if set, is called after each look-up, one call at a time.
	Progress func()
}

// Fetch looks each address up once. A failure for one address is in its Lookup;
// the error is for what ends the run, and then there is no snapshot.
func Fetch(ctx context.Context, finder Finder, userNames []string, options Options) (Snapshot, error) {
	var snapshot Snapshot
	for _, userName := range address.Unique(userNames) {
		snapshot = append(snapshot, Lookup{UserName: userName})
	}

	var progress sync.Mutex
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(max(1, options.Concurrency))
	look := func(lookup *Lookup) error {
		if groupCtx.Err() != nil {
			return context.Cause(groupCtx)
		}
		lookup.User, lookup.Err = finder.Find(groupCtx, lookup.UserName)
		if errors.Is(lookup.Err, scim.ErrHalted) {
			return lookup.Err
		}
		if options.Progress != nil {
			progress.Lock()
			defer progress.Unlock()
			options.Progress()
		}
		return nil
	}

	var err error
	for i := 0; i < len(snapshot) && err == nil && groupCtx.Err() == nil; i++ {
		if err = finder.Require(len(snapshot)-i, "the remaining reads"); err != nil {
			break
		}
		if i == 0 {
			// The first goes alone: a bad token or a short quota then costs one request.
			err = look(&snapshot[i])
		} else {
			group.Go(func() error { return look(&snapshot[i]) })
		}
	}
	if err := cmp.Or(err, group.Wait(), ctx.Err()); err != nil {
		return nil, err
	}
	return snapshot, nil
}
