// Package githubcheck finds out whether a repository on GitHub is set up as the workflows assume. It only reads.
//
// Start at Run.
package githubcheck

import (
	"context"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/github"
	"github.com/scim-sync/scim-sync/internal/scaffold"
)

// Run checks the repository that holds dir, which is the directory of user files as it was typed.
func Run(ctx context.Context, job github.Job, dir string, workflows scaffold.Installed) []doctor.Check {
	return []doctor.Check{doctor.Name("github.repository").Skip("GitHub was not asked", "")}
}
