package githubcheck

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/github"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// The rulesets that hints offer. They add to whatever protection there is.
const (
	rulesetJSON = `{"name":%s,"target":"branch","enforcement":"active",` +
		`"conditions":{"ref_name":{"include":[%s],"exclude":[]}},` +
		`"rules":[{"type":"deletion"},{"type":"non_fast_forward"}%s]}`
	reviewRulesJSON = `,{"type":"pull_request","parameters":{"required_approving_review_count":1,` +
		`"dismiss_stale_reviews_on_push":true,"require_code_owner_review":true,"require_last_push_approval":true,` +
		`"required_review_thread_resolution":false}},{"type":"required_status_checks","parameters":` +
		`{"strict_required_status_checks_policy":true,"required_status_checks":[{"context":%s}]}}`
)

// demand is something that a branch's protection should do, in words that follow "does not".
type demand struct {
	words string
	isMet bool
}

func (c *checker) checkBranch(ctx context.Context) {
	const rules, merging doctor.Name = "github.branchRules", "github.mergeRules"
	branch, check := c.workflows.Branch, c.workflows.RequiredCheck
	p := c.readProtection(ctx, branch)
	fix := c.addRuleset("scim-sync "+check, branch, fmt.Sprintf(reviewRulesJSON, quoted(check)))
	isProtected := c.judge(rules, rules.Fail, branch, p, fix,
		demand{"require an approval", p.needsApproval},
		demand{"dismiss stale approvals", p.dismissesStale},
		demand{"require review by code owners", p.needsCodeOwners},
		demand{"require the check " + check, slices.Contains(p.requiredChecks, check)},
		demand{"block force pushes", p.blocksForcePush})
	if !isProtected {
		return // the rest would repeat the cause, and the fix
	}
	c.judge(merging, merging.Warn, branch, p, fix,
		demand{"require approval of the most recent push", p.needsLastPushApproved},
		demand{"require branches to be up to date", p.needsUpToDate})
	c.checkBypass(ctx, branch, p)
}

func (c *checker) checkJournal(ctx context.Context) {
	const name, pushes doctor.Name = "github.journalRules", "github.journalPushes"
	branch := c.workflows.Journal
	p := c.readProtection(ctx, branch)
	c.judge(name, name.Fail, branch, p, c.addRuleset(branch, branch, ""),
		demand{"block force pushes", p.blocksForcePush},
		demand{"block deletion", p.blocksDeletion})
	if p.needsPullRequest || len(p.requiredChecks) > 0 || p.limitsPushes {
		c.add(pushes.Warn("the rules of "+branch+" limit pushes, so apply may be unable to add to the journal",
			"block only force pushes and deletion there, at "+c.rulesPages()))
	}
}

// judge reports whether a branch's protection meets some demands. unmet gives the check for one that surely does not.
func (c *checker) judge(
	name doctor.Name, unmet func(detail, hint string) doctor.Check,
	branch string, p protection, fix string, demands ...demand,
) bool {
	var met, missing []string
	for _, d := range demands {
		if d.isMet {
			met = append(met, d.words)
		} else {
			missing = append(missing, d.words)
		}
	}
	switch {
	case len(missing) == 0:
		c.add(name.OK("the rules of " + branch + " " + all(met)))
	case p.unread != nil:
		c.cannotRead(name, "the rules of "+branch, p.unread)
	case p.isUnborn:
		c.add(name.Skip("the branch "+branch+" does not exist yet, and rulesets alone do not protect it", fix))
	default:
		c.add(unmet("the rules of "+branch+" do not "+strings.Join(missing, ", nor "), fix))
	}
	return len(missing) == 0
}

func (c *checker) checkBypass(ctx context.Context, branch string, p protection) {
	const name doctor.Name = "github.bypass"
	who, unread := p.classicBypass, p.unread
	for _, id := range p.rulesets {
		ruleset, err := github.Read[gh.RepositoryRuleset](ctx, c.repo, fmt.Sprintf("/rulesets/%d", id), needsMetadata)
		switch {
		case err != nil:
			unread = err
		case ruleset.BypassActors == nil:
			unread = github.Unreadable{
				Message: "GitHub shows that only to those who can edit the ruleset",
				Hint:    "see that each bypass list is empty, at " + c.page("/settings/rules"),
			}
		case len(ruleset.BypassActors) > 0:
			who = append(who, fmt.Sprintf("those on the bypass list of the ruleset %q", ruleset.Name))
		}
	}
	switch {
	case len(who) > 0:
		c.add(name.Warn(all(who)+" can bypass rules of "+branch, "allow no bypass, at "+c.rulesPages()))
	case unread != nil:
		c.cannotRead(name, "who can bypass the rules of "+branch, unread)
	default:
		c.add(name.OK("nobody can bypass the rules of " + branch))
	}
}

func (c *checker) rulesPages() string {
	return c.page("/settings/rules") + " or " + c.page("/settings/branches")
}

func (c *checker) addRuleset(name, branch, moreRules string) string {
	ruleset := fmt.Sprintf(rulesetJSON, quoted(name), quoted("refs/heads/"+branch), moreRules)
	return lines(
		"change them at "+c.rulesPages()+", or add a ruleset:",
		"echo "+safe.Argument(ruleset)+" | "+c.ghAPI(http.MethodPost, "/rulesets", "--input -"))
}

func quoted(text string) []byte {
	encoded, _ := json.Marshal(text) // a string always encodes
	return encoded
}
