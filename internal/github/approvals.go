package github

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/audit/accesslog"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// approvalSearch is the state of one call of Approvals.
type approvalSearch struct {
	api      *API
	branches []string
	byPull   map[int]accesslog.Approval
	// accessByLogin has the reviewers whose access was looked up.
	accessByLogin  map[string]accesslog.ApproverAccess
	failures       diag.List
	failuresInARow int
}

// Approvals says how each commit was reviewed on its way into one of the branches, or with none, the default branch.
// A commit whose look-up failed is left out or unknown, and it stops asking after several failures in a row.
func (a *API) Approvals(ctx context.Context, commits, branches []string) (map[string]accesslog.Approval, diag.List) {
	s := approvalSearch{
		api: a, branches: branches,
		byPull: map[int]accesslog.Approval{}, accessByLogin: map[string]accesslog.ApproverAccess{},
	}
	byCommit := map[string]accesslog.Approval{}
	for batch := range slices.Chunk(commits, commitsPerQuery) {
		var answers []commitAnswer
		answered := s.ask(func() (err error) {
			answers, err = a.pullsOfEach(ctx, batch)
			return err
		})
		if !answered {
			continue
		}
		for i, commit := range batch {
			if approval, ok := s.ofCommit(ctx, commit, answers[i]); ok {
				byCommit[commit] = approval
			}
		}
	}
	return byCommit, s.failures
}

// ask reports whether a look-up worked. During an outage it does not try.
func (s *approvalSearch) ask(lookUp func() error) bool {
	if s.failuresInARow == maxFailuresInARow {
		return false
	}
	if err := lookUp(); err != nil {
		s.failures = append(s.failures, diag.Of(err)...)
		s.failuresInARow++
		return false
	}
	s.failuresInARow = 0
	return true
}

func (s *approvalSearch) ofCommit(ctx context.Context, commit string, answer commitAnswer) (accesslog.Approval, bool) {
	fail := func(message, hint string) (accesslog.Approval, bool) {
		s.failures = append(s.failures, diag.Problem{Message: message, Hint: hint})
		return accesslog.Approval{}, false
	}
	switch {
	case answer.failure != "":
		return fail(fmt.Sprintf("cannot find the pull request of %.7s: %s", commit, answer.failure), "run again")
	case answer.commitPulls == nil:
		return fail(fmt.Sprintf("GitHub does not have commit %.7s", commit), "push it, or check GITHUB_REPOSITORY")
	case answer.AssociatedPullRequests == nil:
		return fail(fmt.Sprintf("GitHub's reply leaves out the pull requests of %.7s", commit), "run again")
	}
	// A fork's commits also have the pull requests of its parent.
	merged := slices.DeleteFunc(answer.AssociatedPullRequests.Nodes, func(pull pullRequest) bool {
		return pull.MergedAt.IsZero() || pull.Repository.NameWithOwner != answer.Repository.NameWithOwner
	})
	here := slices.DeleteFunc(slices.Clone(merged), func(pull pullRequest) bool { return !s.isForThisBranch(pull) })
	switch {
	case len(here) > 0:
		pull := introducing(here, commit)
		if _, judged := s.byPull[pull.Number]; !judged {
			s.byPull[pull.Number] = s.ofPull(ctx, pull)
		}
		return s.byPull[pull.Number], true
	case answer.AssociatedPullRequests.PageInfo.HasNextPage:
		return fail(fmt.Sprintf("commit %.7s is in too many pull requests", commit), "look it up on GitHub")
	case len(merged) > 0:
		return describe(introducing(merged, commit), accesslog.OtherBranch), true
	}
	return accesslog.Approval{Verdict: accesslog.NoPullRequest}, true
}

func (s *approvalSearch) isForThisBranch(pull pullRequest) bool {
	if len(s.branches) == 0 {
		return pull.BaseRefName == pull.Repository.DefaultBranchRef.Name
	}
	return slices.Contains(s.branches, pull.BaseRefName)
}

// introducing picks the pull request whose merge made the commit, or else the first to be merged.
func introducing(pulls []pullRequest, commit string) pullRequest {
	for _, pull := range pulls {
		if pull.MergeCommit.OID == commit {
			return pull
		}
	}
	return slices.MinFunc(pulls, func(a, b pullRequest) int { return a.MergedAt.Compare(b.MergedAt) })
}

