package scaffold

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// SchemaKinds lists the kinds of file.
func SchemaKinds() []string { return []string{"user", "profile", "settings"} }

// Schema returns the JSON Schema of one kind of file, or of all kinds when kind is empty.
// extra has the permission strings to accept beside those of the catalog.
func Schema(kind string, extra map[perm.Scope][]string) ([]byte, error) {
	root := &node{
		Schema: "http://json-schema.org/draft-07/schema#",
		Title:  "scim-sync " + strings.TrimSpace(kind+" file"),
		Definitions: properties{
			"user":        user(),
			"profile":     profile(),
			"settings":    settings(),
			"permissions": permissions(),
		},
	}
	// This defines companyPermission, workspacePermission and teamPermission.
	for _, scope := range meaning.Scopes() {
		names := slices.Clone(extra[scope])
		for _, entry := range perm.Catalog() {
			if entry.Scope == scope {
				names = append(names, entry.String)
			}
		}
		root.Definitions[string(scope)+"Permission"] = wordInAnyCase(names...)
	}
	for _, candidate := range SchemaKinds() {
		if kind == "" || kind == candidate {
			root.AnyOf = append(root.AnyOf, ref(candidate))
		}
	}
	return safe.JSON(root)
}

func user() *node {
	name := object(properties{
		"givenName":  orNull(text()),
		"familyName": orNull(text()),
	})
	profileWithOptions := object(properties{
		"name":    text(),
		"expires": date(),
		"without": exceptions(),
	}, "name")
	return described("One dashboard user.", object(properties{
		"userName":     described("The email address, which is the identity.", emailAddress()),
		"name":         orNull(name),
		"department":   orNull(department()),
		"state":        described("absent deletes the account.", orNull(wordInAnyCase("present", "absent"))),
		"expires":      date(),
		"profiles":     list(anyOf(text(), profileWithOptions)),
		"permissions":  orNull(ref("permissions")),
		"id":           ignored(),
		"schemas":      ignored(),
		"createdAt":    ignored(),
		"lastSignInAt": ignored(),
	}, "userName"))
}

// exceptions is the list under a profile's "without".
func exceptions() *node {
	team := teamEntry(properties{"teamPermissions": listOfAtLeast(1, ref("teamPermission"))})
	workspace := workspaceEntry(properties{
		"appGroupPermissions":    listOfAtLeast(1, ref("workspacePermission")),
		"appGroupPermissionSets": listOfAtLeast(1, permissionSetEntry(properties{})),
		"team":                   listOfAtLeast(1, team),
	})
	role := roleEntry(properties{})
	company := object(properties{
		"companyPermissions": listOfAtLeast(1, ref("companyPermission")),
	}, "companyPermissions")
	return described(
		"What is left out of this profile for this user. A name alone leaves out all of it.",
		list(anyOf(workspace, role, company)),
	)
}

func profile() *node {
	return described("Access that several users share.", object(properties{
		"description": orNull(text()),
		"permissions": orNull(ref("permissions")),
	}, "permissions"))
}

func permissions() *node {
	sets := list(permissionSetEntry(properties{"permissions": ignored()}))
	sets.MaxItems = new(1)
	team := teamEntry(properties{"teamPermissions": list(ref("teamPermission"))})
	workspace := workspaceEntry(properties{
		"appGroupPermissions":    list(ref("workspacePermission")),
		"appGroupPermissionSets": sets,
		"team":                   list(team),
		"expires":                date(),
	})
	workspace.Not = permissionsBesideASet()
	role := roleEntry(properties{"expires": date(), "appGroup": ignored()})
	return object(properties{
		"companyPermissions": list(ref("companyPermission")),
		"roles":              list(role),
		"appGroup":           described("Workspaces.", list(described("Access to one workspace.", workspace))),
	})
}

// permissionsBesideASet matches a workspace with both its own permissions and a permission set, which is an error.
// It does not match a reply pasted from Braze, where the workspace may repeat the set's permissions. That is told
// by the key "permissions" in the set.
func permissionsBesideASet() *node {
	typedSet := &node{Not: hasKeys("permissions")}
	both := hasKeys("appGroupPermissions", "appGroupPermissionSets")
	both.Properties = properties{
		"appGroupPermissions":    {Type: "array", MinItems: new(1)},
		"appGroupPermissionSets": listOfAtLeast(1, typedSet),
	}
	return both
}

