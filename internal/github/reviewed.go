package github

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/signoff"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

const (
	// maxReviewedCommits bounds each search for plan comments. The newest commits are searched.
	maxReviewedCommits = 100
	// lookUpsOfAPush, a pause apart, cover the seconds that GitHub can take to link a commit to its pull request.
	lookUpsOfAPush  = 6
	pausesPerLookUp = 4
)

// HoldUnreviewed fetches the plan comments of the pull requests that this run applies,
// and has signoff hold what they do not cover. dir is the directory of users.
func (r *Run) HoldUnreviewed(ctx context.Context, p plan.Plan, dir string) plan.Plan {
	if !signoff.Needed(p) {
		return p
	}
	search := reviewSearch{api: r.api, files: signoff.OpenFiles(ctx, dir, p.Scope), pulls: map[int]*pullComments{}}
	search.add(ctx, r.appliedCommits(p.Scope, maxReviewedCommits))
	decide := func() (decided plan.Plan, isFinal bool) {
		decided = signoff.Hold(p, search.reviews(ctx), search.failures, report.NeedsReview)
		return decided, len(decided.Held) == len(p.Held) || len(search.failures) > 0
	}
	decided, isFinal := decide()
	if !isFinal { // a pull request that changes no user may have released it
		mainline := search.files.Mainline
		search.add(ctx, mainline[max(0, len(mainline)-maxReviewedCommits):])
		decided, isFinal = decide()
	}
	if pushed := r.pushedCommit(); !isFinal && pushed != "" {
		r.api.awaitPullOf(ctx, pushed)
		search.add(ctx, []string{pushed})
		decided, _ = decide()
	}
	r.reviewedIn = search.pullsThatShowed(decided)
	return decided
}

// awaitPullOf asks again for a while if GitHub knows no pull request of a commit. A direct push uses up the time.
func (a *API) awaitPullOf(ctx context.Context, commit string) {
	for range lookUpsOfAPush - 1 {
		if pulls, err := a.pullsOf(ctx, commit); err != nil || len(pulls) > 0 {
			return
		}
		delete(a.merged, commit)
		select {
		case <-ctx.Done():
		case <-time.After(pausesPerLookUp * cmp.Or(a.job.RetryWait, time.Second)):
		}
	}
}

// reviewSearch gathers our comments on the pull requests of some commits.
type reviewSearch struct {
	api      *API
	files    *signoff.Files
	pulls    map[int]*pullComments
	failures diag.List
}

type pullComments struct {
	mergedAt time.Time
	// commit is the last that it brought in.
	commit string
	// plan is the last plan comment, or nil.
	plan    *gh.IssueComment
	records []*gh.IssueComment
}

// add takes commits oldest first.
func (s *reviewSearch) add(ctx context.Context, commits []string) {
	pulls, failures := s.api.mergedPulls(ctx, commits)
	s.failures = append(s.failures, failures...)
	for _, pull := range pulls {
		if s.pulls[pull.GetNumber()] == nil {
			s.pulls[pull.GetNumber()] = s.read(ctx, pull)
		}
	}
	for _, commit := range commits {
		for _, pull := range s.api.merged[commit] {
			if found := s.pulls[pull.GetNumber()]; found != nil {
				found.commit = commit
			}
		}
	}
}

func (s *reviewSearch) read(ctx context.Context, pull *gh.PullRequest) *pullComments {
	found := &pullComments{mergedAt: pull.GetMergedAt().Time}
	err := s.api.call(ctx, fmt.Sprintf("read pull request %d", pull.GetNumber()), "pull-requests: read", func() error {
		comments, err := s.api.commentsOn(ctx, pull.GetNumber())
		found.plan, found.records = s.api.lastOfKind("plan", comments), s.api.ofKind("apply", comments)
		return err
	})
	s.failures = append(s.failures, diag.Of(err)...)
	return found
}

func (s *reviewSearch) reviews(ctx context.Context) []signoff.Review {
	var reviews []signoff.Review
	for _, pull := range s.pulls {
		if pull.plan == nil {
			continue
		}
		reviews = append(reviews, signoff.Review{
			Shown:    shownIn(pull.plan.GetBody()),
			ShownAt:  pull.plan.GetUpdatedAt().Time,
			MergedAt: pull.mergedAt,
			Spent:    s.madeAfter(pull.plan),
			Withdrawn: func(userName string, item signoff.Item) bool {
				return s.files.Withdrawn(ctx, pull.commit, userName, item)
			},
		})
	}
	return reviews
}

// madeAfter returns what the records on any of the pull requests say was made after a plan comment.
func (s *reviewSearch) madeAfter(shown *gh.IssueComment) (made []signoff.Digest) {
	for _, pull := range s.pulls {
		for _, record := range pull.records {
			byTime := record.GetUpdatedAt().Compare(shown.GetUpdatedAt().Time)
			if cmp.Or(byTime, cmp.Compare(record.GetID(), shown.GetID())) > 0 {
				made = append(made, madeIn(record.GetBody())...)
			}
		}
	}
	return made
}

// pullsThatShowed returns the pull requests whose reviews a plan may use up. Each must get the record.
func (s *reviewSearch) pullsThatShowed(p plan.Plan) (numbers []int) {
	needed := map[signoff.Digest]bool{}
	for _, change := range p.Changes {
		for _, item := range signoff.Items(change) {
			needed[signoff.DigestOf(item.Key)] = true
		}
	}
	for number, pull := range s.pulls {
		if slices.ContainsFunc(shownIn(pull.plan.GetBody()), func(digest signoff.Digest) bool {
			return needed[digest]
		}) {
			numbers = append(numbers, number)
		}
	}
	return numbers
}
