package githubcheck

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/github"
)

const (
	tokenSecret = "SCIM_SYNC_TOKEN"
	// toolSecret only reads the copy of scim-sync, and belongs among the repository's secrets.
	toolSecret = "SCIM_SYNC_REPOSITORY_TOKEN"
)

// list is a page of secrets, or of the branches and tags that an environment admits.
type list struct {
	Total    *int     `json:"total_count"`
	Secrets  []listed `json:"secrets"`
	Policies []listed `json:"branch_policies"`
}

type listed struct {
	ID   int64  `json:"id"`
	Name string `json:"name"`
	Type string `json:"type"`
}

func (c *checker) readList(ctx context.Context, path, permission string) ([]listed, error) {
	pages, err := github.ReadPages[list](ctx, c.repo, path, permission)
	if err != nil {
		return nil, err
	}
	var items []listed
	for _, page := range pages {
		items = slices.Concat(items, page.Secrets, page.Policies)
	}
	if total := pages[0].Total; total == nil || len(items) < *total {
		return nil, github.ErrIncomplete
	}
	return items, nil
}

func environmentPath(environment string) string {
	return "/environments/" + url.PathEscape(environment)
}

func (c *checker) checkEnvironment(ctx context.Context, environment string) {
	name, subject := doctor.Name("github.environment."+environment), "the environment "+environment
	path := environmentPath(environment)
	limit := lines(
		c.ghAPI(http.MethodPut, path, "-F %s -F %s",
			"deployment_branch_policy[protected_branches]=false",
			"deployment_branch_policy[custom_branch_policies]=true"),
		c.admitBranch(environment))
	// The request replaces the environment's settings, so it is not offered for one that has reviewers or a wait.
	limitByHand := fmt.Sprintf(`at %s, open %s, choose "Selected branches and tags", and add only the branch %s`,
		c.page("/settings/environments"), environment, c.workflows.Branch)

	found, err := github.Read[gh.Environment](ctx, c.repo, path, needsActions)
	if len(found.ProtectionRules) > 0 {
		limit = limitByHand
	}
	switch policy := found.DeploymentBranchPolicy; {
	case c.isAbsent(ctx, err, "/environments", needsActions):
		c.add(name.Fail(subject+" does not exist", lines(limit, c.setSecret(environment))))
		return
	case err != nil:
		c.cannotRead(name, subject, err)
	case policy.GetCustomBranchPolicies():
		c.checkAdmitted(ctx, name, environment)
	case policy.GetProtectedBranches():
		c.add(name.Fail(subject+" admits every protected branch, the journal's included", limit))
	default:
		c.add(name.Fail(subject+" admits every branch", limit))
	}
	c.checkSecret(ctx, environment)
}

func (c *checker) checkAdmitted(ctx context.Context, name doctor.Name, environment string) {
	subject, branch := "the environment "+environment, c.workflows.Branch
	path := environmentPath(environment) + "/deployment-branch-policies"
	policies, err := c.readList(ctx, path, needsActions)
	if err != nil {
		c.cannotRead(name, "the branches of "+environment, err)
		return
	}
	var others, fixes []string
	for _, policy := range policies {
		kind := cmp.Or(policy.Type, "branch") // older servers have no other kind
		if kind != "branch" || policy.Name != branch {
			others = append(others, "any "+kind+" named "+policy.Name)
			fixes = append(fixes, c.ghAPI(http.MethodDelete, fmt.Sprintf("%s/%d", path, policy.ID), ""))
		}
	}
	admitsBranch := len(others) < len(policies)
	if !admitsBranch {
		fixes = append(fixes, c.admitBranch(environment))
	}
	switch {
	case len(others) > 0:
		c.add(name.Fail(subject+" admits "+all(others), lines(fixes...)))
	case !admitsBranch:
		c.add(name.Fail(subject+" admits no branch, not even "+branch, lines(fixes...)))
	default:
		c.add(name.OK(subject + " admits only the branch " + branch))
	}
}

func (c *checker) admitBranch(environment string) string {
	return c.ghAPI(http.MethodPost, environmentPath(environment)+"/deployment-branch-policies",
		"-f name=%s -f type=branch", c.workflows.Branch)
}

func (c *checker) setSecret(environment string) string {
	return c.gh("secret set %s --env %s", tokenSecret, environment)
}

func isToken(secret listed) bool { return strings.EqualFold(secret.Name, tokenSecret) }

func (c *checker) checkSecret(ctx context.Context, environment string) {
	name, subject := doctor.Name("github.secret."+environment), "the environment "+environment
	secrets, err := c.readList(ctx, environmentPath(environment)+"/secrets", needsEnvironments)
	switch {
	case err != nil:
		c.cannotRead(name, "the secrets of "+environment, err)
	case slices.ContainsFunc(secrets, isToken):
		c.add(name.OK(subject + " has the secret " + tokenSecret))
	default:
		c.add(name.Fail(subject+" lacks the secret "+tokenSecret, c.setSecret(environment)))
	}
}

func (c *checker) checkCopiesOfToken(ctx context.Context, owner *gh.User) {
	c.checkCopies(ctx, "github.repositorySecrets", "repository", "/actions/secrets", func(secret string) string {
		return c.gh("secret delete %s", secret)
	})
	if owner.GetType() == "User" {
		return
	}
	organization, _, _ := strings.Cut(c.repo.Name, "/")
	page := "https://" + c.repo.Host + "/organizations/" + organization + "/settings/secrets/actions"
	const path = "/actions/organization-secrets"
	c.checkCopies(ctx, "github.organizationSecrets", "organization", path, func(secret string) string {
		return "remove " + secret + " at " + page
	})
}

// checkCopies goes by the names of secrets, since GitHub never shows their values.
func (c *checker) checkCopies(ctx context.Context, name doctor.Name, holder, path string, remove func(string) string) {
	secrets, err := c.readList(ctx, path, needsSecrets)
	if err != nil {
		c.cannotRead(name, "the "+holder+"'s secrets", err)
		return
	}
	var alike, removals []string
	for _, secret := range secrets {
		upper := strings.ToUpper(secret.Name)
		if strings.Contains(upper, "SCIM") && upper != toolSecret {
			alike = append(alike, secret.Name)
			removals = append(removals, remove(secret.Name))
		}
	}
	const risk = ", which a workflow on any branch can read"
	switch {
	case slices.ContainsFunc(secrets, isToken):
		c.add(name.Fail("the "+holder+" has the secret "+tokenSecret+risk, lines(remove(tokenSecret),
			"then make a new token in Braze, and put it only in the environments")))
	case len(alike) > 0:
		c.add(name.Warn("the "+holder+"'s secrets include "+all(alike)+risk,
			"if that is Braze's token:\n"+lines(removals...)))
	default:
		c.add(name.OK("none of the " + holder + "'s secrets is named like Braze's token"))
	}
}