func describe(pull pullRequest, verdict accesslog.ApprovalVerdict) accesslog.Approval {
	return accesslog.Approval{
		Verdict: verdict, PullRequest: pull.Number, URL: pull.URL, OpenedBy: pull.Author.name(),
		MergedAt: pull.MergedAt.UTC(), Branch: pull.BaseRefName, MergeCommit: pull.MergeCommit.OID,
	}
}

func (s *approvalSearch) ofPull(ctx context.Context, pull pullRequest) accesslog.Approval {
	if pull.Reviews.PageInfo.HasNextPage && !s.ask(func() error { return s.api.readOtherReviews(ctx, &pull) }) {
		return describe(pull, accesslog.UnknownApproval)
	}
	return judge(pull, func(reviewer actor) accesslog.ApproverAccess { return s.approverAccess(ctx, pull, reviewer) })
}

// approverAccess tells a reader from someone who has left. Neither can push today, and authorAssociation is no help,
// since it hides a private member of the organization from a job's token.
func (s *approvalSearch) approverAccess(
	ctx context.Context, pull pullRequest, reviewer actor,
) accesslog.ApproverAccess {
	switch {
	case !pull.Repository.IsPrivate: // anyone may review, and a leaver can still read
		return accesslog.AccessUnknown
	case reviewer.Login == "":
		return accesslog.HasLeft
	}
	if access, asked := s.accessByLogin[reviewer.Login]; asked {
		return access
	}
	access := accesslog.AccessUnknown
	s.ask(func() error {
		level, err := s.api.accessOf(ctx, reviewer.Login)
		switch level {
		case "none":
			access = accesslog.HasLeft
		case "read":
			access = accesslog.NoWriteAccess
		}
		return err
	})
	s.accessByLogin[reviewer.Login] = access
	return access
}

// accessOf returns someone's access to the repository today, or nothing if the token may not know.
func (a *API) accessOf(ctx context.Context, login string) (level string, err error) {
	err = a.call(ctx, "read the access of "+login, "metadata: read", func() error {
		found, _, err := a.client.Repositories.GetPermissionLevel(ctx, a.owner, a.repo, url.PathEscape(login))
		level = found.GetPermission()
		return err
	})
	if status := statusOf(err); status == http.StatusForbidden || status == http.StatusNotFound {
		return "", nil
	}
	return level, err
}

// lastDecisions returns each reviewer's last one before the merge, by name. The author's own do not count.
func lastDecisions(pull pullRequest) map[string]review {
	last := map[string]review{}
	for _, r := range pull.Reviews.Nodes {
		decides := slices.Contains([]string{"APPROVED", "CHANGES_REQUESTED", "DISMISSED"}, r.State)
		byAuthor := strings.EqualFold(r.Author.name(), pull.Author.name())
		if decides && !byAuthor && !r.SubmittedAt.After(pull.MergedAt) {
			last[r.Author.name()] = r
		}
	}
	return last
}

// judge calls accessOf for an approver whose write access nothing in the pull request shows.
func judge(pull pullRequest, accessOf func(actor) accesslog.ApproverAccess) accesslog.Approval {
	approval := describe(pull, accesslog.NotApproved)
	var current, older []string
	unconfirmed := false
	last := lastDecisions(pull)
	for _, name := range slices.Sorted(maps.Keys(last)) {
		r := last[name]
		if r.State == "CHANGES_REQUESTED" {
			approval.ChangesRequestedBy = append(approval.ChangesRequestedBy, name)
		}
		if r.State != "APPROVED" {
			continue
		}
		var access accesslog.ApproverAccess
		mergedIt := r.Author.Login != "" && r.Author == pull.MergedBy
		switch {
		case r.Author.Type == "Bot":
			access = accesslog.Bot
		case !r.AuthorCanPushToRepository && !mergedIt:
			access = accessOf(r.Author)
		}
		if access != "" {
			approval.UnusualApprovers = append(approval.UnusualApprovers,
				accesslog.Approver{Login: name, Access: access})
		}
		ofLastCommit := r.Commit.OID != "" && r.Commit.OID == pull.HeadRefOID
		counts := access == "" || access == accesslog.HasLeft
		switch {
		case counts && ofLastCommit:
			current = append(current, name)
		case counts:
			older = append(older, name)
		case access == accesslog.AccessUnknown && ofLastCommit:
			unconfirmed = true
		}
	}
	switch {
	case len(current) > 0:
		approval.Verdict, approval.ApprovedBy = accesslog.Approved, current
	case unconfirmed:
		approval.Verdict = accesslog.Unconfirmed
	case len(older) > 0:
		approval.Verdict, approval.ApprovedBy = accesslog.ApprovedOlder, older
	}
	return approval
}
