package desired

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

const joinedHint = `this is read as one item; give each its own line that starts with "- ", or write [one, two]`

// joinedItems matches several values in one item of a list: "a, b", or "view_a view_b". With only spaces between
// them, each needs a _ or an @, since "View Tags" may be one name from the dashboard.
var joinedItems = regexp.MustCompile(`^[^\s,;]+(?:\s*[,;]\s*[^\s,;]+)+[,;]?$|^\S+[_@]\S+(?:\s+(?:- ?)?\S+[_@]\S+)+$`)

// personName reads a given or family name. Inside straight quotes, typographic ones are meant.
func (r *reader) personName(values fields, key string) string {
	typed := strings.TrimSpace(r.optionalText(values, key))
	meant := strings.TrimSpace(spelling.Unquote(typed))
	if meant == typed || values[key].Style != 0 {
		return typed
	}
	r.warn(values[key], fmt.Sprintf("%s %s is read as %q", key, typed, meant),
		"remove the typographic quotes; to keep them, put straight quotes around them")
	return meant
}

func addressHint(typed string) string {
	if meant := address.AsMeant(typed); address.Valid(meant) {
		return fmt.Sprintf(
			"did you mean %q? Type it again with plain letters and a straight apostrophe, and nothing around it", meant)
	}
	return "write the address alone, such as maya@example.com"
}

// refuseListOfUsers refuses users in a list, or under a key such as "users", and reports whether it did.
func (r *reader) refuseListOfUsers(node *yaml.Node) bool {
	gathered := node.Kind == yaml.SequenceNode
	if yamlfile.Field(node, "userName") == nil {
		pairs, _ := yamlfile.Pairs(node)
		gathered = gathered || slices.ContainsFunc(pairs, func(pair yamlfile.Pair) bool {
			return strings.EqualFold(pair.Key.Value, "users") ||
				slices.ContainsFunc(yamlfile.Items(pair.Value), func(item *yaml.Node) bool {
					return yamlfile.Field(item, "userName") != nil
				})
		})
	}
	if gathered {
		r.fail(node, "a user must be a mapping at the top of the file, not in a list or under a key",
			`start each user with "userName:" at the left edge, and put a line with "---" between two users, `+
				`or give each a file`)
	}
	return gathered
}
