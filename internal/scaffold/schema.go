package scaffold

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

type (
	node       = jsonschema.Schema
	properties = map[string]*node
)

// SchemaKinds lists the kinds of file.
func SchemaKinds() []string { return []string{"user", "profile", "settings"} }

// Schema returns the schema of one kind of file, or of any when kind is empty.
func Schema(kind string, extra map[perm.Scope][]string) ([]byte, error) {
	root := &node{Schema: "http://json-schema.org/draft-07/schema#", Title: "scim-sync " + strings.TrimSpace(kind+" file"), Definitions: properties{
		"user": user(), "profile": profile(), "settings": settings(), "permissions": permissions(),
	}}
	for _, scope := range meaning.Scopes() {
		names := slices.Clone(extra[scope])
		for _, entry := range perm.Catalog() {
			if entry.Scope == scope {
				names = append(names, entry.String)
			}
		}
		root.Definitions[string(scope)+"Permission"] = anyCase(names...)
	}
	for _, k := range SchemaKinds() {
		if kind == "" || kind == k {
			root.AnyOf = append(root.AnyOf, ref(k))
		}
	}
	return safe.JSON(root)
}

func user() *node {
	return object("One dashboard user.", properties{
		"userName":     {Type: "string", Description: "The email address, which is the identity.", Pattern: `^[^\s@"\\<>(),;:\[\]]+@[^\s@"\\<>(),;:\[\]._]+(\.[^\s@"\\<>(),;:\[\]._]+)+$`},
		"name":         orNull(object("", properties{"givenName": orNull(text()), "familyName": orNull(text())})),
		"department":   orNull(department()),
		"state":        described("absent deletes the account.", orNull(anyCase("present", "absent"))),
		"expires":      date(),
		"profiles":     list(&node{AnyOf: []*node{text(), object("", properties{"name": text(), "expires": date(), "without": exceptions()}, "name")}}),
		"permissions":  orNull(ref("permissions")),
		"id":           readOnly(),
		"schemas":      readOnly(),
		"createdAt":    readOnly(),
		"lastSignInAt": readOnly(),
	}, "userName")
}

func exceptions() *node {
	some := func(item *node) *node { return &node{Type: "array", Items: item, MinItems: new(1)} }
	set := referring(object("", properties{}), "appGroupPermissionSetName", "appGroupPermissionSetId", "appGroupPermissionSetID")
	team := referring(object("", properties{"teamPermissions": some(ref("teamPermission"))}), "teamName", "teamId")
	return described("What is left out of this profile for this user. A name alone leaves out all of it.", list(&node{AnyOf: []*node{
		referring(object("", properties{"appGroupPermissions": some(ref("workspacePermission")), "appGroupPermissionSets": some(set), "team": some(team)}), "appGroupName", "appGroupId"),
		referring(object("", properties{}), "roleName", "roleId"),
		object("", properties{"companyPermissions": some(ref("companyPermission"))}, "companyPermissions"),
	}}))
}

func profile() *node {
	return object("Access that several users share.", properties{"description": orNull(text()), "permissions": orNull(ref("permissions"))}, "permissions")
}

func permissions() *node {
	set := referring(object("", properties{"permissions": readOnly()}), "appGroupPermissionSetName", "appGroupPermissionSetId", "appGroupPermissionSetID")
	sets := list(set)
	sets.MaxItems = new(1)
	team := referring(object("", properties{"teamPermissions": list(ref("teamPermission"))}), "teamName", "teamId")
	workspace := referring(object("Access to one workspace.", properties{
		"appGroupPermissions": list(ref("workspacePermission")), "appGroupPermissionSets": sets, "team": list(team), "expires": date(),
	}), "appGroupName", "appGroupId")
	// A pasted reply may repeat its set's contents; such a set has a permissions key.
	workspace.Not = &node{Required: []string{"appGroupPermissions", "appGroupPermissionSets"}, Properties: properties{
		"appGroupPermissions":    {Type: "array", MinItems: new(1)},
		"appGroupPermissionSets": {Type: "array", MinItems: new(1), Items: &node{Not: &node{Required: []string{"permissions"}}}},
	}}
	return object("", properties{
		"companyPermissions": list(ref("companyPermission")),
		"roles":              list(referring(object("", properties{"expires": date(), "appGroup": readOnly()}), "roleName", "roleId")),
		"appGroup":           described("Workspaces.", list(workspace)),
	})
}

