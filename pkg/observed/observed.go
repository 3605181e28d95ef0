// Package observed reads the live accounts behind a list of addresses. Start at Fetch.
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
	// More, if set, is called once the last look-up has started.
	// It returns further addresses, and may repeat earlier ones.
	//
	// Deprecated: give Fetch all the addresses at once. More still works.
	More func() ([]string, error)
}

// Fetch looks each address up once. A failure for one address is in its Lookup;
// the error is for what ends the run, and then there is no snapshot.
func Fetch(ctx context.Context, finder Finder, userNames []string, options Options) (Snapshot, error) {
	group, groupCtx := errgroup.WithContext(ctx)
	f := &fetcher{finder: finder, progress: options.Progress, queue: make(chan *Lookup), asked: map[string]bool{}}
	// A fixed set of workers, since a new goroutine for each request would grow its stack anew.
	for range max(1, options.Concurrency) {
		group.Go(func() error {
			for lookup := range f.queue {
				if err := f.look(groupCtx, lookup); err != nil {
					return err
				}
			}
			return nil
		})
	}
	err := f.start(groupCtx, userNames)
	if err == nil && options.More != nil && groupCtx.Err() == nil {
		userNames, err = options.More()
		if err == nil {
			err = f.start(groupCtx, userNames)
		}
	}
	close(f.queue)
	if err := cmp.Or(err, group.Wait(), ctx.Err()); err != nil {
		return nil, err
	}
	var snapshot Snapshot
	for _, lookup := range f.lookups {
		snapshot = append(snapshot, *lookup)
	}
	return snapshot, nil
}

type fetcher struct {
	finder     Finder
	queue      chan *Lookup
	lookups    []*Lookup
	asked      map[string]bool
	inParallel bool
	mu         sync.Mutex
	progress   func()
}

// start returns once the last of the look-ups is under way.
func (f *fetcher) start(ctx context.Context, userNames []string) error {
	alreadyAsked := func(userName string) bool { return f.asked[address.Key(userName)] }
	userNames = slices.DeleteFunc(address.Unique(userNames), alreadyAsked)
	for i := 0; i < len(userNames) && ctx.Err() == nil; i++ {
		if err := f.finder.Require(len(userNames)-i, "the remaining reads"); err != nil {
			return err
		}
		lookup := &Lookup{UserName: userNames[i]}
		f.lookups = append(f.lookups, lookup)
		f.asked[address.Key(lookup.UserName)] = true
		if !f.inParallel {
			// The first goes alone: a bad token or a short quota then costs one request.
			// After a 403 so does the next, until it is clear whether everyone gets that.
			if err := f.look(ctx, lookup); err != nil {
				return err
			}
			f.inParallel = !errors.Is(lookup.Err, scim.ErrForbidden)
			continue
		}
		select {
		case f.queue <- lookup:
		case <-ctx.Done():
		}
	}
	return nil
}

func (f *fetcher) look(ctx context.Context, lookup *Lookup) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	lookup.User, lookup.Err = f.finder.Find(ctx, lookup.UserName)
	if errors.Is(lookup.Err, scim.ErrHalted) {
		return lookup.Err
	}
	if f.progress != nil {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.progress()
	}
	return nil
}
