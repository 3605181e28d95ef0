package plan

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// warnOfInactive names the declared users whose replies have "active": false. Most have no change that could show it.
func (b *builder) warnOfInactive() {
	var userNames []string
	for _, user := range b.Desired.Users {
		live := b.account(user.UserName)
		if live != nil && live.Suspended() && !user.Absent && b.planned[address.Key(user.UserName)] {
			userNames = append(userNames, user.UserName)
		}
	}
	if len(userNames) == 0 {
		return
	}
	slices.SortFunc(userNames, address.Compare)
	b.warn(diag.Problem{
		Code:    "inactive",
		Message: "Braze shows active: false for " + english.List(userNames, 10) + ", which may mean suspended",
		Hint:    `look in the dashboard; for someone who has left, run "scim-sync remove"`,
	})
}

// warnOfMisspeltSettings catches an entry of protect or ignore that shields nobody because it is a letter or two off.
func (b *builder) warnOfMisspeltSettings() {
	settings := b.Desired.Settings
	checkProtect := b.typoCheck("protect", settings.Protect)
	checkIgnore := b.typoCheck("ignore", settings.Ignore)
	for _, user := range b.Desired.Users {
		checkProtect(user.UserName, user.Pos)
		if user.Absent && settings.Protects(user.UserName) {
			b.warn(diag.Problem{
				Pos:     user.Pos,
				Message: user.UserName + " is both protected and declared absent",
				Hint:    "the account cannot be deleted until it is taken out of protect",
			})
		}
	}
	for _, change := range b.plan.Changes {
		if change.Action == Delete {
			checkProtect(change.UserName, change.Pos)
			checkIgnore(change.UserName, change.Pos)
		}
	}
}

// typoCheck returns a function that warns if an entry under a key of the settings is nearly a given address.
// An entry that covers some declared user is taken to be right.
func (b *builder) typoCheck(key string, entries []string) func(userName string, pos diag.Pos) {
	listed, typos := address.NewSet(entries), spelling.NewTypos(entries)
	coversSomeone := map[string]bool{} // filled in as needed
	return func(userName string, pos diag.Pos) {
		if listed.Has(userName) {
			return
		}
		for _, entry := range typos.Of(userName) {
			if _, known := coversSomeone[entry]; !known {
				coversSomeone[entry] = b.coversADeclaredUser(entry)
			}
			if !coversSomeone[entry] {
				b.warn(diag.Problem{
					Pos:     pos,
					Message: fmt.Sprintf("%s lists %s, which does not cover %s", key, entry, userName),
					Hint:    "correct it in scim-sync.yaml if it is a typo",
				})
			}
		}
	}
}

func (b *builder) coversADeclaredUser(entry string) bool {
	covered := address.NewSet([]string{entry})
	return slices.ContainsFunc(b.Desired.Users, func(user desired.User) bool { return covered.Has(user.UserName) })
}
