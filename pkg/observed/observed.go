// Package observed reads the live accounts behind a list of addresses.
package observed

import (
	"cmp"
	"context"
	"errors"
	"slices"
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
	// More, if set, is called once the last look-up has started. It returns further addresses, and may repeat earlier ones.
	More func() ([]string, error)
}

// Fetch looks each address up once. A failure for one address is in its Lookup;
// the error is for what ends the run, and then there is no snapshot.
func Fetch(ctx context.Context, finder Finder, userNames []string, options Options) (Snapshot, error) {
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

	var lookups []*Lookup
	asked := map[string]bool{}
	start := func(userNames []string) error {
		userNames = slices.DeleteFunc(address.Unique(userNames), func(userName string) bool { return asked[address.Key(userName)] })
		for i := 0; i < len(userNames) && groupCtx.Err() == nil; i++ {
			if err := finder.Require(len(userNames)-i, "the remaining reads"); err != nil {
				return err
			}
			lookup := &Lookup{UserName: userNames[i]}
			lookups, asked[address.Key(lookup.UserName)] = append(lookups, lookup), true
			if len(lookups) > 1 {
				group.Go(func() error { return look(lookup) })
			} else if err := look(lookup); err != nil { // the first goes alone: a bad token or a short quota then costs one request
				return err
			}
		}
		return nil
	}

	err := start(userNames)
	if err == nil && options.More != nil && groupCtx.Err() == nil {
		if userNames, err = options.More(); err == nil {
			err = start(userNames)
		}
	}
	if err := cmp.Or(err, group.Wait(), ctx.Err()); err != nil {
		return nil, err
	}
	var snapshot Snapshot
	for _, lookup := range lookups {
		snapshot = append(snapshot, *lookup)
	}
	return snapshot, nil
}
