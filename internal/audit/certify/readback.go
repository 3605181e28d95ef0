// Package certify runs the periodic review: workbooks for the managers, and their decisions. Start at NewHandout
// and ReadBack.
package certify

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/revoke"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Options say what to read back.
type Options struct {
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
	Edits []Edit `json:"edits"`
	// Written is set if this run changed a file.
	Written  bool      `json:"written"`
	Warnings diag.List `json:"warnings,omitempty"`

	upToDate   bool
	maxDeletes int
	comments   []comment
}

// Edit is one decision that changes a file.
type Edit struct {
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

// ReadBack reads the decisions back. With Write it edits the files and completes the record, all or nothing.
func ReadBack(ctx context.Context, o Options) (c Certification, err error) {
	files, err := workbookFiles(o.Files)
	if err != nil {
		return c, err
	}
	dir, err := edit.Open(o.Dir)
	if err != nil {
		return c, err
	}
	rows, warnings, problems := readRows(files)
	c = Certification{
		Record: Record{FormatVersion: 1, Kind: recordKind, Dir: recordedDir(o.Dir), People: []Verdict{}},
		Edits:  []Edit{}, Warnings: warnings, maxDeletes: dir.Config.Settings.MaxDeletes,
	}
	if len(rows) == 0 {
		return c, cmp.Or[error](diag.Join(problems), diag.Problem{
			Message: "the workbooks have no rows", Hint: "give the workbooks that came back",
		})
	}
	first := slices.MinFunc(rows, func(a, b workbookRow) int { return cmp.Compare(a.stamp.day, b.stamp.day) }).stamp.day
	c.RecordFile = cmp.Or(o.Record, recordPath(o.Dir, first))
	before, err := readRecord(c.RecordFile, c.Dir)
	if err := cmp.Or(checkOutside(o.Dir, c.RecordFile, "--record"), err); err != nil {
		return c, diag.Join(problems, diag.Of(err))
	}
	removalOf, err := revoke.RemovalsOf(ctx, dir, dir.Config.Users)
	if err != nil {
		return c, err
	}
	people, damaged := gatherPeople(dir, rows, before, c.RecordFile, o.Today)
	revocations, refused := c.judge(people, removalOf, o)
	problems = slices.Concat(problems, damaged, refused)
	if len(problems) > 0 {
		return c, problems.Sorted()
	}
	c.noteCommit()
	c.warnOfRounds(rows)
	edits, err := revoke.Edits(dir, revocations)
	if err != nil {
		return c, err
	}
	return c, c.save(dir, edits, before, o.Write)
}

// gatherPeople returns, in address order, everyone who is declared, has a row or is in the record.
func gatherPeople(
	dir *edit.Dir, rows []workbookRow, record Record, recordFile string, today perm.Date,
) (people []*person, problems diag.List) {
	byKey := map[string]*person{}
	of := func(userName string) *person {
		key := shownKey(userName)
		if byKey[key] == nil {
			byKey[key] = &person{userName: userName, settings: &dir.Config.Settings, today: today}
		}
		return byKey[key]
	}
	for i, user := range dir.Config.Users {
		of(user.UserName).user = &dir.Config.Users[i]
	}
	for _, verdict := range record.People {
		if person := of(verdict.UserName); verdict.Answer != (Answer{}) {
			row, damaged := verdict.row(verdict.UserName, recordFile)
			problems = append(problems, damaged...)
			if len(damaged) == 0 {
				person.recorded, person.recordedRow = verdict, &row
			}
		}
	}
	for _, row := range rows {
		person := of(row.userName)
		person.rows = append(person.rows, row)
	}
	for _, p := range byKey {
		if len(p.rows) > 0 || p.recordedRow != nil || p.whyGone() == "" {
			people = append(people, p)
		}
	}
	slices.SortFunc(people, func(a, b *person) int { return address.Compare(a.userName, b.userName) })
	return people, problems
}

func (c *Certification) judge(
	people []*person, removalOf func(desired.User) revoke.Revocation, o Options,
) (revocations map[string]revoke.Revocation, problems diag.List) {
	revocations = map[string]revoke.Revocation{}
	for _, person := range people {
		verdict, due, refused := person.judge()
		problems = append(problems, refused...)
		if due {
			change := Edit{
				UserName: verdict.UserName, Decision: verdict.Decision, Reviewer: verdict.Reviewer,
				File: person.user.Pos.File,
			}
			key := address.Key(verdict.UserName)
			if verdict.Decision == RemoveExtras {
				revocations[key] = revoke.DropExtras
				change.NoAccess = len(revoke.WithoutExtras(*person.user).GrantsOn(o.Today)) == 0
			} else {
				revocations[key] = removalOf(*person.user)
				change.Absent = revocations[key] == revoke.MarkAbsent
			}
			c.Edits = append(c.Edits, change)
			if o.Write {
				verdict.Edited = o.Today
			}
		}
		c.People = append(c.People, verdict)
		c.comments = append(c.comments, commentsOn(verdict, person.rows)...)
	}
	return revocations, problems
}

// warnOfRounds is for last quarter's workbook or record, given by mistake.
func (c *Certification) warnOfRounds(rows []workbookRow) {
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
	err = dir.Write(edits, fileio.File{Path: c.RecordFile, Data: data})
	c.Written = err == nil
	return err
}
