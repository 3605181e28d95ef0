package certify

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const (
	recordKind   = "certification"
	maxRecordMiB = 256
)

// Record is the evidence of one periodic review, as it is committed.
type Record struct {
	FormatVersion int    `json:"formatVersion"`
	Kind          string `json:"kind"`
	Dir           string `json:"dir"`
	// Commit is the one that every row was made from, if there is one.
	Commit string    `json:"commit,omitempty"`
	People []Verdict `json:"people"`
}

// Status is how far one person's review has come.
type Status string

// The statuses. A review is open while anyone is Undecided or Changed.
const (
	Decided   Status = "decided"
	Undecided Status = "undecided"
	Changed   Status = "changed"
	// Gone is someone who has since been removed, ignored or has expired, so that nothing is left to decide.
	Gone Status = "gone"
)

// Verdict is one person's entry in the record.
type Verdict struct {
	UserName string `json:"userName"`
	Status   Status `json:"status"`
	// Why explains any status but Decided.
	Why string `json:"why,omitempty"`
	Answer
	// Earlier are the person's other decisions: those that were replaced, and those of a second reviewer.
	Earlier []Answer `json:"earlier,omitempty"`
}

// Answer is what one row said.
type Answer struct {
	Reviewer string    `json:"reviewer,omitempty"`
	Decision Decision  `json:"decision,omitempty"`
	Comment  string    `json:"comment,omitempty"`
	AsOf     perm.Date `json:"asOf,omitempty"`
	// Commit is empty unless the row showed just what that commit declares.
	Commit      string `json:"commit,omitempty"`
	Uncommitted bool   `json:"uncommitted,omitempty"`
	Fingerprint string `json:"fingerprint,omitempty"`
	// Edited is the day on which the files were changed for this decision.
	Edited perm.Date `json:"edited,omitempty"`
}

func (r workbookRow) answer() Answer {
	a := Answer{
		Reviewer: r.reviewer, Decision: r.decision, Comment: r.comment, AsOf: r.stamp.day,
		Uncommitted: r.stamp.origin == originUncommitted, Fingerprint: r.stamp.fingerprint(r.userName),
	}
	if commit, ok := strings.CutPrefix(r.stamp.origin, originCommitted); ok {
		a.Commit = commit
	}
	return a
}

// row turns a recorded answer back into a row, so that it passes the same checks as one from a workbook.
func (a Answer) row(userName, file string) (workbookRow, diag.List) {
	origin := originNoGit
	if a.Commit != "" {
		origin = originCommitted + a.Commit
	} else if a.Uncommitted {
		origin = originUncommitted
	}
	texts := map[string]string{
		emailHeader: userName, reviewerHeader: a.Reviewer, decisionHeader: string(a.Decision),
		commentHeader: a.Comment, commitHeader: origin, fingerprintHeader: a.Fingerprint,
	}
	row, problems := parseRow(func(column string) table.Cell {
		return table.Cell{Pos: diag.Pos{File: file}, Text: texts[column]}
	})
	if len(problems) > 0 {
		problems = diag.List{
			{Pos: row.pos, Message: "the entry of " + userName + " is damaged", Hint: "restore the record from git"},
		}
	}
	return row, problems
}

// recordPath is beside the directory. Where that would leave the repository, it is in a folder that the loader skips.
func recordPath(dir string, day perm.Date) string {
	folder := filepath.Join(dir, "..", "reviews")
	_, isTop := fileio.Within(dir, cmp.Or(fileio.RepositoryRoot(dir), "."))
	if _, inside := fileio.Within(dir, folder); isTop || inside {
		folder = filepath.Join(dir, ".reviews")
	}
	return filepath.Join(folder, string(day)+".json")
}

// readRecord returns an empty record if there is no file.
func readRecord(path, dir string) (record Record, err error) {
	if !fileio.Exists(path) {
		return record, nil
	}
	text, err := fileio.ReadText(path, maxRecordMiB)
	if err != nil {
		return record, err
	}
	problem := diag.Problem{Pos: diag.Pos{File: path}, Hint: "give --record another file"}
	switch err := json.Unmarshal([]byte(text), &record); {
	case record.Kind == recordKind && record.FormatVersion > 1:
		problem.Message, problem.Hint = "this record was written by a newer scim-sync", "upgrade scim-sync"
	case err != nil || record.Kind != recordKind:
		problem.Message = "this is not the record of a review, or it is damaged"
		problem.Hint = "restore it from git, or give --record another file"
	case record.Dir != dir:
		problem.Message = fmt.Sprintf("this is the record of the directory %q, not of %q", record.Dir, dir)
	default:
		return record, nil
	}
	return record, problem
}

// recordedDir names the directory in the same way from wherever the command is run.
func recordedDir(dir string) string {
	absolute, err := filepath.Abs(dir)
	if err != nil || fileio.RepositoryRoot(dir) != "" {
		return fileio.InRepository(dir)
	}
	return filepath.Base(absolute)
}

func (r *Record) noteCommit() {
	commits := map[string]bool{}
	for _, person := range r.People {
		if person.Fingerprint != "" {
			r.Commit, commits[person.Commit] = person.Commit, true
		}
	}
	if len(commits) > 1 {
		r.Commit = ""
	}
}
