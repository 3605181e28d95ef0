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
	check := func(key string, entries []string, userName string, pos diag.Pos) {
		for _, entry := range entries {
			if spelling.IsTypo(entry, userName) && !address.Matches(entries, userName) &&
				!slices.ContainsFunc(b.Desired.Users, func(user desired.User) bool { return address.Matches([]string{entry}, user.UserName) }) {
				b.warn(pos, "", fmt.Sprintf("%s lists %s, which does not cover %s", key, entry, userName), "correct it in scim-sync.yaml if it is a typo")
			}
		}
	}
	for _, user := range b.Desired.Users {
		check("protect", settings.Protect, user.UserName, user.Pos)
		if user.Absent && settings.Protects(user.UserName) {
			b.warn(user.Pos, "", user.UserName+" is both protected and declared absent", "the account cannot be deleted until it is taken out of protect")
		}
	}
	for _, change := range b.plan.Changes {
		if change.Action == Delete {
			check("protect", settings.Protect, change.UserName, change.Pos)
			check("ignore", settings.Ignore, change.UserName, change.Pos)
		}
	}
}
