package desired

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// maxErrorsPerFile keeps a wrong file from burying the others, or taking long to refuse.
const maxErrorsPerFile = 100

// reader turns the nodes of one file into values. It notes each problem and
// goes on, so that one run reports them all.
type reader struct {
	file     string
	extra    map[perm.Scope][]string
	errors   diag.List
	warnings diag.List
	// maybeSeveralItems holds the list items that could be several. If one is refused, that may be why.
	maybeSeveralItems map[*yaml.Node]bool
}

// fields is a mapping's values by key. Null values are left out.
type fields map[string]*yaml.Node

func (r *reader) pos(node *yaml.Node) diag.Pos { return yamlfile.NodePos(r.file, node) }

func (r *reader) hasTooManyErrors() bool { return len(r.errors) > maxErrorsPerFile }

func (r *reader) fail(node *yaml.Node, message, hint string) {
	if r.hasTooManyErrors() {
		return
	}
	if r.maybeSeveralItems[node] && joinedItems.MatchString(node.Value) {
		hint = joinedHint
	}
	if len(r.errors) == maxErrorsPerFile {
		message, hint = fmt.Sprintf("more than %d errors in this file; the rest are not shown", maxErrorsPerFile), ""
	}
	r.errors = append(r.errors, diag.Problem{Pos: r.pos(node), Message: message, Hint: hint})
}

func (r *reader) warn(node *yaml.Node, message, hint string) {
	r.warnings = append(r.warnings, diag.Problem{Pos: r.pos(node), Message: message, Hint: hint})
}

// dashboardWords maps what people call things to the keys of Braze's API.
var dashboardWords = map[string]string{
	"userName": "email", "givenName": "firstName", "familyName": "lastName",
	"appGroup": "workspaces", "appGroupName": "workspaceName", "appGroupId": "workspaceId",
	"appGroupPermissions": "permissions", "appGroupPermissionSets": "permissionSets",
	"appGroupPermissionSetName": "name", "teamPermissions": "permissions", "teamName": "name", "roleName": "name",
}

// mapping returns nil if node is missing or is not a mapping.
func (r *reader) mapping(node *yaml.Node, what string, keys ...string) fields {
	if node == nil {
		return nil
	}
	if node.Kind != yaml.MappingNode {
		r.fail(node, what+" must be a mapping, not "+describe(node),
			yamlfile.SlipHint(node, fmt.Sprintf("write it with keys, such as %q", keys[0]+": ...")))
		return nil
	}
	pairs, faulty := yamlfile.Pairs(node)
	for _, pair := range faulty {
		if pair.Key.Tag == "!!merge" {
			r.fail(pair.Key, "a merge key must appear once and refer to mappings",
				`write "<<: *anchor" or "<<: [*one, *two]"`)
		} else {
			r.fail(pair.Key, fmt.Sprintf("duplicate key %q", pair.Key.Value),
				`keep one; between two users, put a line with "---"`)
		}
	}
	values := make(fields, len(pairs))
	for _, pair := range pairs {
		switch {
		case slices.Contains(keys, pair.Key.Value):
			if !yamlfile.IsNull(pair.Value) {
				values[pair.Key.Value] = pair.Value
			}
		case !r.hasTooManyErrors():
			choices := spelling.Words(keys)
			for i := range choices {
				choices[i].Alias = dashboardWords[choices[i].Word]
			}
			r.fail(pair.Key, fmt.Sprintf("unknown key %q in %s", pair.Key.Value, what),
				yamlfile.SlipHint(pair.Key, spelling.Hint(pair.Key.Value, choices,
					"the keys here are "+strings.Join(keys, ", "))))
		}
	}
	return values
}

func (r *reader) list(node *yaml.Node, what string) []*yaml.Node {
	if node != nil && node.Kind != yaml.SequenceNode {
		r.fail(node, what+" must be a list, not "+describe(node),
			yamlfile.SlipHint(node, `put it in [brackets], or start each item with "- "`))
		return nil
	}
	return slices.DeleteFunc(yamlfile.Items(node), func(item *yaml.Node) bool {
		if yamlfile.IsNull(item) {
			r.fail(item, what+" has an empty item", "remove the item, or fill it in")
		}
		if strings.ContainsAny(item.Value, ",; \t\n\r\f") {
			if r.maybeSeveralItems == nil {
				r.maybeSeveralItems = map[*yaml.Node]bool{}
			}
			r.maybeSeveralItems[item] = true
		}
		return yamlfile.IsNull(item)
	})
}

// text returns a scalar exactly as typed, whatever type YAML would give it.
func (r *reader) text(node *yaml.Node, what string) (string, bool) {
	if node == nil {
		return "", false
	}
	if node.Kind != yaml.ScalarNode {
		r.fail(node, what+" must be text, not "+describe(node), "put quotes around text that has brackets or a colon")
		return "", false
	}
	return node.Value, true
}

func (r *reader) optionalText(values fields, key string) string {
	text, _ := r.text(values[key], key)
	return text
}

// texts reads a list of scalars, keeping those that accept returns a value for.
func (r *reader) texts(node *yaml.Node, what string, accept func(item *yaml.Node) string) []string {
	var texts []string
	for _, item := range r.list(node, what) {
		if _, ok := r.text(item, "an item of "+what); ok {
			if text := accept(item); text != "" {
				texts = append(texts, text)
			}
		}
	}
	return texts
}

const maxNumber = 1_000_000

func (r *reader) number(node *yaml.Node, what string, least int) int {
	text, ok := r.text(node, what)
	if !ok {
		return 0
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > maxNumber {
		r.fail(node, fmt.Sprintf("%s must be a whole number from %d to %d, not %q", what, least, maxNumber, text),
			"write it in digits alone")
	}
	return n
}

func (r *reader) expires(values fields) perm.Date {
	text, ok := r.text(values["expires"], "expires")
	if !ok {
		return ""
	}
	date, err := perm.ParseDate(text)
	if err != nil {
		r.fail(values["expires"], err.Error(), "write the year, month and day, such as 2027-03-31")
	}
	return date
}

// mappingWithExpiry is mapping for the entries that may have an expiry. A blank one is
// refused, since taking it for "never" would grant more than was meant.
func (r *reader) mappingWithExpiry(node *yaml.Node, what string, keys ...string) (fields, perm.Date) {
	values := r.mapping(node, what, append(keys, "expires")...)
	if blank := yamlfile.Field(node, "expires"); blank != nil && values["expires"] == nil {
		r.fail(blank, "expires has no date", "write a date such as 2027-03-31, or remove the key")
	}
	return values, r.expires(values)
}

func describe(node *yaml.Node) string {
	switch node.Kind {
	case yaml.MappingNode:
		return "a mapping"
	case yaml.SequenceNode:
		return "a list"
	default:
		return fmt.Sprintf("the text %.60q", node.Value)
	}
}
