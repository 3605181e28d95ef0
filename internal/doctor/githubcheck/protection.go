package githubcheck

import (
	"context"
	"net/http"
	"net/url"
	"slices"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/github"
)

// protection is what a branch's rulesets and its classic protection add up to.
type protection struct {
	needsPullRequest, needsApproval, needsCodeOwners, needsLastPushApproved, dismissesStale bool
	needsUpToDate, blocksForcePush, blocksDeletion, limitsPushes                            bool
	requiredChecks                                                                          []string

	// rulesets holds the IDs of those that add to the above.
	rulesets []int64
	// classicBypass says who may bypass the classic protection.
	classicBypass []string
	// isUnborn is set for a branch that does not exist. GitHub shows its rulesets, but not its classic protection.
	isUnborn bool
	// unread is why one of the two kinds could not be read. What is missing above may then be there after all.
	unread error
}

// rule is one of those that rulesets put on a branch.
type rule struct {
	Type       string `json:"type"`
	RulesetID  int64  `json:"ruleset_id"`
	Parameters struct {
		gh.PullRequestRuleParameters
		gh.RequiredStatusChecksRuleParameters
	} `json:"parameters"`
}

func (c *checker) readProtection(ctx context.Context, branch string) protection {
	var p protection
	branch = url.PathEscape(branch)
	pages, err := github.ReadPages[[]rule](ctx, c.repo, "/rules/branches/"+branch, needsMetadata)
	p.unread = err
	for _, rule := range slices.Concat(pages...) {
		p.addRule(rule)
	}

	classic, err := github.Read[gh.Protection](ctx, c.repo, "/branches/"+branch+"/protection", needsAdministration)
	// Only the message tells these from the 404 that someone who is no admin gets.
	switch cause := causeOf(err); {
	case err == nil:
		p.addClassic(&classic)
	case cause.Status == http.StatusNotFound && cause.Message == "Branch not protected":
	case cause.Status == http.StatusNotFound && cause.Message == "Branch not found":
		p.isUnborn = true
	default:
		p.unread = err
	}
	return p
}

func (p *protection) addRule(r rule) {
	switch with := r.Parameters; r.Type {
	case "pull_request":
		p.addReviews(gh.PullRequestReviewsEnforcement{
			RequiredApprovingReviewCount: with.RequiredApprovingReviewCount,
			DismissStaleReviews:          with.DismissStaleReviewsOnPush,
			RequireCodeOwnerReviews:      with.RequireCodeOwnerReview,
			RequireLastPushApproval:      with.RequireLastPushApproval,
		})
	case "required_status_checks":
		for _, check := range with.RequiredStatusChecks {
			p.addCheck(check.GetContext(), with.StrictRequiredStatusChecksPolicy)
		}
	case "merge_queue":
		p.needsUpToDate = true
	case "non_fast_forward":
		p.blocksForcePush = true
	case "deletion":
		p.blocksDeletion = true
	case "update", "required_signatures":
		p.limitsPushes = true
	default:
		return
	}
	if !slices.Contains(p.rulesets, r.RulesetID) {
		p.rulesets = append(p.rulesets, r.RulesetID)
	}
}

func (p *protection) addClassic(classic *gh.Protection) {
	if force := classic.AllowForcePushes; force != nil && !force.Enabled {
		p.blocksForcePush = true
	}
	if deletions := classic.AllowDeletions; deletions != nil && !deletions.Enabled {
		p.blocksDeletion = true
	}
	if classic.Restrictions != nil || classic.LockBranch.GetEnabled() || classic.RequiredSignatures.GetEnabled() {
		p.limitsPushes = true
	}
	if !classic.EnforceAdmins.GetEnabled() {
		p.classicBypass = append(p.classicBypass, "admins")
	}
	if checks := classic.RequiredStatusChecks; checks != nil {
		for _, check := range checks.GetContexts() {
			p.addCheck(check, checks.Strict)
		}
		for _, check := range checks.GetChecks() {
			p.addCheck(check.GetContext(), checks.Strict)
		}
	}
	if reviews := classic.RequiredPullRequestReviews; reviews != nil {
		p.addReviews(*reviews)
		if may := reviews.BypassPullRequestAllowances; may != nil && len(may.Users)+len(may.Teams)+len(may.Apps) > 0 {
			p.classicBypass = append(p.classicBypass, "those whom the classic rule lists")
		}
	}
}

func (p *protection) addReviews(reviews gh.PullRequestReviewsEnforcement) {
	p.needsPullRequest = true
	p.needsApproval = p.needsApproval || reviews.RequiredApprovingReviewCount > 0
	p.dismissesStale = p.dismissesStale || reviews.DismissStaleReviews
	p.needsCodeOwners = p.needsCodeOwners || reviews.RequireCodeOwnerReviews
	p.needsLastPushApproved = p.needsLastPushApproved || reviews.RequireLastPushApproval
}

func (p *protection) addCheck(name string, needsUpToDate bool) {
	p.requiredChecks = append(p.requiredChecks, name)
	p.needsUpToDate = p.needsUpToDate || needsUpToDate
}
