// Package revoke takes the extras from users, or takes users out of the files. Start at Edits.
package revoke

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Revocation is a way to take access from one user.
type Revocation int

// The revocations.
const (
	// DropExtras removes the user's own permissions, and keeps their profiles, exceptions and expiry.
	DropExtras Revocation = iota + 1
	// DropUser takes the user out of their file, which deletes the account only if git remembers them.
	DropUser
	// MarkAbsent writes "state: absent".
	MarkAbsent
)

// WithoutExtras is what DropExtras leaves of a user.
func WithoutExtras(user desired.User) desired.User {
	user.Grants = slices.DeleteFunc(slices.Clone(user.Grants), func(g desired.Grant) bool { return g.Profile == "" })
	return user
}

// Edits returns the edits for some revocations, by address key. It proves that they change nothing else.
func Edits(dir *edit.Dir, revocations map[string]Revocation) (edit.Edits, error) {
	changes, edits := map[string]func(*yamledit.File) error{}, edit.Edits{}
	for _, user := range dir.Config.Users {
		if revocations[address.Key(user.UserName)] != 0 {
			changes[dir.Name(user.Pos.File)] = func(file *yamledit.File) error {
				for key, user := range edit.Declarations(file) {
					revocations[key].apply(file, user)
				}
				return nil
			}
		}
	}
	if err := diag.Join(dir.EditAll(edits, changes)); err != nil || len(changes) == 0 {
		return edits, err
	}
	after, err := dir.Load(edits)
	if err != nil {
		return nil, edit.WouldNotLoad{Problems: diag.Of(err)}
	}
	return edits, proveRevoked(dir.Config, after, revocations)
}

func (r Revocation) apply(file *yamledit.File, user edit.Declaration) {
	switch r {
	case DropExtras:
		yamledit.Delete(user.Node, "permissions")
	case DropUser:
		file.Remove(user.Node)
	case MarkAbsent:
		yamledit.Set(user.Node, "state", yamledit.Text("absent"))
	}
}

func proveRevoked(before, after *desired.Config, revocations map[string]Revocation) error {
	left := make(map[string]desired.User, len(after.Users))
	for _, user := range after.Users {
		left[address.Key(user.UserName)] = user
	}
	var problems diag.List
	for _, want := range before.Users {
		key := address.Key(want.UserName)
		got, declared := left[key]
		switch revocations[key] {
		case DropExtras:
			want = WithoutExtras(want)
		case MarkAbsent:
			want.Absent, want.Grants = true, nil
		case DropUser:
		}
		if declared == (revocations[key] == DropUser) || declared && (!slices.Equal(want.Profiles, got.Profiles) || !access.Unchanged(want, got)) {
			problems = append(problems, diag.Problem{
				Pos: want.Pos, Message: "nothing was written, because the edit would not leave " + want.UserName + " as decided", Hint: "make this change by hand",
			})
		}
	}
	return diag.Join(problems)
}
