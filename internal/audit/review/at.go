package review

import (
	"context"
	"fmt"
	"time"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// At is the input for a review of the files as they stood at a ref, or at the end of a day. Today's files play no part.
func At(ctx context.Context, dir, when string, now time.Time) (Input, error) {
	repo, err := audit.OpenHistory(ctx, dir)
	if err != nil {
		return Input{}, err
	}
	snapshot, err := repo.At(ctx, when, now)
	if err != nil {
		return Input{}, history.ForReview(err)
	}
	config, err := desired.Load(snapshot.Files, snapshot.Dir)
	if err != nil {
		return Input{}, append(diag.Of(err), diag.Problem{
			Message: fmt.Sprintf("--at: these errors are in commit %.7s of %s, so it declares no access",
				snapshot.Commit.ID, snapshot.Commit.Day()),
			Hint: fmt.Sprintf("nothing could be applied from it; try the commit before, with --at %.7s~1",
				snapshot.Commit.ID),
		})
	}
	return Input{
		Input: plan.Input{Desired: config, Today: snapshot.Day}, Now: now, Warnings: snapshot.Assumptions,
		Provenance: audit.Provenance{
			Dir: fileio.InRepository(dir), Commit: snapshot.Commit.ID, At: when, CommittedOn: snapshot.Commit.Day(),
		},
	}, nil
}

// CheckThen is Question.Check for the files of an earlier commit, about which Braze cannot be asked.
func (in *Input) CheckThen() error {
	err := in.Question.Check(in.Desired, EarlierFiles)
	if err == nil {
		return nil
	}
	problem := diag.Of(err)[0]
	problem.Message = fmt.Sprintf("at commit %.7s: %s", in.Provenance.Commit, problem.Message)
	return problem
}
