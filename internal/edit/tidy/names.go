package tidy

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

var (
	accent    = regexp.MustCompile(`\pM`)
	notInSlug = regexp.MustCompile(`[^\pL\pN]+`)
)

// titles name a profile by how one of its permissions starts, the most powerful first.
var titles = []struct{ prefix, title string }{
	{"admin", "admin"},
	{"approve_", "approver"},
	{"launch_ca", "launcher"}, // campaigns and canvases
	{"send_", "launcher"},
	{"edit_", "editor"},
	{"view_", "viewer"},
}

const maxSlug = 40

// slug makes text fit for a file's name: "Café Manager" becomes "cafe-manager".
func slug(text string) string {
	text = norm.NFD.String(strings.ToLower(text))
	text = accent.ReplaceAllString(text, "")
	text = notInSlug.ReplaceAllString(text, "-")
	text = norm.NFC.String(text)
	return strings.Trim(fmt.Sprintf("%.*s", maxSlug, text), "-")
}

// nameProfiles names each after its members' job, or else their department and its main
// workspace. Where that is taken, it adds what tells the two apart. The largest goes first.
func nameProfiles(
	profiles []desired.Profile, members [][]desired.User, jobs map[string]string, existing []desired.Profile,
) {
	taken := map[string]bool{}
	for _, profile := range existing {
		taken[profile.Name] = true
	}
	order := make([]int, len(profiles))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(members[b]) - len(members[a]) })
	for _, i := range order {
		profile := &profiles[i]
		job := commonest(members[i], func(user desired.User) string { return jobs[address.Key(user.UserName)] })
		department := commonest(members[i], func(user desired.User) string { return user.Department })
		workspaces := workspacesOf(profile.Grants)
		name := slug(job)
		if name == "" {
			who := cmp.Or(slug(department), "shared")
			where := slug(mainPlace(profile.Grants, workspaces))
			name = strings.Trim(who+"-"+where, "-")
		}
		suffix := ""
		if slices.ContainsFunc(profile.Grants, edit.HasLegacyStrings) {
			suffix = "-legacy"
		}
		more := append([]string{titleOf(profile.Grants)}, workspaces...)
		profile.Name = freeName(name, suffix, more, taken)
		taken[profile.Name] = true
		profile.Description = "Shared by " + cmp.Or(job, department, "several departments")
		if len(workspaces) > 0 {
			profile.Description += " in " + english.List(workspaces, 4)
		}
		profile.Description += "."
	}
}

// freeName tries the name alone, then with each word of more, then with a number:
// analyst, analyst-viewer, analyst-2.
func freeName(name, suffix string, more []string, taken map[string]bool) string {
	for _, word := range append([]string{""}, more...) {
		candidate := strings.Trim(name+"-"+slug(word), "-") + suffix
		repeats := word != "" && strings.Contains(name, slug(word))
		if !taken[candidate] && !repeats && !edit.IsDeviceName(candidate) {
			return candidate
		}
	}
	for n := 2; ; n++ {
		if candidate := fmt.Sprintf("%s%s-%d", name, suffix, n); !taken[candidate] {
			return candidate
		}
	}
}

// commonest returns what at least half of the users have in common, or "".
func commonest(users []desired.User, of func(desired.User) string) string {
	for _, group := range english.Group(users, of) {
		if 2*len(group) >= len(users) && of(group[0]) != "" {
			return of(group[0])
		}
	}
	return ""
}

// workspacesOf lists the workspaces, those where the most is granted first.
func workspacesOf(grants []desired.Grant) []string {
	weight := map[string]int{}
	for _, grant := range grants {
		if access.EntityOf(grant).InWorkspace() {
			weight[grant.Workspace.String()] += len(access.ItemsOf(grant))
		}
	}
	return slices.SortedFunc(maps.Keys(weight), func(a, b string) int {
		return cmp.Or(weight[b]-weight[a], strings.Compare(a, b))
	})
}

func mainPlace(grants []desired.Grant, workspaces []string) string {
	const many = 4
	switch {
	case slices.ContainsFunc(grants, desired.Grant.MakesAdmin):
		return "admin"
	case len(workspaces) >= many:
		return fmt.Sprint(len(workspaces), " workspaces")
	case len(workspaces) > 0:
		return workspaces[0]
	}
	return grants[0].Ref.String() // a role, or "" for company permissions
}

// titleOf returns a word such as "editor" for what the grants allow, or "".
func titleOf(grants []desired.Grant) string {
	for _, t := range titles {
		for _, grant := range grants {
			if slices.ContainsFunc(grant.Strings(), func(s string) bool { return strings.HasPrefix(s, t.prefix) }) {
				return t.title
			}
		}
	}
	return ""
}
