package desired

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// resolver gives users the grants of their profiles.
type resolver struct {
	profiles map[string]Profile
	// hints are those for unknown names, since many users may have the same one.
	hints map[string]string
	// shared has, by sharingKey, the one list of grants for all who get the same.
	shared map[string][]Grant
}

func newResolver(profiles map[string]Profile) resolver {
	return resolver{profiles: profiles, hints: map[string]string{}, shared: map[string][]Grant{}}
}

// resolve adds the profiles' grants to the user's own.
func (r resolver) resolve(d unresolvedUser) (user User, problems, warnings diag.List) {
	user = d.User
	given := make([][]Grant, len(d.references))
	for i, reference := range d.references {
		profile, ok := r.profiles[reference.name]
		if !ok {
			problems = append(problems, r.unknownProfile(reference))
			continue
		}
		user.Profiles = append(user.Profiles, reference.name)
		grants, refused, unmatched := reference.trim(profile.Grants)
		given[i], problems, warnings = grants, append(problems, refused...), append(warnings, unmatched...)
		for _, exception := range reference.without {
			exception.Profile, exception.Expires = reference.name, reference.expires
			user.Exceptions = append(user.Exceptions, exception)
		}
	}
	if user.Absent {
		user.Grants, user.Exceptions = nil, nil
		return user, problems, warnings
	}

	key, canShare := d.sharingKey()
	if grants, ok := r.shared[key]; ok && canShare {
		user.Grants = grants
		return user, problems, warnings
	}
	user.Grants = d.grantsWith(given)
	conflicts := setConflicts(user)
	if canShare && len(conflicts) == 0 { // a conflict is reported for each user, by name
		r.shared[key] = user.Grants
	}
	return user, append(problems, conflicts...), warnings
}

// sharingKey is the same for users who get the same grants. Someone with a grant of their own shares with nobody,
// since that grant has its place in their file.
func (d unresolvedUser) sharingKey() (key string, canShare bool) {
	if len(d.Grants) > 0 {
		return "", false
	}
	var b strings.Builder
	b.WriteString(string(d.Expires))
	for _, reference := range d.references {
		fmt.Fprintf(&b, "\n%q %s", reference.name, reference.expires)
		for _, e := range reference.without {
			fmt.Fprintf(&b, " %s %#v %#v %q", e.Kind, e.Workspace, e.Ref, e.Strings())
		}
	}
	return b.String(), true
}

// grantsWith returns the user's own grants and then those that each reference gives, with expiries passed down.
func (d unresolvedUser) grantsWith(given [][]Grant) []Grant {
	grants := slices.Concat(append([][]Grant{d.Grants}, given...)...)
	next := len(d.Grants)
	for i, reference := range d.references {
		for range given[i] {
			grants[next].Expires = grants[next].Expires.Earlier(reference.expires)
			grants[next].Dated = grants[next].Dated || reference.expires != ""
			next++
		}
	}
	for i := range grants {
		grants[i].Expires = grants[i].Expires.Earlier(d.Expires)
	}
	return slices.Clip(grants) // so that an append never writes to a shared list
}

// setConflicts returns the conflicts of Unite. They need a set, and teams have no part in them.
func setConflicts(user User) diag.List {
	if !slices.ContainsFunc(user.Grants, func(g Grant) bool { return g.Kind == SetGrant }) {
		return nil
	}
	_, conflicts := Unite(user.UserName, ofKind(user.Grants, WorkspaceGrant, SetGrant))
	return conflicts
}

func (r resolver) unknownProfile(reference profileReference) diag.Problem {
	if r.hints[reference.name] == "" {
		r.hints[reference.name] = unknownProfileHint(reference.name, r.profiles)
	}
	return diag.Problem{
		Pos: reference.pos, Message: fmt.Sprintf("unknown profile %q", reference.name), Hint: r.hints[reference.name],
	}
}

func unknownProfileHint(name string, profiles map[string]Profile) string {
	if joinedItems.MatchString(name) {
		return joinedHint
	}
	return spelling.Hint(name, spelling.Words(slices.Sorted(maps.Keys(profiles))),
		fmt.Sprintf("create profiles/%s.yaml, or remove the reference", name))
}
