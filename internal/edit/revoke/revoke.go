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

// Revocation is a way to take access from one user. The zero value takes nothing.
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
	isExtra := func(grant desired.Grant) bool { return grant.Profile == "" }
	user.Grants = slices.DeleteFunc(slices.Clone(user.Grants), isExtra)
	return user
}

// Edits returns the edits for some revocations, by address key. It proves that they change nothing else.
func Edits(dir *edit.Dir, revocations map[string]Revocation) (edit.Edits, error) {
	edits, err := Draft(dir, revocations)
	if err != nil || len(revocations) == 0 {
		return edits, err
	}
	after, err := dir.Load(edits)
	if err != nil {
		return nil, edit.WouldNotLoad{Problems: diag.Of(err)}
	}
	return edits, proveRevoked(dir.Config, after, revocations)
}

// Draft is Edits without the proof, for a caller that loads the result anyway and asks WasMade.
func Draft(dir *edit.Dir, revocations map[string]Revocation) (edit.Edits, error) {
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
	return edits, diag.Join(dir.EditAll(edits, changes))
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

// proveRevoked demands that each user is as their revocation should leave them, and everyone else as before.
func proveRevoked(before, after *desired.Config, revocations map[string]Revocation) error {
	remaining := access.ByAddress(after)
	var problems diag.List
	for _, user := range before.Users {
		key := address.Key(user.UserName)
		if !revocations[key].WasMade(user, remaining[key]) {
			problems = append(problems, diag.Problem{
				Pos:     user.Pos,
				Message: "nothing was written, because the edit would not leave " + user.UserName + " as decided",
				Hint:    "make this change by hand",
			})
		}
	}
	return diag.Join(problems)
}

// WasMade reports whether this revocation, and nothing else, has happened to a user.
// after is the zero User for someone who is no longer declared.
func (r Revocation) WasMade(before, after desired.User) bool {
	declared := after.UserName != ""
	want := before
	switch r {
	case DropUser:
		return !declared
	case DropExtras:
		want = WithoutExtras(before)
	case MarkAbsent:
		want.Absent, want.Grants = true, nil
	}
	return declared && slices.Equal(want.Profiles, after.Profiles) && access.Unchanged(want, after)
}
