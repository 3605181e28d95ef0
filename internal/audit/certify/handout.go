package certify

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spreadsheet"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

const detailsSheet = "All access"

// Handout is the workbooks of one periodic review, and its JSON.
type Handout struct {
	FormatVersion int       `json:"formatVersion"`
	AsOf          perm.Date `json:"asOf"`
	// Commit is empty unless the files are just as it has them.
	Commit      string            `json:"commit,omitempty"`
	Uncommitted bool              `json:"uncommitted,omitempty"`
	Workbooks   []HandoutWorkbook `json:"workbooks"`
	Unknown     []plan.Unknown    `json:"unknown,omitempty"`
	Warnings    diag.List         `json:"warnings,omitempty"`

	out      string
	settings desired.Settings
	staff    *hr.List
	users    map[string]desired.User
	// accounts is nil unless Braze was read.
	accounts map[string]observed.Lookup
	company  *access.Company
}

// HandoutWorkbook is one reviewer's share. The last may have no reviewer.
type HandoutWorkbook struct {
	File     string   `json:"file"`
	Reviewer string   `json:"reviewer,omitempty"`
	People   []string `json:"people"`
}

// isReviewable leaves out those who have no access to confirm.
func isReviewable(user desired.User, today perm.Date) bool {
	return !user.Absent && !user.Expires.Lapsed(today)
}

// lastCommit returns the last commit, if there is one, and the files that differ from it.
func lastCommit(ctx context.Context, dir string) (commit string, uncommitted map[string]bool, err error) {
	if missing := source.MissingSubmodules(dir); len(missing) > 0 {
		return "", nil, missing
	}
	repo, err := history.Open(ctx, dir)
	if errors.Is(err, history.ErrNoRepository) {
		return "", nil, nil
	}
	if err != nil || repo.Head == "" {
		return "", nil, err
	}
	uncommitted, err = repo.UncommittedFiles(ctx)
	return repo.Head, uncommitted, err
}

// NewHandout shares everyone out among the managers. It writes nothing yet.
func NewHandout(ctx context.Context, dir string, in plan.Input, staff *hr.List, out string) (*Handout, error) {
	commit, uncommitted, err := lastCommit(ctx, dir)
	if err != nil {
		return nil, err
	}
	h := &Handout{
		FormatVersion: 1, AsOf: in.Today, Commit: commit, out: out,
		settings: in.Desired.Settings, staff: staff, users: map[string]desired.User{}, company: &access.Company{},
	}
	h.Uncommitted = len(uncommitted) > 0
	if h.Uncommitted || commit == "" {
		cause := dir + " is in no git commit"
		if h.Uncommitted {
			cause = dir + " differs from the last commit"
		}
		h.Commit = ""
		h.Warnings = diag.List{
			{
				Message: cause + ", so the record of this review will name no commit",
				Hint:    "commit the files, and write the workbooks again",
			},
		}
	}
	people := map[string][]string{}
	for _, user := range in.Desired.Managed() {
		if isReviewable(user, in.Today) {
			manager, _ := h.staff.ManagerOf(user.UserName)
			people[manager], h.users[user.UserName] = append(people[manager], user.UserName), user
		}
	}
	if len(people) == 0 {
		return nil, diag.Problem{
			Message: dir + " declares nobody to review",
			Hint:    "check --dir; ignored, absent and expired users are left out",
		}
	}
	managers := slices.DeleteFunc(slices.Sorted(maps.Keys(people)), func(manager string) bool { return manager == "" })
	for i, stem := range edit.FileStems(managers) {
		h.Workbooks = append(h.Workbooks, HandoutWorkbook{
			filepath.Join(out, stem+".xlsx"), managers[i], people[managers[i]],
		})
	}
	if rest := people[""]; len(rest) > 0 {
		h.Workbooks = append(h.Workbooks, HandoutWorkbook{File: filepath.Join(out, "no-manager.xlsx"), People: rest})
	}
	if len(managers) == 0 {
		h.Warnings = append(h.Warnings, diag.Problem{
			Message: "HR's list gives no manager for anyone who is declared",
			Hint:    `export it with a column "manager email"`,
		})
	}
	return h, cmp.Or(checkOutside(dir, out, "--out"), h.checkFree())
}

// checkOutside keeps files away from where every later run would warn of them, or take them for a user's.
func checkOutside(dir, path, flag string) error {
	if inside, ok := fileio.Within(dir, path); ok && !source.IsHidden(inside) {
		return diag.Problem{
			Pos:     diag.Pos{File: path},
			Message: flag + " is inside --dir, which is for users, profiles and settings",
			Hint:    "choose a place outside it",
		}
	}
	return nil
}

// checkFree ignores letter case, as the disks that the folder may be copied to do.
func (h *Handout) checkFree() error {
	entries, err := os.ReadDir(h.out)
	if err != nil && fileio.Exists(h.out) {
		return diag.Problem{
			Pos:     diag.Pos{File: h.out},
			Message: "this is not a folder that can be read", Hint: "give --out a new folder",
		}
	}
	there := map[string]string{}
	for _, entry := range entries {
		there[strings.ToLower(entry.Name())] = entry.Name()
	}
	for _, workbook := range h.Workbooks {
		if name := there[filepath.Base(workbook.File)]; name != "" {
			return diag.Problem{
				Pos:     diag.Pos{File: filepath.Join(h.out, name)},
				Message: "nothing was written, because this workbook exists and may hold decisions",
				Hint:    "give --out a new folder",
			}
		}
	}
	return nil
}

// Observe reads each person's account, for the last sign-in and the contents of roles and sets.
func (h *Handout) Observe(ctx context.Context, directory *reconcile.Directory, braze *reconcile.Braze) error {
	in, err := directory.Observe(ctx, braze, slices.SortedFunc(maps.Keys(h.users), address.Compare)...)
	if err != nil {
		return err
	}
	h.accounts, h.company = map[string]observed.Lookup{}, access.Learn(in.Observed)
	for _, lookup := range in.Observed {
		h.accounts[address.Key(lookup.UserName)] = lookup
		if lookup.Err != nil {
			h.Unknown = append(h.Unknown, plan.UnknownOf(lookup, h.users[lookup.UserName].Pos))
		}
	}
	return nil
}

// Write writes all workbooks or none.
func (h *Handout) Write() error {
	files := make([]fileio.File, len(h.Workbooks))
	for i, workbook := range h.Workbooks {
		data, err := spreadsheet.Workbook(h.sheets(workbook)...)
		if err != nil {
			return err
		}
		files[i] = fileio.File{Path: workbook.File, Data: data}
	}
	if err := h.checkFree(); err != nil {
		return err
	}
	return fileio.ChangeAll(files, nil, 0o600)
}