func workspaceEntry(keys properties) *node { return identifiedBy(keys, "appGroupName", "appGroupId") }
func teamEntry(keys properties) *node      { return identifiedBy(keys, "teamName", "teamId") }
func roleEntry(keys properties) *node      { return identifiedBy(keys, "roleName", "roleId") }

func permissionSetEntry(keys properties) *node {
	return identifiedBy(keys, "appGroupPermissionSetName", "appGroupPermissionSetId", "appGroupPermissionSetID")
}

// identifiedBy is an object that may have the keys, and must have at least one of the identifying ones.
func identifiedBy(keys properties, identifying ...string) *node {
	entry := object(keys)
	for _, key := range identifying {
		entry.Properties[key] = orNull(text())
		entry.AnyOf = append(entry.AnyOf, hasKeys(key))
	}
	return entry
}

func settings() *node {
	extraPermissions := described("Strings that Braze has and the catalog lacks.", object(properties{
		"company":   list(text()),
		"workspace": list(text()),
		"team":      list(text()),
	}))
	return orNull(described("The settings in scim-sync.yaml.", object(properties{
		"protect":          described("Never deleted, and never loses company admin.", addressesOrGlobs()),
		"ignore":           described("Managed elsewhere: never read, written or reported.", addressesOrGlobs()),
		"maxDeletes":       described("The most accounts that one run may delete.", orNull(integerFrom(0))),
		"extraPermissions": orNull(extraPermissions),
		"allowedDomains":   list(textMatching(`^(\*\.)?[^\s@*.]+(\.[^\s@*.]+)+$`)),
		"rules":            list(rule()),
		"staff":            described("How to read HR's list.", orNull(staff())),
	})))
}

func staff() *node {
	headers := func() *node { return anyOf(text(), list(text())) }
	return object(properties{
		"columns": orNull(object(properties{
			"email": text(), "status": headers(), "endDate": headers(), "manager": text(), "job": text(), "id": text(),
		})),
		"current": list(text()),
		"gone":    list(text()),
		"dates":   orNull(wordInAnyCase("day-first", "month-first")),
	})
}

func rule() *node {
	limit := object(properties{
		"permission": anyPermission(),
		"users":      integerFrom(0),
	}, "permission", "users")
	entry := object(properties{
		"name":             text(),
		"departments":      listOfAtLeast(1, department()),
		"workspaces":       listOfAtLeast(1, text()),
		"except":           addressesOrGlobs(),
		"forbid":           listOfAtLeast(1, anyPermission()),
		"forbidTogether":   listOfAtLeast(2, anyPermission()),
		"limit":            limit,
		"expireWithinDays": integerFrom(1),
	}, "name")
	// A rule must check something.
	for _, check := range []string{"forbid", "forbidTogether", "limit", "expireWithinDays"} {
		entry.AnyOf = append(entry.AnyOf, hasKeys(check))
	}
	return entry
}

func anyPermission() *node {
	return anyOf(ref("companyPermission"), ref("workspacePermission"), ref("teamPermission"))
}

func emailAddress() *node {
	const (
		mailbox     = `[^\s@"\\<>(),;:\[\]]+`
		domainLabel = `[^\s@"\\<>(),;:\[\]._]+`
	)
	return textMatching(`^` + mailbox + `@` + domainLabel + `(\.` + domainLabel + `)+$`)
}

func addressesOrGlobs() *node {
	const (
		address = `[^\s,;<>@]+@[^\s,;<>@]+`
		// With no @, an entry must have a wildcard.
		glob = `[^\s,;<>@]*[*?\[][^\s,;<>@]*`
	)
	return list(textMatching(`^(` + address + `|` + glob + `)$`))
}

func date() *node {
	const (
		month      = `(0?[1-9]|1[0-2])`
		day        = `(0?[1-9]|[12]\d|3[01])`
		yearFirst  = `\d{4}[-/.]` + month + `[-/.]` + day // 2027-03-31
		dayFirst   = day + `[ -][A-Za-z]+[ -]\d{4}`       // 31 March 2027
		monthFirst = `[A-Za-z]+ ` + day + `, \d{4}`       // March 31, 2027
	)
	return described(
		"The last day on which this holds, in UTC, as YYYY-MM-DD.",
		textMatching(`^(`+yearFirst+`|`+dayFirst+`|`+monthFirst+`)$`),
	)
}

func department() *node {
	var names []string
	for _, d := range perm.Departments() {
		names = append(names, d.String)
	}
	return wordInAnyCase(names...)
}

// ignored is a key of Braze's replies, which people paste into files.
func ignored() *node { return &node{Description: "Part of a pasted reply; ignored."} }
