package review

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// Observe makes the review a live one. It reads only those who can be in the answer.
func (in *Input) Observe(ctx context.Context, directory *reconcile.Directory, braze *reconcile.Braze) (err error) {
	files, asked := declarationsOf(directory.Declared()), in.Question.UserName
	mayCover := func(userName string) bool { return in.Question.mayCover(userName, files[address.Key(userName)]) }
	if asked != "" && mayCover(asked) {
		// This address need not be in scope.
		in.Input, err = directory.Observe(ctx, braze, asked)
		if err == nil && in.Observed[0].User == nil && in.Observed[0].Err == nil {
			return fmt.Errorf("%s has no account in Braze", asked)
		}
	} else {
		in.Input, err = directory.ObserveWhere(ctx, braze, mayCover)
	}
	if err != nil {
		return err
	}
	in.Live, in.Provenance.Endpoint = true, braze.Endpoint().URL
	return nil
}

// declarationsOf gives what the files say of each address, by its key. A leaver is absent.
func declarationsOf(in plan.Input) map[string]desired.User {
	files := map[string]desired.User{}
	for _, user := range in.Desired.Managed() {
		files[address.Key(user.UserName)] = user
	}
	for _, leaver := range in.Leavers {
		files[address.Key(leaver.UserName)] = desired.User{Absent: true}
	}
	return files
}

// everyone returns the users that the question may cover, in address order.
func (r *Report) everyone(in Input) []User {
	var users []User
	add := func(user User, file desired.User) {
		user.noteProfiles(file, in.Today)
		if !file.Absent {
			user.fileDepartment = file.Department
		}
		users = append(users, user)
	}
	for _, file := range in.Desired.Managed() {
		if !in.Live && !file.Absent && in.Question.mayCover(file.UserName, file) {
			add(User{
				UserName: file.UserName, Name: file.Name.String(), Department: file.Department, File: file.Pos.File,
				Status: Declared, Expires: file.Expires, written: file.GrantsOn(in.Today),
			}, file)
		}
	}
	files := declarationsOf(in.Input)
	for _, lookup := range in.Observed {
		file, isDeclared := files[address.Key(lookup.UserName)]
		if lookup.Err != nil {
			r.Unknown = append(r.Unknown, plan.UnknownOf(lookup, file.Pos))
		}
		if lookup.User == nil || !in.Question.mayCover(lookup.UserName, file) {
			continue
		}
		user := User{
			UserName: lookup.User.UserName, Name: lookup.User.Name.String(), Department: lookup.User.Department,
			File:   file.Pos.File,
			Status: Declared, Expires: file.Expires,
			// Lapsed grants count here: Braze has them until the next apply.
			written: file.Grants, account: lookup.User,
		}
		user.LastSignIn, user.Inactive = audit.LastSignIn(*lookup.User), lookup.User.Inactive
		user.Activity = activityOf(*lookup.User, in.Today.AddDays(-r.dormantDays()))
		if !isDeclared {
			user.Status = Undeclared
		} else if file.Absent {
			user.Status = NotDeleted
		}
		add(user, file)
	}
	slices.SortFunc(users, func(a, b User) int { return address.Compare(a.UserName, b.UserName) })
	return users
}

// inDepartment notes those who have none, since they might belong to it.
func (r *Report) inDepartment(user User) bool {
	asked := r.Question.Department
	if asked == "" || user.fileDepartment == asked {
		return true
	}
	if user.Department == "" {
		r.NoDepartment = append(r.NoDepartment, user.UserName)
	}
	department, _ := meaning.FindDepartment(user.Department)
	return department == asked
}

func (u *User) noteProfiles(declared desired.User, today perm.Date) {
	u.Profiles = audit.ProfilesOn(declared, today)
	for _, exception := range declared.Exceptions {
		if slices.Contains(u.Profiles, exception.Profile) {
			u.Exceptions = append(u.Exceptions, "profile "+exception.Profile+" without "+exception.Label())
			u.exceptionCount += max(1, len(exception.Permissions))
		}
	}
}

func (r *Report) dormantDays() int { return cmp.Or(r.Question.DormantDays, defaultDormantDays) }

// activityOf calls an account dormant when its last sign-in, or else its creation, was on the cutoff day or before.
func activityOf(account perm.User, cutoff perm.Date) Activity {
	since, known := account.LastSignInAt.Date()
	if known && since == "" {
		since, _ = account.CreatedAt.Date()
	}
	switch {
	case since == "":
		return UnknownActivity
	case since <= cutoff:
		return Dormant
	}
	return Active
}
