package meaning

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Scopes lists the scopes from widest to narrowest.
func Scopes() []perm.Scope {
	return []perm.Scope{perm.CompanyScope, perm.WorkspaceScope, perm.TeamScope}
}

// Find returns the right spelling of a string that exists at one of the scopes.
func Find(extra map[perm.Scope][]string, typed string, scopes ...perm.Scope) (string, bool) {
	lower := strings.ToLower(typed)
	for _, scope := range scopes {
		if entry, ok := perm.Lookup(scope, lower); ok {
			return entry.String, true
		}
		for _, s := range extra[scope] {
			if strings.ToLower(s) == lower {
				return s, true
			}
		}
	}
	return "", false
}

// Hint says what to write in place of an unknown permission. It never guesses at more access than was typed.
func Hint(extra map[perm.Scope][]string, typed string, scopes ...perm.Scope) string {
	lower := strings.ToLower(strings.TrimSpace(typed))
	onlyLooks := strings.HasPrefix(lower, "view") || strings.HasPrefix(lower, "read")
	var choices []spelling.Choice
	offer := func(word, alias string) {
		isSlip := spelling.IsTypo(typed, word) || spelling.IsTypo(typed, alias)
		isWide := IsSensitive(word) || IsLegacy(perm.WorkspaceScope, word) ||
			onlyLooks && !strings.HasPrefix(word, "view")
		if isSlip || !isWide {
			choices = append(choices, spelling.Choice{Word: word, Alias: alias})
		}
	}
	catalog := perm.Catalog()
	for _, entry := range catalog {
		if _, ok := Find(nil, entry.String, scopes...); ok {
			offer(entry.String, entry.DashboardName)
			offer(entry.String, entry.OtherName)
		}
	}
	for _, scope := range scopes {
		for _, word := range extra[scope] {
			offer(word, "")
		}
	}
	return spelling.Hint(typed, choices,
		`"scim-sync permissions" lists the strings; `+
			`if Braze has added this one, put it under extraPermissions in scim-sync.yaml`)
}

// IsDepartment reports whether Braze has a department, ignoring case.
func IsDepartment(typed string) bool {
	lower := strings.ToLower(typed)
	return slices.ContainsFunc(perm.Departments(), func(d perm.Department) bool { return d.String == lower })
}

// FindDepartment takes a department's string or its name in the dashboard, in any case and spacing.
func FindDepartment(typed string) (string, bool) {
	plain := func(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), "")) }
	for _, department := range perm.Departments() {
		if plain(typed) == department.String || plain(typed) == plain(department.DashboardName) {
			return department.String, true
		}
	}
	return "", false
}

// DepartmentHint says what to write in place of an unknown department.
func DepartmentHint(typed string) string {
	var choices []spelling.Choice
	var all []string
	for _, department := range perm.Departments() {
		choices = append(choices, spelling.Choice{Word: department.String, Alias: department.DashboardName})
		all = append(all, department.String)
	}
	return spelling.Hint(typed, choices, "the departments are "+strings.Join(all, ", "))
}
