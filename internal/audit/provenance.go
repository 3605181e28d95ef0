// Package audit holds what the auditor's answers share: a grant as they list it, and what an answer was made from.
package audit

import (
	"context"
	"errors"
	"slices"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spreadsheet"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// ProvenanceOf says which commit a directory is at, and whether any of its files is uncommitted.
func ProvenanceOf(ctx context.Context, dir string) (Provenance, diag.List) {
	provenance := Provenance{Dir: fileio.InRepository(dir)}
	repo, err := history.Open(ctx, dir)
	if err == nil {
		provenance.Uncommitted, err = repo.Modified(ctx)
	}
	if err == nil {
		provenance.Commit = repo.Head
	} else if !errors.Is(err, history.ErrNoRepository) {
		return provenance, diag.List{{
			Message: "git failed, so the review names no commit",
			Hint:    `"git status" shows why`,
		}}
	}
	return provenance, nil
}

// Provenance says what a review was made from.
type Provenance struct {
	Dir    string `json:"dir"`
	Commit string `json:"commit,omitempty"`
	// Uncommitted is set when the files differ from the commit.
	Uncommitted   bool   `json:"uncommitted,omitempty"`
	Endpoint      string `json:"endpoint,omitempty"`
	Sandbox       bool   `json:"sandbox,omitempty"`
	RosterChecked bool   `json:"rosterChecked,omitempty"`
	// At is the date or ref that was asked for, when the files are those of an earlier commit, made on CommittedOn.
	At          string    `json:"at,omitempty"`
	CommittedOn perm.Date `json:"committedOn,omitempty"`
}

// OpenHistory opens the repository for a command that cannot go on without history.
func OpenHistory(ctx context.Context, dir string) (*history.Repo, error) {
	if err := source.CheckDir(dir); err != nil {
		return nil, err
	}
	repo, err := history.Open(ctx, dir)
	if errors.Is(err, history.ErrNoRepository) {
		return nil, diag.Problem{
			Message: dir + " is not in a git repository, so it has no history",
			Hint:    "run this in a clone of the repository that holds the files",
		}
	}
	return repo, history.ForReview(err)
}

// ConclusionSheet is the "About" sheet of a workbook, with one row for each line.
func ConclusionSheet(header string, conclusion []string) spreadsheet.Sheet {
	return spreadsheet.Sheet{
		Name: "About", Columns: []spreadsheet.Column{{Header: header, Width: 120, Lines: true}},
		Rows: slices.Chunk(conclusion, 1),
	}
}

// MinuteFormat is how a time is shown.
const MinuteFormat = "2006-01-02 15:04 UTC"
