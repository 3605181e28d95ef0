package reconcile

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

const defaultConcurrency = 16

// Braze is one run's connection to a company, real or imitated.
type Braze struct {
	// Concurrency is the number of requests in flight. The default is 16.
	Concurrency int
	// Progress, if set, is called as each stage begins. The run then calls step after each step, and done at the end.
	Progress func(stage string, steps int) (step, done func())

	client      *scim.Client
	endpoint    plan.Endpoint
	stopSandbox func()
}

// Connect checks the configuration. It sends nothing.
func Connect(config scim.Config) (*Braze, error) {
	client, err := scim.New(config)
	if err != nil {
		return nil, err
	}
	origin := sha256.Sum256([]byte(strings.TrimSpace(config.Origin)))
	endpoint := plan.Endpoint{URL: client.Endpoint(), OriginDigest: fmt.Sprintf("%x", origin[:8])}
	return &Braze{client: client, endpoint: endpoint}, nil
}

// ConnectSandbox serves an imitation of Braze on loopback, kept in a file that starts
// as a sample company. The URL, origin and token of config are not used.
func ConnectSandbox(file string, config scim.Config) (*Braze, error) {
	path, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	config, stop, err := sandbox.Serve(file, config)
	if err != nil {
		return nil, err
	}
	client, err := scim.New(config)
	if err != nil {
		stop()
		return nil, err
	}
	endpoint := plan.Endpoint{URL: "sandbox:" + filepath.ToSlash(path)}
	return &Braze{client: client, endpoint: endpoint, stopSandbox: stop}, nil
}

// Close ends the run.
func (b *Braze) Close() {
	b.client.Close()
	if b.isSandbox() {
		b.stopSandbox()
	}
}

// Endpoint identifies the company.
func (b *Braze) Endpoint() plan.Endpoint { return b.endpoint }

// Usage returns what the run has spent of the daily quota.
func (b *Braze) Usage() scim.Usage { return b.client.Usage() }

// Look reads the accounts behind some addresses, in the order given. Where one
// comes in several spellings, each is tried until an account is found.
func (b *Braze) Look(ctx context.Context, userNames []string) (observed.Snapshot, error) {
	snapshot, err := b.fetch(ctx, userNames)
	if err != nil {
		return nil, err
	}
	return snapshot, b.tryOtherSpellings(ctx, snapshot, userNames)
}

func (b *Braze) fetch(ctx context.Context, userNames []string) (observed.Snapshot, error) {
	step, done := b.progress("Reading", len(userNames))
	defer done()
	return observed.Fetch(ctx, b.client, userNames, observed.Options{Concurrency: b.concurrency(), Progress: step})
}

func foundNobody(lookup observed.Lookup) bool { return lookup.User == nil && lookup.Err == nil }

// tryOtherSpellings repeats the look-ups that found nobody, since Braze's search may mind the capitals.
// Each round tries one more spelling of each address, and puts what it finds in the snapshot.
func (b *Braze) tryOtherSpellings(ctx context.Context, snapshot observed.Snapshot, spellings []string) error {
	untried := map[string][]string{}
	for _, spelling := range spellings {
		// The client tries lower case by itself.
		if key := address.Key(spelling); spelling != key && !slices.Contains(untried[key], spelling) {
			untried[key] = append(untried[key], spelling)
		}
	}
	for {
		var round []string
		var positions []int // in the snapshot, of each address in round
		for i, lookup := range snapshot {
			key := address.Key(lookup.UserName)
			left := slices.DeleteFunc(untried[key], func(spelling string) bool { return spelling == lookup.UserName })
			if !foundNobody(lookup) || len(left) == 0 {
				delete(untried, key)
				continue
			}
			round = append(round, left[0])
			positions = append(positions, i)
			untried[key] = left[1:]
		}
		if len(round) == 0 {
			return nil
		}
		found, err := b.fetch(ctx, round)
		if err != nil {
			return err
		}
		for i, position := range positions {
			snapshot[position].User = found[i].User
			snapshot[position].Err = found[i].Err
		}
	}
}

func (b *Braze) isSandbox() bool  { return b.stopSandbox != nil }
func (b *Braze) concurrency() int { return cmp.Or(b.Concurrency, defaultConcurrency) }

func (b *Braze) progress(stage string, steps int) (step, done func()) {
	if b.Progress == nil {
		return func() {}, func() {}
	}
	return b.Progress(stage, steps)
}
