package plan

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func (b *builder) warn(pos diag.Pos, code, message, hint string) {
	b.plan.Warnings = append(b.plan.Warnings, diag.Problem{Pos: pos, Code: code, Message: message, Hint: hint})
}

func (b *builder) warnOfLastAdmin() {
	i := slices.IndexFunc(b.plan.Changes, Change.losesAdmin)
	if i < 0 {
		return
	}
	for _, user := range b.Desired.Managed() {
		if slices.ContainsFunc(user.GrantsOn(b.Today), func(g desired.Grant) bool {
			return g.Kind == desired.CompanyGrant && slices.Contains(g.Strings(), perm.Admin)
		}) {
			return
		}
	}
	b.warn(b.plan.Changes[i].Pos, "lastAdmin",
		fmt.Sprintf("the plan takes company admin from %s, and the files declare no admin", b.plan.Changes[i].UserName),
		"make sure that an account outside these files is an administrator, or nobody can manage Braze")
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

// linkChangedAddresses ties a delete to the creates for the same full name. A user who could
// not be read may be such a create, so the delete waits for them too. One who is out of scope
// only gets the warning: waiting for them would hold a narrowed run up for ever.
func (b *builder) linkChangedAddresses() {
	if b.plan.Summary.Delete == 0 {
		return
	}
	inScope, awaited := map[string]bool{}, map[string]bool{}
	for _, lookup := range b.Observed {
		inScope[address.Key(lookup.UserName)], awaited[address.Key(lookup.UserName)] = true, lookup.Err != nil
	}
	for _, change := range b.plan.Changes {
		awaited[address.Key(change.UserName)] = change.Action == Create
	}
	fullName := func(name perm.Name) string { return spelling.FoldCase(name.String()) }
	namesakes := map[string][]string{}
	for _, user := range b.Desired.Managed() {
		if key := address.Key(user.UserName); !user.Absent && fullName(user.Name) != "" && (awaited[key] || !inScope[key]) {
			namesakes[fullName(user.Name)] = append(namesakes[fullName(user.Name)], user.UserName)
		}
	}

	for i := range b.plan.Changes {
		change := &b.plan.Changes[i]
		if change.Action != Delete || namesakes[fullName(change.Before.Name)] == nil {
			continue
		}
		others := namesakes[fullName(change.Before.Name)]
		outcome := "The other address is outside this run, and may have no account yet"
		for _, other := range others {
			if awaited[address.Key(other)] {
				change.ReplacedBy, outcome = append(change.ReplacedBy, other), "The delete is skipped if the create fails"
			}
		}
		b.warn(change.Pos, "changedAddress",
			fmt.Sprintf("deleting %s while declaring %s, both named %s, looks like a changed address", change.UserName, english.List(others, 3), change.Before.Name),
			"Braze cannot rename an account: the old one's campaigns lose their author for good. "+outcome)
	}
}
