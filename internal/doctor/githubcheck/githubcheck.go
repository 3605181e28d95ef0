// Package githubcheck finds out whether a repository on GitHub is set up as the workflows assume. It only reads.
//
// Start at Run. Each other file checks one part of the repository's settings.
package githubcheck

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/github"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/scaffold"
)

// The permissions of a fine-grained token, as GitHub's settings name them.
const (
	needsActions        = "Actions"
	needsAdministration = "Administration"
	needsContents       = "Contents"
	needsEnvironments   = "Environments"
	needsMetadata       = "Metadata"
	needsSecrets        = "Secrets"
)

// checker is the state of one call of Run.
type checker struct {
	repo      *github.Repository
	workflows scaffold.Installed
	now       time.Time
	checks    []doctor.Check
	gaps      []gap
}

// gap is a check that a failed read stopped.
type gap struct {
	name    doctor.Name
	subject string
	cause   github.Unreadable
}

// Run checks the repository that holds dir, which is the directory of user files as it was typed.
func Run(ctx context.Context, job github.Job, dir string, workflows scaffold.Installed, now time.Time) []doctor.Check {
	remoteURL := ""
	if clone, err := history.Open(ctx, dir); err == nil {
		remoteURL = clone.RemoteURL(ctx)
	}
	repo, err := job.FindRepository(remoteURL)
	if err != nil {
		return []doctor.Check{RepositoryCheck.SkipFor(err)}
	}
	c := &checker{repo: repo, workflows: workflows, now: now}
	about, err := c.readRepository(ctx)
	if err != nil {
		c.cannotRead(RepositoryCheck, "the repository "+repo.Host+"/"+repo.Name, err)
		return c.report()
	}
	c.checkRepository(about)
	for _, environment := range workflows.Environments {
		c.checkEnvironment(ctx, environment)
	}
	c.checkCopiesOfToken(ctx, about.GetOwner())
	c.checkBranch(ctx)
	if workflows.Journal != "" {
		c.checkJournal(ctx)
	}
	c.checkCodeOwners(ctx, dir)
	c.checkActionsApproval(ctx)
	c.checkSchedule(ctx, "github.applySchedule", workflows.Apply)
	c.checkSchedule(ctx, "github.driftSchedule", workflows.Drift)
	c.checkTag(ctx)
	return c.report()
}

func (c *checker) add(check doctor.Check) { c.checks = append(c.checks, check) }

func (c *checker) cannotRead(name doctor.Name, subject string, err error) {
	c.gaps = append(c.gaps, gap{name, subject, causeOf(err)})
}

// report ends with one line for each cause of failed reads, under the name of the first check that it stopped.
func (c *checker) report() []doctor.Check {
	checks := c.checks
	for _, group := range english.Group(c.gaps, func(g gap) github.Unreadable { return g.cause }) {
		var subjects []string
		for _, stopped := range group {
			subjects = append(subjects, stopped.subject)
		}
		subjects = slices.Compact(subjects)
		first := group[0]
		detail := fmt.Sprintf("cannot read %s: %v", all(subjects), first.cause)
		checks = append(checks, first.name.Skip(detail, first.cause.Hint))
	}
	return checks
}

func causeOf(err error) github.Unreadable {
	cause, _ := errors.AsType[github.Unreadable](err)
	return cause
}

// isAbsent tells the two meanings of a 404 apart: the thing is absent only if the token can read a witness, which is
// a path that needs the same permission.
func (c *checker) isAbsent(ctx context.Context, err error, witness, permission string) bool {
	if causeOf(err).Status != http.StatusNotFound {
		return false
	}
	_, err = github.Read[struct{}](ctx, c.repo, witness, permission)
	return err == nil
}

func all(items []string) string { return english.List(items, len(items)) }

// page returns the URL of one of the repository's web pages.
func (c *checker) page(path string) string {
	return "https://" + c.repo.Host + "/" + c.repo.Name + path
}

// gh returns a command about the repository, to paste into a shell. Each value fills one %s of the format, quoted.
func (c *checker) gh(format string, values ...string) string {
	return command("gh "+format+" --repo %s", append(values, c.repo.Host+"/"+c.repo.Name))
}

// ghAPI is gh for a request below the repository's path.
func (c *checker) ghAPI(method, path, format string, values ...string) string {
	target := []string{c.repo.Host, method, "repos/" + c.repo.Name + path}
	return command("gh api --hostname %s --method %s %s "+format, append(target, values...))
}

func command(format string, values []string) string {
	var quoted []any
	for _, value := range values {
		quoted = append(quoted, safe.Argument(value))
	}
	return strings.TrimSpace(fmt.Sprintf(format, quoted...))
}

func lines(each ...string) string { return strings.Join(each, "\n") }
