package review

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
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// certStamp is what a row says of the access that it showed. Its cells start with a letter, so no spreadsheet takes them for numbers.
type certStamp struct {
	// origin is "git-" and the commit, or one of the two words below.
	origin string
	day    perm.Date
	// access and base are digests of all access, and of what would be left without the extras.
	access, base string
}

const (
	certCommitted   = "git-"
	certUncommitted = "uncommitted"
	certNoGit       = "no-git"
)

var certFingerprintForm = regexp.MustCompile(`^f1-(\d{4}-\d\d-\d\d)-([0-9a-f]{16})-([0-9a-f]{16})-[0-9a-f]{16}$`)

func certStampOf(user desired.User, origin string, day perm.Date) certStamp {
	return certStamp{origin, day, certDigest(user, day), certDigest(edit.WithoutExtras(user), day)}
}

// fingerprint ends in a seal over the row's address and commit. That catches accidents, not forgery.
func (s certStamp) fingerprint(userName string) string {
	stamp := fmt.Sprintf("f1-%s-%s-%s", s.day, s.access, s.base)
	return stamp + "-" + certHash([]string{stamp, s.origin, certKey(userName)})
}

// certParseStamp reports whether a fingerprint is one, and whether it was made for this address and origin.
func certParseStamp(userName, origin, fingerprint string) (stamp certStamp, wellFormed, sealed bool) {
	fingerprint = strings.ToLower(fingerprint)
	parts := certFingerprintForm.FindStringSubmatch(fingerprint)
	if parts == nil {
		return stamp, false, false
	}
	stamp = certStamp{strings.ToLower(origin), perm.Date(parts[1]), parts[2], parts[3]}
	return stamp, true, stamp.fingerprint(userName) == fingerprint
}

// certKey is the identity of an address as a cell shows it, where a look-alike letter is spelled out.
func certKey(userName string) string { return address.Key(safe.Text(userName)) }

// certDigest stands for what Braze would be sent on each day from one on, by meaning.
func certDigest(user desired.User, from perm.Date) string {
	const forever = "9999-12-31"
	ends := map[perm.Date]bool{}
	for _, grant := range user.GrantsOn(from) {
		ends[cmp.Or(grant.Expires, forever)] = true
	}
	type thing struct {
		workspace, team, role, set perm.Ref
		permission                 string
	}
	identity := func(ref perm.Ref) perm.Ref {
		if ref.ID != "" {
			return perm.Ref{ID: ref.ID} // only the ID is sent
		}
		return perm.Ref{Name: spelling.FoldAccents(ref.Name)}
	}
	lastDays := map[thing]perm.Date{}
	for day := range ends {
		tree, _ := desired.Unite(user.UserName, user.GrantsOn(day)) // the loader has refused conflicts
		for _, h := range policy.Live(tree, &policy.Company{}) {
			held := thing{identity(h.Workspace), identity(h.Team), identity(h.Role), identity(h.Set), h.Permission}
			lastDays[held] = max(lastDays[held], day)
		}
	}
	lines := []string{string(user.Expires)}
	for t, last := range lastDays {
		lines = append(lines, certJoin([]string{
			t.workspace.Name, t.workspace.ID, t.team.Name, t.team.ID, t.role.Name, t.role.ID, t.set.Name, t.set.ID, t.permission, string(last),
		}))
	}
	slices.Sort(lines)
	return certHash(lines)
}

// certJoin puts each text after its length, so that no two lists give the same.
func certJoin(texts []string) string {
	var out strings.Builder
	for _, text := range texts {
		out.WriteString(strconv.Itoa(len(text)))
		out.WriteByte(':')
		out.WriteString(text)
	}
	return out.String()
}

func certHash(texts []string) string {
	sum := sha256.Sum256([]byte(certJoin(texts)))
	return hex.EncodeToString(sum[:8])
}
