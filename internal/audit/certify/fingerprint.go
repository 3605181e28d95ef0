package certify

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit/revoke"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// accessStamp is what a row says of the access that it showed. Its cells start with a letter, so no spreadsheet takes them for numbers.
type accessStamp struct {
	// origin is "git-" and the commit, or one of the two words below.
	origin string
	day    perm.Date
	// access and base are digests of all access, and of what would be left without the extras.
	access, base string
}

const (
	originCommitted   = "git-"
	originUncommitted = "uncommitted"
	originNoGit       = "no-git"
)

var fingerprintForm = regexp.MustCompile(`^f1-(\d{4}-\d\d-\d\d)-([0-9a-f]{16})-([0-9a-f]{16})-[0-9a-f]{16}$`)

func stampOf(user desired.User, origin string, day perm.Date) accessStamp {
	return accessStamp{origin, day, digestOf(user, day), digestOf(revoke.WithoutExtras(user), day)}
}

// fingerprint ends in a seal over the row's address and commit. That catches accidents, not forgery.
func (s accessStamp) fingerprint(userName string) string {
	stamp := fmt.Sprintf("f1-%s-%s-%s", s.day, s.access, s.base)
	return stamp + "-" + shortHash([]string{stamp, s.origin, shownKey(userName)})
}

// parseStamp reports whether a fingerprint is one, and whether it was made for this address and origin.
func parseStamp(userName, origin, fingerprint string) (stamp accessStamp, wellFormed, sealed bool) {
	fingerprint = strings.ToLower(fingerprint)
	parts := fingerprintForm.FindStringSubmatch(fingerprint)
	if parts == nil {
		return stamp, false, false
	}
	stamp = accessStamp{strings.ToLower(origin), perm.Date(parts[1]), parts[2], parts[3]}
	return stamp, true, stamp.fingerprint(userName) == fingerprint
}

// shownKey is the identity of an address as a cell shows it, where a look-alike letter is spelled out.
func shownKey(userName string) string { return address.Key(safe.Text(userName)) }

// digestOf stands for what Braze would be sent on each day from one on, by meaning.
func digestOf(user desired.User, from perm.Date) string {
	const forever = "9999-12-31"
	ends := map[perm.Date]bool{}
	for _, grant := range user.GrantsOn(from) {
		ends[cmp.Or(grant.Expires, forever)] = true
	}
	lastDays := map[string]perm.Date{}
	for day := range ends {
		tree, _ := desired.Unite(user.UserName, user.GrantsOn(day)) // the loader has refused conflicts
		for _, held := range digestLines(tree) {
			lastDays[held] = max(lastDays[held], day)
		}
	}
	lines := []string{string(user.Expires)}
	for held, last := range lastDays {
		lines = append(lines, held+string(last))
	}
	slices.Sort(lines)
	return shortHash(lines)
}

// digestLines has a line for each entry and permission. It reads legacy strings as migrate rewrites them.
func digestLines(tree perm.Permissions) (lines []string) {
	within := func(place, kind string, ref perm.Ref) string {
		if ref.ID != "" {
			ref.Name = "" // only the ID is sent
		}
		place += joinWithLengths([]string{kind, spelling.FoldAccents(ref.Name), ref.ID})
		lines = append(lines, place)
		return place
	}
	list := func(place string, scope perm.Scope, permissions []string) {
		for _, permission := range meaning.Of(perm.LaterTable, scope, permissions) {
			lines = append(lines, place+joinWithLengths([]string{permission}))
		}
	}
	list("", perm.CompanyScope, tree.Company)
	for _, role := range tree.Roles {
		within("", "role", role.Ref())
	}
	for _, workspace := range tree.Workspaces {
		place := within("", "workspace", workspace.Ref())
		list(place, perm.WorkspaceScope, workspace.Permissions)
		for _, set := range workspace.Sets {
			within(place, "set", set.Ref())
		}
		for _, team := range workspace.Teams {
			list(within(place, "team", team.Ref()), perm.TeamScope, team.Permissions)
		}
	}
	return lines
}

// joinWithLengths puts each text after its length, so that no two lists give the same.
func joinWithLengths(texts []string) string {
	var out strings.Builder
	for _, text := range texts {
		out.WriteString(strconv.Itoa(len(text)))
		out.WriteByte(':')
		out.WriteString(text)
	}
	return out.String()
}

func shortHash(texts []string) string {
	sum := sha256.Sum256([]byte(joinWithLengths(texts)))
	return hex.EncodeToString(sum[:8])
}
