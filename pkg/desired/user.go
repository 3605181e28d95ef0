package desired

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// unresolvedUser is a user whose profiles are not yet looked up.
type unresolvedUser struct {
	User
	references []profileReference
	expiresAt  diag.Pos
}

type profileReference struct {
	pos     diag.Pos
	name    string
	expires perm.Date
	without []Grant
}

func (r *reader) user(node *yaml.Node) (unresolvedUser, bool) {
	if r.refuseListOfUsers(node) {
		return unresolvedUser{}, false
	}
	values, expires := r.mappingWithExpiry(node, "a user", "userName", "name", "department", "profiles",
		"permissions", "state",
		"id", "schemas", "createdAt", "lastSignInAt") // the last four are read-only keys of a pasted reply
	if values == nil {
		return unresolvedUser{}, false
	}
	name := r.mapping(values["name"], "name", "givenName", "familyName")
	user := unresolvedUser{
		User: User{
			Name:    perm.Name{Given: r.personName(name, "givenName"), Family: r.personName(name, "familyName")},
			Absent:  r.absent(values["state"]),
			Expires: expires,
			Grants:  r.grants(values["permissions"]),
		},
		references: r.profileReferences(values),
	}
	if expires != "" {
		user.expiresAt = r.pos(values["expires"])
	}
	if r.optionalText(values, "department") != "" {
		user.Department = r.department(values["department"])
	}

	if values["userName"] == nil {
		r.fail(node, "this user has no userName",
			`add "userName:" with their address; profiles belong in profiles/, and settings in scim-sync.yaml`)
		return user, false
	}
	userName, ok := r.text(values["userName"], "userName")
	if !ok {
		return user, false
	}
	// An account whose address hides a character can still be deleted.
	if accepted := address.Valid(userName) || user.Absent && address.WellFormed(userName); !accepted {
		r.fail(values["userName"], fmt.Sprintf("userName %+.300q is not an email address", userName),
			addressHint(userName))
		return user, false
	}
	user.UserName, user.Pos = userName, r.pos(values["userName"])
	r.warnIfIncomplete(values["userName"], user.User)
	return user, true
}

// warnIfIncomplete is no error, because Braze has such accounts and import must be able to adopt them.
func (r *reader) warnIfIncomplete(node *yaml.Node, user User) {
	missing := perm.User{Name: user.Name, Department: user.Department}.Missing()
	if len(missing) > 0 && !user.Absent {
		r.warn(node, fmt.Sprintf("%s has no %s", user.UserName, english.List(missing, len(missing))),
			"Braze needs a name and a department for every write; until you add them, the account keeps its own")
	}
}

func (r *reader) absent(node *yaml.Node) bool {
	state, ok := r.text(node, "state")
	if ok && !strings.EqualFold(state, "absent") && !strings.EqualFold(state, "present") {
		r.fail(node, fmt.Sprintf("unknown state %q", state),
			`write "absent" to delete the account, or "present", which is the default`)
	}
	return strings.EqualFold(state, "absent")
}

func (r *reader) profileReferences(values fields) []profileReference {
	var references []profileReference
	for _, item := range r.entries(values, "profiles") {
		reference := profileReference{pos: r.pos(item), name: item.Value}
		if item.Kind != yaml.ScalarNode {
			var entry fields
			entry, reference.expires = r.mappingWithExpiry(item, "a profile reference", "name", "without")
			if entry == nil {
				continue
			}
			reference.name, reference.without = r.optionalText(entry, "name"), r.exceptions(entry)
		}
		reference.name = spelling.FoldCase(reference.name)
		switch {
		case reference.name == "":
			r.fail(item, "this profile reference has no name", "write {name: on-call, expires: 2027-03-31}")
		case slices.ContainsFunc(references, func(other profileReference) bool { return other.name == reference.name }):
			r.fail(item, fmt.Sprintf("profile %q is listed twice", reference.name), "keep one")
		default:
			references = append(references, reference)
		}
	}
	return references
}