func settings() *node {
	permission := func() *node {
		return &node{AnyOf: []*node{ref("companyPermission"), ref("workspacePermission"), ref("teamPermission")}}
	}
	atLeast := func(n int, item *node) *node { return &node{Type: "array", Items: item, MinItems: &n} }
	number := func(least float64) *node { return &node{Type: "integer", Minimum: &least} }
	globs := func() *node {
		return list(&node{Type: "string", Pattern: `^([^\s,;<>@]+@[^\s,;<>@]+|[^\s,;<>@]*[*?\[][^\s,;<>@]*)$`})
	}
	rule := object("", properties{
		"name":             text(),
		"departments":      atLeast(1, department()),
		"workspaces":       atLeast(1, text()),
		"except":           globs(),
		"forbid":           atLeast(1, permission()),
		"forbidTogether":   atLeast(2, permission()),
		"limit":            object("", properties{"permission": permission(), "users": number(0)}, "permission", "users"),
		"expireWithinDays": number(1),
	}, "name")
	for _, check := range []string{"forbid", "forbidTogether", "limit", "expireWithinDays"} {
		rule.AnyOf = append(rule.AnyOf, &node{Required: []string{check}})
	}
	return orNull(object("The settings in scim-sync.yaml.", properties{
		"protect":          described("Never deleted, and never loses company admin.", globs()),
		"ignore":           described("Managed elsewhere: never read, written or reported.", globs()),
		"maxDeletes":       described("The most accounts that one run may delete.", orNull(number(0))),
		"extraPermissions": orNull(object("Strings that Braze has and the catalog lacks.", properties{"company": list(text()), "workspace": list(text()), "team": list(text())})),
		"allowedDomains":   list(&node{Type: "string", Pattern: `^(\*\.)?[^\s@*.]+(\.[^\s@*.]+)+$`}),
		"rules":            list(rule),
	}))
}

func object(description string, keys properties, required ...string) *node {
	return &node{Type: "object", Description: description, Properties: keys, Required: required, AdditionalProperties: &node{Not: &node{}}}
}

// referring adds keys of which at least one must be there.
func referring(entry *node, keys ...string) *node {
	for _, key := range keys {
		entry.Properties[key] = orNull(text())
		entry.AnyOf = append(entry.AnyOf, &node{Required: []string{key}})
	}
	return entry
}

// text takes what an editor reads as a number or boolean, since the loader keeps it as typed.
func text() *node { return &node{Types: []string{"string", "number", "boolean"}} }

func list(item *node) *node { return &node{Types: []string{"array", "null"}, Items: item} }
func ref(name string) *node { return &node{Ref: "#/definitions/" + name} }
func orNull(n *node) *node  { return &node{AnyOf: []*node{n, {Type: "null"}}} }
func readOnly() *node       { return &node{Description: "Part of a pasted reply; ignored."} }

func described(description string, n *node) *node {
	n.Description = description
	return n
}

func date() *node {
	const month, day = `(0?[1-9]|1[0-2])`, `(0?[1-9]|[12]\d|3[01])`
	return &node{
		Type: "string", Description: "The last day on which this holds, in UTC, as YYYY-MM-DD.",
		Pattern: `^(\d{4}[-/.]` + month + `[-/.]` + day + `|` + day + `[ -][A-Za-z]+[ -]\d{4}|[A-Za-z]+ ` + day + `, \d{4})$`,
	}
}

func department() *node {
	var names []string
	for _, d := range perm.Departments() {
		names = append(names, d.String)
	}
	return anyCase(names...)
}

// anyCase offers the words for completion, and accepts them in any letter case.
func anyCase(words ...string) *node {
	offered := &node{}
	patterns := make([]string, len(words))
	for i, word := range words {
		offered.Enum = append(offered.Enum, word)
		for _, r := range word {
			if unicode.IsLetter(r) {
				patterns[i] += fmt.Sprintf("[%c%c]", unicode.ToLower(r), unicode.ToUpper(r))
			} else {
				patterns[i] += regexp.QuoteMeta(string(r))
			}
		}
	}
	return &node{AnyOf: []*node{offered, {Type: "string", Pattern: "^(" + strings.Join(patterns, "|") + ")$"}}}
}
