package review

import (
	"context"
	"errors"

	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// ProvenanceOf says which commit a directory is at.
func ProvenanceOf(ctx context.Context, dir string) (Provenance, diag.List) {
	provenance := Provenance{Dir: source.InRepository(dir)}
	repo, err := history.Open(ctx, dir)
	if err == nil {
		provenance.Uncommitted, err = repo.Modified(ctx)
	}
	if err == nil {
		provenance.Commit = repo.Head
	} else if !errors.Is(err, history.ErrNoRepository) {
		return provenance, diag.List{{Message: "git failed, so the review names no commit", Hint: `"git status" shows why`}}
	}
	return provenance, nil
}
