package sandbox

import (
	"cmp"
	"encoding/json"
	"math/rand/v2"
	"net/http"
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// object is a reply built key by key. It does not use the client's types, so a mistake in them shows in tests.
type object map[string]json.RawMessage

func raw[T string | int | bool | []string | object | []object](value T) json.RawMessage {
	encoded, _ := json.Marshal(value) // these types always encode
	return encoded
}

func putList[T string | object](o object, key string, items []T, behaviour Behaviour) {
	switch {
	case len(items) > 0:
		if behaviour.ShuffleLists {
			items = slices.Clone(items)
			rand.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
		}
		o[key], _ = json.Marshal(items) // these types always encode
	case behaviour.EmptyLists == "null":
		o[key] = json.RawMessage("null")
	case behaviour.EmptyLists != "missing":
		o[key] = json.RawMessage("[]")
	}
}

func (c *Company) reply(user perm.User) object {
	tree, err := c.expand(user.Permissions)
	if err != nil {
		panic("the sandbox holds a user that it would refuse: " + err.Error())
	}
	tree.Workspaces = c.withRepeats(tree)
	var roles []object
	for _, role := range tree.Roles {
		o := object{"roleName": raw(role.Name), "roleId": raw(role.ID)}
		putList(o, "appGroup", c.workspaceReplies(role.Workspaces), c.Behaviour)
		roles = append(roles, o)
	}
	permissions := object{}
	putList(permissions, "companyPermissions", tree.Company, c.Behaviour)
	putList(permissions, "roles", roles, c.Behaviour)
	putList(permissions, "appGroup", c.workspaceReplies(tree.Workspaces), c.Behaviour)

	o := object{
		"schemas": raw([]string{userSchema}), "id": raw(user.ID), "userName": raw(user.UserName),
		"name":      raw(object{"givenName": raw(user.Name.Given), "familyName": raw(user.Name.Family)}),
		"createdAt": c.timeReply(user.CreatedAt), "lastSignInAt": c.timeReply(user.LastSignInAt),
		"permissions": raw(permissions),
	}
	if user.Department != "" {
		o["department"] = raw(user.Department)
	}
	if c.Behaviour.ShowActive {
		o["active"] = raw(!c.isSuspended(user))
	}
	if c.Behaviour.UnknownKeys {
		o["meta"] = raw(object{"resourceType": raw("User")})
	}
	return o
}

func (c *Company) timeReply(t perm.Timestamp) json.RawMessage {
	t = cmp.Or(t, "N/A")
	if t == "N/A" && c.Behaviour.OlderReplies {
		t = "Thursday, January 1, 1970 12:00:00 AM"
	}
	return raw(string(t))
}

func (c *Company) workspaceReplies(entries []perm.Workspace) []object {
	setIDKey := "appGroupPermissionSetId"
	if c.Behaviour.OlderReplies {
		setIDKey = "appGroupPermissionSetID"
	}
	var replies []object
	for _, entry := range entries {
		var sets, teams []object
		for _, set := range entry.Sets {
			o := object{"appGroupPermissionSetName": raw(set.Name), setIDKey: raw(set.ID)}
			putList(o, "permissions", set.Permissions, c.Behaviour)
			sets = append(sets, o)
			if c.Behaviour.RepeatSetPermissions {
				entry.Permissions = slices.Concat(entry.Permissions, set.Permissions)
			}
		}
		for _, team := range entry.Teams {
			o := object{"teamName": raw(team.Name), "teamId": raw(team.ID)}
			putList(o, "teamPermissions", team.Permissions, c.Behaviour)
			teams = append(teams, o)
		}
		if c.Behaviour.ShowImplied {
			sorted := slices.Sorted(slices.Values(entry.Permissions))
			entry.Permissions = meaning.WithImplied(perm.WorkspaceScope, sorted)
		}
		o := object{"appGroupName": raw(entry.Name), "appGroupId": raw(entry.ID)}
		shown := slices.DeleteFunc(slices.Clone(entry.Permissions), c.isHidden)
		putList(o, "appGroupPermissions", shown, c.Behaviour)
		putList(o, "appGroupPermissionSets", sets, c.Behaviour)
		putList(o, "team", teams, c.Behaviour)
		if c.Behaviour.UnknownKeys {
			o["appGroupRegion"] = raw("unknown")
		}
		replies = append(replies, o)
	}
	return replies
}

func writeJSON(w http.ResponseWriter, status int, body object) {
	if w.Header().Get("Content-Type") == "" {
		w.Header().Set("Content-Type", "application/json")
	}
	w.WriteHeader(status)
	_, _ = w.Write(raw(body)) // the client may have gone
}

// writeError labels its JSON as HTML and gives the status as a number, as Braze does.
func writeError(w http.ResponseWriter, status int, detail string) {
	w.Header().Set("Content-Type", "text/html; charset=UTF-8")
	writeJSON(w, status, object{
		"schemas": raw([]string{errorSchema}), "status": raw(status), "detail": raw(detail),
	})
}
