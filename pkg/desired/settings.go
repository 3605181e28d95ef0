package desired

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const defaultMaxDeletes = 5

func (r *reader) settings(node *yaml.Node) Settings {
	values := r.mapping(node, "the settings", "protect", "ignore", "maxDeletes", "extraPermissions", "allowedDomains",
		"rules", "staff")
	settings := Settings{
		Protect:          r.texts(values["protect"], "protect", r.glob),
		Ignore:           r.texts(values["ignore"], "ignore", r.glob),
		MaxDeletes:       defaultMaxDeletes,
		ExtraPermissions: map[perm.Scope][]string{},
		AllowedDomains:   r.texts(values["allowedDomains"], "allowedDomains", r.domain),
		Staff:            r.staff(values["staff"]),
	}
	settings.protected, settings.ignored = indexPatterns(settings.Protect), indexPatterns(settings.Ignore)
	if values["maxDeletes"] != nil {
		settings.MaxDeletes = r.number(values["maxDeletes"], "maxDeletes", 0)
	}
	extra := r.mapping(values["extraPermissions"], "extraPermissions", "company", "workspace", "team")
	for _, scope := range meaning.Scopes() {
		settings.ExtraPermissions[scope] = r.texts(extra[string(scope)], "extraPermissions", r.nonEmpty)
	}
	r.extra = settings.ExtraPermissions
	for _, item := range r.entries(values, "rules") {
		rule := r.rule(item)
		if rule.Name != "" && slices.ContainsFunc(settings.Rules, func(other Rule) bool {
			return other.Name == rule.Name
		}) {
			r.fail(item, fmt.Sprintf("two rules are named %q", rule.Name), "rename one")
		}
		settings.Rules = append(settings.Rules, rule)
	}
	return settings
}

func (r *reader) rule(node *yaml.Node) Rule {
	checks := []string{"forbid", "forbidTogether", "limit", "expireWithinDays"}
	values := r.mapping(node, "a rule", append([]string{"name", "departments", "workspaces", "except"}, checks...)...)
	if values == nil {
		return Rule{}
	}
	rule := Rule{
		Pos:              r.pos(node),
		Name:             r.optionalText(values, "name"),
		Departments:      r.texts(values["departments"], "departments", r.department),
		Workspaces:       r.texts(values["workspaces"], "workspaces", r.nonEmpty),
		Except:           r.texts(values["except"], "except", r.glob),
		Forbid:           r.texts(values["forbid"], "forbid", r.permissionAtAnyScope),
		ForbidTogether:   r.texts(values["forbidTogether"], "forbidTogether", r.permissionAtAnyScope),
		Limit:            r.limit(values["limit"]),
		ExpireWithinDays: r.number(values["expireWithinDays"], "expireWithinDays", 1),
	}
	if rule.Name == "" {
		r.fail(node, "this rule has no name", `add "name:", which messages will quote`)
	}
	if !slices.ContainsFunc(checks, func(key string) bool { return values[key] != nil }) {
		r.fail(node, fmt.Sprintf("rule %q checks nothing", rule.Name), "add one of "+strings.Join(checks, ", "))
	}
	for _, key := range []string{"departments", "workspaces", "forbid"} {
		if list := yamlfile.Field(node, key); list != nil && len(yamlfile.Items(list)) == 0 {
			r.fail(list, key+" is empty", "list at least one, or remove the key")
		}
	}
	together := values["forbidTogether"]
	hasRepeats := len(slices.Compact(slices.Sorted(slices.Values(rule.ForbidTogether)))) < len(rule.ForbidTogether)
	if together != nil && together.Kind == yaml.SequenceNode && (len(together.Content) < 2 || hasRepeats) {
		r.fail(together, "forbidTogether needs two or more different permissions", "use forbid for a single one")
	}
	return rule
}

func (r *reader) limit(node *yaml.Node) *Limit {
	values := r.mapping(node, "limit", "permission", "users")
	if values == nil {
		return nil
	}
	if values["permission"] == nil || values["users"] == nil {
		r.fail(node, "limit needs both permission and users", "write {permission: admin, users: 3}")
	}
	limit := &Limit{Users: r.number(values["users"], "users", 0)}
	if _, ok := r.text(values["permission"], "permission"); ok {
		limit.Permission = r.permissionAtAnyScope(values["permission"])
	}
	return limit
}

// asMeant reads a pattern without curly quotes and invisible characters, since one that matches nobody
// protects nobody.
func (r *reader) asMeant(item *yaml.Node) string {
	meant := address.AsMeant(item.Value)
	if meant != item.Value {
		r.warn(item, fmt.Sprintf("%+q is read as %q", item.Value, meant),
			"type it again with plain characters and straight quotes")
	}
	return meant
}

func (r *reader) glob(item *yaml.Node) string {
	glob := r.asMeant(item)
	if err := address.CheckGlob(glob); err != nil {
		r.fail(item, err.Error(), `write one address, or a pattern such as "*@agency.example"`)
	}
	return glob
}

func (r *reader) domain(item *yaml.Node) string {
	domain := r.asMeant(item)
	if !address.ValidDomain(domain) {
		r.fail(item, fmt.Sprintf("%q is not a domain", item.Value),
			`write example.com, or "*.example.com" for its subdomains`)
	}
	return strings.ToLower(domain)
}

func (r *reader) nonEmpty(item *yaml.Node) string {
	if item.Value == "" {
		r.fail(item, "this item is empty", "remove the item, or fill it in")
	}
	return item.Value
}
