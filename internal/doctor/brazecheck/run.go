// Package brazecheck finds out, by reading a few accounts, whether a Braze company behaves as scim-sync assumes.
//
// Start at Run. sample.go chooses the accounts, accounts.go judges them, and search.go tries the search.
package brazecheck

import (
	"context"
	"fmt"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// MaxRequests is the most that Run sends, retries included.
const MaxRequests = 30

// worstCase is what one look-up can cost: four attempts, each in two spellings.
const worstCase = 8

// Connection is the check of the URL, the token and the origin. The others need it to pass.
const Connection doctor.Name = "braze.connection"

const (
	quota    doctor.Name = "braze.quota"
	accounts doctor.Name = "braze.accounts"
	writes   doctor.Name = "braze.writes"
)

// nobody is searched for when any address will do. No account can have it.
const nobody = "nobody@scim-sync.invalid"

var errOutOfRequests = diag.Problem{
	Message: fmt.Sprintf("retries have used up doctor's %d requests", MaxRequests),
	Hint:    "run it again",
}

// reader is one run of the checks.
type reader struct {
	config scim.Config
	client *scim.Client
	// elsewhere counts the requests of other clients.
	elsewhere int
}

// Run checks the company that config names, and returns what it used of the quota. files is nil if they do not load.
func Run(ctx context.Context, config scim.Config, files *desired.Config, today perm.Date) ([]doctor.Check, scim.Usage) {
	client, err := scim.New(config)
	if err != nil {
		return []doctor.Check{Connection.FailFor(err)}, scim.Usage{}
	}
	defer client.Close()
	r := &reader{config: config, client: client}
	return r.checks(ctx, files, today), r.usage()
}

func (r *reader) checks(ctx context.Context, files *desired.Config, today perm.Date) []doctor.Check {
	if _, err := r.client.Find(ctx, nobody); err != nil {
		return []doctor.Check{Connection.FailFor(err)}
	}
	checks := []doctor.Check{Connection.OK("the URL, the token and the origin work")}
	// These come before the accounts, which take whatever requests are left.
	ofWrongOrigin := r.checkWrongOrigin(ctx)
	ofListing := r.checkListing(ctx)
	if files == nil {
		checks = append(checks, accounts.Skip("the quota, and how accounts read", "the files have to load first"))
	} else {
		checks = append(checks, checkQuota(len(files.Managed()), r.client.DailyQuota(), r.client.Usage().Left))
		checks = append(checks, r.checkAccounts(ctx, files, today)...)
	}
	return append(checks, ofListing, ofWrongOrigin, writes.Skip("whether writes do what scim-sync expects",
		"scim-sync doctor --probe ADDRESS --workspace NAME tries them on a throw-away account"))
}

func (r *reader) usage() scim.Usage {
	usage := r.client.Usage()
	usage.Used += r.elsewhere
	return usage
}

// afford returns an error unless some look-ups fit within MaxRequests, even if the last goes as badly as it can.
func (r *reader) afford(lookups int) error {
	if r.usage().Used+lookups-1+worstCase > MaxRequests {
		return errOutOfRequests
	}
	return nil
}

// checkQuota compares the quota with a run that reads everyone. daily is zero, and left nil, if Braze does not say.
func checkQuota(users, daily int, left *int) doctor.Check {
	// Past leavers and other spellings cost requests too.
	cost := "reading everyone takes at least " + english.Count(users, "request")
	const shared = "ask Braze for a higher quota; meanwhile, --since and --target read fewer people"
	switch {
	case daily == 0:
		return quota.Skip(cost+", and Braze's replies do not give the daily quota",
			"its documentation says 5,000 on some pages and 20,000 on others")
	case users > daily:
		return quota.Fail(fmt.Sprintf("%s, and the daily quota is %s", cost, english.Number(daily)), shared)
	case 2*users > daily:
		return quota.Warn(fmt.Sprintf("%s of the daily %s, so the nightly drift leaves too few to do it again",
			cost, english.Number(daily)), shared)
	case left != nil && users > *left:
		return quota.Warn(fmt.Sprintf("%s, and only %s of the daily %s are left today",
			cost, english.Number(*left), english.Number(daily)), "the whole company shares it; see what else uses SCIM")
	}
	return quota.OK(fmt.Sprintf("%s of the daily %s", cost, english.Number(daily)))
}
