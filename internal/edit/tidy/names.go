package tidy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// titles name a profile by how one of its permissions starts, the most powerful first.
var titles = []struct{ prefix, title string }{
	{"admin", "admin"},
	{"approve_", "approver"},
	{"launch_ca", "launcher"}, // campaigns and canvases
	{"edit_", "editor"},
}

const (
	maxSlug      = 40
	legacySuffix = "-legacy"
)

// slug makes text fit for a name, and cuts it short.
func slug(text string) string {
	return strings.Trim(fmt.Sprintf("%.*s", maxSlug, edit.Hyphenated(text)), "-")
}

// membership is who would have a new profile.
type membership struct {
	users []desired.User
	// asBase is how many of them have it as their first.
	asBase int
}

// nameProfiles names and describes new profiles. The largest goes first, and so gets the plainest name.
func nameProfiles(
	profiles []desired.Profile, members []membership, jobs map[string]string, existing []desired.Profile,
) {
	taken := map[string]*desired.Profile{}
	for i := range existing {
		taken[existing[i].Name] = &existing[i]
	}
	order := make([]int, len(profiles))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(members[b].users) - len(members[a].users) })
	for _, i := range order {
		profile := &profiles[i]
		name, purpose := plainName(profile.Grants, members[i], jobs)
		profile.Description = purpose + "Gives " + summary(profile.Grants) + "."
		suffix := ""
		if slices.ContainsFunc(profile.Grants, edit.HasLegacyStrings) {
			suffix = legacySuffix
		}
		more := append([]string{titleOf(profile.Grants)}, workspacesOf(profile.Grants)...)
		if namesake := taken[name+suffix]; namesake != nil {
			word, sentence := difference(profile.Grants, *namesake)
			more = append([]string{word}, more...)
			profile.Description += sentence
		}
		profile.Name = freeName(name, suffix, more, taken)
		taken[profile.Name] = profile
	}
}

// plainName names a base profile after its members' job, or else their department and its main workspace.
// Any other is named after what it gives, such as staging-viewer. purpose starts the description.
func plainName(grants []desired.Grant, members membership, jobs map[string]string) (name, purpose string) {
	job := jobOf(members.users, jobs)
	department := departmentOf(members.users)
	where := slug(mainPlace(grants, workspacesOf(grants)))
	switch {
	case 2*members.asBase < len(members.users):
		purpose = "An add-on. "
	case slug(job) != "":
		return slug(job), "For " + job + ". "
	case slug(department) != "":
		return strings.Trim(slug(department)+"-"+where, "-"), "For " + department + ". "
	}
	name = cmp.Or(where, "shared")
	if title := titleOf(grants); title != "" && title != name {
		name += "-" + title
	}
	return name, purpose
}

// difference tells a profile from the one that has its name, in words for the name, such as "with view_pii",
// and in a sentence. Both are empty if the two have little in common.
func difference(grants []desired.Grant, namesake desired.Profile) (words, sentence string) {
	ours, theirs := granted(grants), granted(namesake.Grants)
	added, lacking := onlyIn(ours, theirs), onlyIn(theirs, ours)
	switch {
	case 2*len(lacking) > len(theirs) && len(added) > 0:
	case len(added) > 0:
		words = "with " + nameFor(added, namesake.Grants)
		sentence = fmt.Sprintf(" Unlike %s, it has %s.", namesake.Name, english.List(briefly(added), 2))
	case len(lacking) > 0:
		words = "without " + nameFor(lacking, grants)
		sentence = fmt.Sprintf(" Unlike %s, it lacks %s.", namesake.Name, english.List(briefly(lacking), 2))
	}
	return words, sentence
}

// nameFor names some items after the first: its workspace if the other grants have nothing there, or else itself.
func nameFor(items []access.Item, other []desired.Grant) string {
	first := items[0]
	if first.InWorkspace() && !slices.Contains(workspacesOf(other), first.Workspace.String()) {
		return first.Workspace.String()
	}
	if first.IsRoleOrSet() {
		return first.Definition().String()
	}
	return first.Permission
}

// freeName tries the name alone, then with each word of more, then with a number:
// analyst, analyst-viewer, analyst-2.
func freeName(name, suffix string, more []string, taken map[string]*desired.Profile) string {
	for _, word := range append([]string{""}, more...) {
		candidate := strings.Trim(name+"-"+slug(word), "-") + suffix
		repeats := word != "" && strings.Contains(name, slug(word))
		if taken[candidate] == nil && !repeats && !edit.IsDeviceName(candidate) {
			return candidate
		}
	}
	for n := 2; ; n++ {
		candidate := fmt.Sprintf("%s%s-%d", name, suffix, n)
		if taken[candidate] == nil {
			return candidate
		}
	}
}

// jobOf returns the job of at least half of the users, or "".
func jobOf(users []desired.User, jobs map[string]string) string {
	return commonest(users, func(user desired.User) string { return jobs[address.Key(user.UserName)] })
}

func departmentOf(users []desired.User) string {
	return commonest(users, func(user desired.User) string { return user.Department })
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
	items := granted(grants)
	for _, t := range titles {
		hasPrefix := func(item access.Item) bool { return strings.HasPrefix(item.Permission, t.prefix) }
		if slices.ContainsFunc(items, hasPrefix) {
			return t.title
		}
	}
	for _, item := range items {
		if item.MayBeSensitive() || !strings.HasPrefix(item.Permission, "view_") {
			return "" // "viewer" would make it sound harmless
		}
	}
	return "viewer"
}
