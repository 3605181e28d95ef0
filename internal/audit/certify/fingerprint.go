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

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit/revoke"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// accessStamp is what a row says of the access that it showed.
// Its cells start with a letter, so no spreadsheet takes them for numbers.
type accessStamp struct {
	// origin is "git-" and the commit, or one of the two words below.
	origin string
	day    perm.Date
	// access is a digest of all their access, and base of what their profiles alone give.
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

// digestOf stands for what Braze would be sent on each day from one on. Legacy strings count as migrate rewrites
// them. Workbooks hold these digests, so the result for given access must never change.
func digestOf(user desired.User, from perm.Date) string {
	const forever = "9999-12-31"
	ends := map[perm.Date]bool{}
	for _, grant := range user.GrantsOn(from) {
		ends[cmp.Or(grant.Expires, forever)] = true
	}
	lastDays := map[string]perm.Date{}
	for day := range ends {
		for _, entry := range access.Sent(user.GrantsOn(day)).Under(perm.LaterTable) {
			for _, line := range digestLines(entry) {
				lastDays[line] = max(lastDays[line], day)
			}
		}
	}
	lines := []string{string(user.Expires)}
	for line, last := range lastDays {
		lines = append(lines, line+string(last))
	}
	slices.Sort(lines)
	return shortHash(lines)
}

// digestLines has a line for the entry itself, unless it is the company's, and one for each of its strings.
func digestLines(entry access.Entry) (lines []string) {
	spell := func(e entity.Entity) string {
		ref := e.Own()
		if ref.ID != "" {
			ref.Name = "" // only the ID is sent
		}
		return joinWithLengths([]string{string(e.Kind), spelling.FoldAccents(ref.Name), ref.ID})
	}
	var place string
	if entry.Kind == entity.Set || entry.Kind == entity.Team {
		place = spell(entry.ItsWorkspace())
	}
	if entry.Kind != entity.Company {
		place += spell(entry.Entity)
		lines = append(lines, place)
	}
	for _, permission := range entry.Permissions {
		lines = append(lines, place+joinWithLengths([]string{permission}))
	}
	return lines
}
