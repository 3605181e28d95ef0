package githubcheck

import (
	"context"
	"fmt"
	"net/http"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/github"
)

// RepositoryCheck is the check that the repository can be read. The others need it to pass.
const RepositoryCheck doctor.Name = "github.repository"

func (c *checker) readRepository(ctx context.Context) (*gh.Repository, error) {
	about, err := github.Read[gh.Repository](ctx, c.repo, "", needsMetadata)
	if err == nil && (about.Private == nil || about.HasIssues == nil || about.DefaultBranch == nil) {
		err = github.ErrIncomplete
	}
	return &about, err
}

func (c *checker) checkRepository(about *gh.Repository) {
	const private, issues, branch doctor.Name = "github.private", "github.issues", "github.defaultBranch"
	c.add(RepositoryCheck.OK("the repository is " + c.repo.Host + "/" + c.repo.Name))

	makePrivate := "change its visibility at " + c.page("/settings")
	switch {
	case !about.GetPrivate():
		c.add(private.Fail("the repository is public, so anyone can read who has which access", makePrivate))
	case about.GetVisibility() == "internal":
		c.add(private.Warn("the repository is internal, so your whole enterprise can read it", makePrivate))
	default:
		c.add(private.OK("the repository is private"))
	}

	if about.GetHasIssues() {
		c.add(issues.OK("issues are on"))
	} else {
		c.add(issues.Fail("issues are off, so drift and failed runs are not reported",
			c.ghAPI(http.MethodPatch, "", "-F has_issues=true")))
	}

	has, wants := about.GetDefaultBranch(), c.workflows.Branch
	if has == wants {
		c.add(branch.OK("the default branch is " + has + ", as in the workflows"))
	} else {
		c.add(branch.Fail(fmt.Sprintf("the default branch is %s, but the workflows name %s", has, wants), lines(
			fmt.Sprintf("change %s to %s in the workflows, or run:", wants, has),
			c.ghAPI(http.MethodPatch, "", "-f default_branch=%s", wants))))
	}
}

func (c *checker) checkActionsApproval(ctx context.Context) {
	const name doctor.Name = "github.actionsApproval"
	const path = "/actions/permissions/workflow"
	allowed, err := github.Read[gh.DefaultWorkflowPermissionRepository](ctx, c.repo, path, needsAdministration)
	if err == nil && allowed.CanApprovePullRequestReviews == nil {
		err = github.ErrIncomplete
	}
	switch {
	case err != nil:
		c.cannotRead(name, "whether Actions can approve pull requests", err)
	case allowed.GetCanApprovePullRequestReviews():
		c.add(name.Fail("Actions can approve pull requests, so an author can have a workflow approve their own",
			c.ghAPI(http.MethodPut, path, "-F can_approve_pull_request_reviews=false")))
	default:
		c.add(name.OK("Actions cannot approve pull requests"))
	}
}
