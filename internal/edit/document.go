package edit

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// These types fix the order of keys in a written file.
type (
	userDocument struct {
		UserName    text                `yaml:"userName"`
		Name        nameDocument        `yaml:"name,omitempty,flow"`
		Department  text                `yaml:"department,omitempty"`
		Expires     perm.Date           `yaml:"expires,omitempty"`
		Permissions permissionsDocument `yaml:"permissions,omitempty"`
	}
	nameDocument struct {
		Given  text `yaml:"givenName,omitempty"`
		Family text `yaml:"familyName,omitempty"`
	}
	permissionsDocument struct {
		Company    []text              `yaml:"companyPermissions,omitempty"`
		Roles      []roleDocument      `yaml:"roles,omitempty"`
		Workspaces []workspaceDocument `yaml:"appGroup,omitempty"`
	}
	roleDocument struct {
		Name text `yaml:"roleName,omitempty"`
		ID   text `yaml:"roleId,omitempty"`
	}
	workspaceDocument struct {
		Name        text           `yaml:"appGroupName,omitempty"`
		ID          text           `yaml:"appGroupId,omitempty"`
		Permissions []text         `yaml:"appGroupPermissions,omitempty"`
		Sets        []setDocument  `yaml:"appGroupPermissionSets,omitempty"`
		Teams       []teamDocument `yaml:"team,omitempty"`
	}
	setDocument struct {
		Name text `yaml:"appGroupPermissionSetName,omitempty"`
		ID   text `yaml:"appGroupPermissionSetId,omitempty"`
	}
	teamDocument struct {
		Name        text   `yaml:"teamName,omitempty"`
		ID          text   `yaml:"teamId,omitempty"`
		Permissions []text `yaml:"teamPermissions"`
	}
)

// text is written on one line, with escapes for whatever cannot be seen.
type text string

// MarshalYAML has the signature that the YAML library asks for.
func (t text) MarshalYAML() (any, error) {
	if strings.ContainsFunc(string(t), func(r rune) bool { return !strconv.IsPrint(r) }) || spelling.Unquote(string(t)) != string(t) {
		return &yaml.Node{Kind: yaml.ScalarNode, Style: yaml.DoubleQuotedStyle, Value: string(t)}, nil
	}
	return string(t), nil
}

// writer turns accounts into documents, and collects the strings that the directory does not know yet.
type writer struct {
	company *policy.Company
	extra   map[perm.Scope][]string
	added   map[perm.Scope][]string
}

func (w *writer) document(user perm.User, expires perm.Date) (string, error) {
	doc := userDocument{UserName: text(user.UserName), Name: nameDocument{text(user.Name.Given), text(user.Name.Family)}, Expires: expires}
	if meaning.IsDepartment(user.Department) {
		doc.Department = text(strings.ToLower(user.Department))
	}
	doc.Permissions.Company = w.strings(perm.CompanyScope, user.Permissions.Company)
	for _, role := range sorted(user.Permissions.Roles) {
		name, id := nameOrID(role.Ref(), &w.company.Roles)
		doc.Permissions.Roles = append(doc.Permissions.Roles, roleDocument{name, id})
	}
	for _, workspace := range sorted(user.Permissions.Workspaces) {
		var entry workspaceDocument
		entry.Name, entry.ID = nameOrID(workspace.Ref(), &w.company.Workspaces)
		if len(workspace.Sets) > 0 {
			name, id := nameOrID(workspace.Sets[0].Ref(), &w.company.Sets)
			entry.Sets = []setDocument{{name, id}}
		} else {
			entry.Permissions = w.strings(perm.WorkspaceScope, workspace.Permissions)
		}
		seen := w.company.Workspaces.Contents(workspace.Ref())
		for _, team := range sorted(workspace.Teams) {
			name, id := nameOrID(team.Ref(), &seen.Teams)
			entry.Teams = append(entry.Teams, teamDocument{name, id, w.strings(perm.TeamScope, team.Permissions)})
		}
		doc.Permissions.Workspaces = append(doc.Permissions.Workspaces, entry)
	}
	encoded, err := encode(doc)
	// The encoder leaves these raw, where they could disguise a file in review. They stand only inside double quotes.
	return invisible.ReplaceAllStringFunc(encoded, func(s string) string { return strings.Trim(strconv.QuoteToASCII(s), `"`) }), err
}

var invisible = regexp.MustCompile(`\p{Cf}`)

func encode[T userDocument | *yaml.Node](value T) (string, error) {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err := cmp.Or(encoder.Encode(value), encoder.Close())
	return out.String(), err
}

func (w *writer) strings(scope perm.Scope, list []string) []text {
	var texts []text
	for _, s := range list {
		spelled, ok := meaning.Find(w.extra, s, scope)
		if !ok {
			if spelled, ok = meaning.Find(w.added, s, scope); !ok {
				spelled, w.added[scope] = s, append(w.added[scope], s)
			}
		}
		texts = append(texts, text(spelled))
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}

// nameOrID adds the ID only where the name alone would not do.
func nameOrID[T any](ref perm.Ref, table *policy.Table[T]) (name, id text) {
	if ref.Name == "" || table.IsAmbiguous(ref.Name) {
		id = text(ref.ID)
	}
	return text(ref.Name), id
}

func sorted[T interface{ Ref() perm.Ref }](items []T) []T {
	return slices.SortedFunc(slices.Values(items), func(a, b T) int {
		return cmp.Or(cmp.Compare(a.Ref().Name, b.Ref().Name), cmp.Compare(a.Ref().ID, b.Ref().ID))
	})
}
