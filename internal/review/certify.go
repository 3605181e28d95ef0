package review

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// CertifyOptions say what to read back.
type CertifyOptions struct {
	Dir string
	// Files are workbooks, CSV files or folders of them.
	Files []string
	// Record defaults to a file named for the day of the earliest workbook.
	Record string
	Today  perm.Date
	Write  bool
}

// Certification is how a periodic review stands, and its JSON.
type Certification struct {
	Record
	RecordFile string `json:"record"`
	// Edits are those of this run.
	Edits []CertifiedEdit `json:"edits"`
	// Written is set if this run changed a file.
	Written  bool      `json:"written"`
	Warnings diag.List `json:"warnings,omitempty"`

	upToDate   bool
	maxDeletes int
}

// CertifiedEdit is one decision that changes a file.
type CertifiedEdit struct {
	UserName string   `json:"userName"`
	Decision Decision `json:"decision"`
	Reviewer string   `json:"reviewer"`
	File     string   `json:"file"`
	// Absent is set where the user stays in the file, with "state: absent".
	Absent bool `json:"absent,omitempty"`
	// NoAccess is set where the account stays, with nothing left.
	NoAccess bool `json:"noAccess,omitempty"`
}

// Open reports whether anyone is undecided, or has changed since their row was made.
func (c Certification) Open() bool {
	return slices.ContainsFunc(c.People, func(v Verdict) bool { return v.Status == Undecided || v.Status == Changed })
}

// Certify reads the decisions back. With Write it edits the files and completes the record, all or nothing.
func Certify(ctx context.Context, o CertifyOptions) (c Certification, err error) {
	files, err := certFiles(o.Files)
	if err != nil {
		return c, err
	}
	dir, err := edit.Open(o.Dir)
	if err != nil {
		return c, err
	}
	rows, warnings, problems := certReadRows(files)
	c = Certification{
		Record: Record{FormatVersion: 1, Kind: certRecordKind, Dir: certRecordedDir(o.Dir), People: []Verdict{}},
		Edits:  []CertifiedEdit{}, Warnings: warnings, maxDeletes: dir.Config.Settings.MaxDeletes,
	}
	if len(rows) == 0 {
		return c, cmp.Or[error](diag.Join(problems), diag.Problem{Message: "the workbooks have no rows", Hint: "give the workbooks that came back"})
	}
	first := slices.MinFunc(rows, func(a, b certRow) int { return cmp.Compare(a.stamp.day, b.stamp.day) }).stamp.day
	c.RecordFile = cmp.Or(o.Record, certRecordPath(o.Dir, first))
	before, err := certReadRecord(c.RecordFile, c.Dir)
	if err := cmp.Or(certCheckOutside(o.Dir, c.RecordFile, "--record"), err); err != nil {
		return c, diag.Join(problems, diag.Of(err))
	}
	commit, uncommitted, err := certGit(ctx, o.Dir)
	if err != nil {
		return c, err
	}
	cases, damaged := certCases(dir, rows, before, c.RecordFile, o.Today)
	revocations, refused := c.judge(cases, func(file string) bool { return commit != "" && !uncommitted[dir.Name(file)] }, o)
	if problems = slices.Concat(problems, damaged, refused); len(problems) > 0 {
		return c, problems.Sorted()
	}
	c.noteCommit()
	c.warnOfRounds(rows)
	edits, err := edit.Revoke(dir, revocations)
	if err != nil {
		return c, err
	}
	return c, c.save(dir, edits, before, o.Write)
}

// certCases returns, in address order, everyone who is declared, has a row or is in the record.
func certCases(dir *edit.Dir, rows []certRow, record Record, recordFile string, today perm.Date) (cases []*certCase, problems diag.List) {
	byKey := map[string]*certCase{}
	of := func(userName string) *certCase {
		key := certKey(userName)
		if byKey[key] == nil {
			byKey[key] = &certCase{userName: userName, settings: &dir.Config.Settings, today: today}
		}
		return byKey[key]
	}
	for i, user := range dir.Config.Users {
		of(user.UserName).user = &dir.Config.Users[i]
	}
	for _, verdict := range record.People {
		if person := of(verdict.UserName); verdict.Answer != (Answer{}) {
			row, damaged := verdict.row(verdict.UserName, recordFile)
			if problems = append(problems, damaged...); len(damaged) == 0 {
				person.recorded, person.recordedRow = verdict, &row
			}
		}
	}
	for _, row := range rows {
		person := of(row.userName)
		person.rows = append(person.rows, row)
	}
	cases = slices.DeleteFunc(slices.Collect(maps.Values(byKey)), func(c *certCase) bool { return len(c.rows) == 0 && c.recordedRow == nil && c.isGone() != "" })
	slices.SortFunc(cases, func(a, b *certCase) int { return address.Compare(a.userName, b.userName) })
	return cases, problems
}

func (c *Certification) judge(cases []*certCase, isCommitted func(file string) bool, o CertifyOptions) (revocations map[string]edit.Revocation, problems diag.List) {
	revocations = map[string]edit.Revocation{}
	for _, person := range cases {
		verdict, due, refused := person.judge()
		if problems = append(problems, refused...); due {
			change := CertifiedEdit{UserName: verdict.UserName, Decision: verdict.Decision, Reviewer: verdict.Reviewer, File: person.user.Pos.File}
			switch key := address.Key(verdict.UserName); {
			case verdict.Decision == RemoveExtras:
				revocations[key], change.NoAccess = edit.DropExtras, len(edit.WithoutExtras(*person.user).GrantsOn(o.Today)) == 0
			case isCommitted(change.File):
				revocations[key] = edit.DropUser
			default: // git may never have seen them, and then a removed file would delete nothing
				revocations[key], change.Absent = edit.MarkAbsent, true
			}
			if c.Edits = append(c.Edits, change); o.Write {
				verdict.Edited = o.Today
			}
		}
		c.People = append(c.People, verdict)
	}
	return revocations, problems
}

// warnOfRounds is for last quarter's workbook or record, given by mistake.
func (c *Certification) warnOfRounds(rows []certRow) {
	days := map[perm.Date]bool{}
	for _, row := range rows {
		days[row.stamp.day] = true
	}
	for _, person := range c.People {
		if person.Decision != "" {
			days[person.AsOf] = true
		}
	}
	if all := slices.Sorted(maps.Keys(days)); len(all) > 1 {
		c.Warnings = append(c.Warnings, diag.Problem{
			Message: fmt.Sprintf("this review joins workbooks that were made from %s to %s", all[0], all[len(all)-1]),
			Hint:    "leave out any workbook or record of an earlier review",
		})
	}
}

func (c *Certification) save(dir *edit.Dir, edits edit.Edits, before Record, write bool) error {
	old, oldErr := safe.JSON(before)
	data, err := safe.JSON(c.Record)
	c.upToDate = len(edits) == 0 && bytes.Equal(old, data)
	if err := cmp.Or(err, oldErr); err != nil || c.upToDate || !write {
		return err
	}
	err = dir.Write(edits, source.File{Path: c.RecordFile, Data: data})
	c.Written = err == nil
	return err
}
