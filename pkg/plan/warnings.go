package plan

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func (b *builder) warn(pos diag.Pos, code, message, hint string) {
	b.plan.Warnings = append(b.plan.Warnings, diag.Problem{Pos: pos, Code: code, Message: message, Hint: hint})
}

// warnOfMisspeltSettings catches an entry that shields nobody because it is a letter or two off.
func (b *builder) warnOfMisspeltSettings() {
	settings := b.Desired.Settings
	protect, ignore := b.typoCheck("protect", settings.Protect), b.typoCheck("ignore", settings.Ignore)
	for _, user := range b.Desired.Users {
		protect(user.UserName, user.Pos)
		if user.Absent && settings.Protects(user.UserName) {
			b.warn(user.Pos, "", user.UserName+" is both protected and declared absent", "the account cannot be deleted until it is taken out of protect")
		}
	}
	for _, change := range b.plan.Changes {
		if change.Action == Delete {
			protect(change.UserName, change.Pos)
			ignore(change.UserName, change.Pos)
		}
	}
}

func (b *builder) typoCheck(key string, entries []string) func(userName string, pos diag.Pos) {
	listed, typos, inUse := address.NewSet(entries), spelling.NewTypos(entries), map[string]bool{}
	return func(userName string, pos diag.Pos) {
		if listed.Has(userName) {
			return
		}
		for _, entry := range typos.Of(userName) {
			if _, known := inUse[entry]; !known {
				one := address.NewSet([]string{entry})
				inUse[entry] = slices.ContainsFunc(b.Desired.Users, func(user desired.User) bool { return one.Has(user.UserName) })
			}
			if !inUse[entry] {
				b.warn(pos, "", fmt.Sprintf("%s lists %s, which does not cover %s", key, entry, userName), "correct it in scim-sync.yaml if it is a typo")
			}
		}
	}
}
