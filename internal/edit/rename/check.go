package rename

import (
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

var safeSegment = regexp.MustCompile(`^[\pL\pN_]([\pL\pM\pN_.+ -]*[\pL\pM\pN_+-])?$`)

func (r Renaming) validate() error {
	refuse := func(message, hint string) error { return diag.Problem{Message: message, Hint: hint} }
	kinds := NameKinds()
	switch {
	case !slices.Contains(kinds, string(r.Kind)):
		return refuse(fmt.Sprintf("%q cannot be renamed", r.Kind),
			spelling.Hint(string(r.Kind), spelling.Words(kinds), "give one of "+strings.Join(kinds, ", ")))
	case r.Workspace != "" && r.Kind != TeamName:
		return refuse("--workspace goes only with a team",
			fmt.Sprintf("leave it out; a %s has one name in the whole company", r.Kind))
	case r.Old == "" || strings.TrimSpace(r.New) == "":
		return refuse("a name is empty", "give the old name and then the new one")
	case !utf8.ValidString(r.New) || strings.TrimSpace(r.New) != r.New ||
		strings.ContainsAny(r.New, yamledit.LineBreaks):
		return refuse(
			fmt.Sprintf("the new name %+q has a space at one end, a line break or bytes that are not UTF-8", r.New),
			"type it again")
	case r.same(r.Old, r.New) && r.Kind == ProfileName:
		return refuse(fmt.Sprintf("%q and %q are the same profile", r.Old, r.New),
			"give another name; those of profiles ignore case")
	case r.same(r.Old, r.New):
		return refuse(fmt.Sprintf("the old and the new name are both %q", r.New),
			"give the name that the files have, then the one that they should have")
	case r.Kind == ProfileName && source.Classify(r.New).IsYAML():
		return refuse(fmt.Sprintf("%q is the name of a file", r.New),
			"give the profile's name, without the ending")
	}
	for segment := range strings.SplitSeq(r.New, "/") {
		if r.Kind == ProfileName && !isSafeSegment(segment) {
			return refuse(fmt.Sprintf("%q is not a safe name for a file under profiles/", r.New),
				`use letters, digits and "-", with "/" after a folder`)
		}
	}
	return nil
}

// isSafeSegment reports whether every system takes the name for a file or folder.
func isSafeSegment(name string) bool {
	return len(name) <= edit.MaxStem && safeSegment.MatchString(name) && !edit.IsDeviceName(name)
}

func profileExists(profile desired.Profile) error {
	return diag.Problem{
		Pos: diag.Pos{File: profile.Pos.File}, Message: fmt.Sprintf("there is a profile %q already", profile.Name),
		Hint: `choose another name, or join the two with "scim-sync move --members-of OLD --profile NEW"`,
	}
}

// unused is the error for an old name that no file has.
func (r *renamer) unused() error {
	names := slices.Sorted(maps.Keys(r.others))
	message, fallback := fmt.Sprintf("no file has the %s %q", r.Kind, r.Old), "check --dir, and the kind of name"
	if r.Workspace != "" {
		message, fallback = message+fmt.Sprintf(" in workspace %q", r.Workspace), "check --workspace"
	}
	if len(names) > 0 {
		fallback = "the files have " + english.List(names, 10)
	}
	hint := spelling.Hint(r.Old, spelling.Words(names), fallback)
	if slices.ContainsFunc(names, func(name string) bool { return r.same(name, r.New) }) {
		// A second run must not be pointed at a similar name that is right as it is.
		hint = fmt.Sprintf("it may be renamed already, and the old name comes first; %s", fallback)
	}
	return diag.Problem{Message: message, Hint: hint}
}

// clash is the error for files that would have both names, and so one entry twice. It words only the first.
func (r *renamer) clash(problems diag.List) error {
	first := problems[0]
	first.Message = fmt.Sprintf("nothing was renamed, because with the new name %s", first.Message)
	var files []string
	for _, problem := range problems {
		files = append(files, problem.File)
	}
	if others := slices.Compact(files)[1:]; len(others) > 0 {
		first.Message += "; likewise in " + english.List(others, 3)
	}
	first.Hint += ", then rename again"
	return first
}

// onlyTheNameChanged renames in what was loaded, and demands that the edited files load as just that.
func (r *renamer) onlyTheNameChanged(before *desired.Config) func(*desired.Config) error {
	return func(after *desired.Config) error {
		sameSettings := reflect.DeepEqual(r.comparableSettings(before.Settings), r.comparableSettings(after.Settings))
		if !sameSettings || !r.profilesMatch(before, after) || !r.usersMatch(before, after) {
			return diag.Problem{
				Message: "nothing was renamed, because more than the name would change",
				Hint:    "make this change by hand",
			}
		}
		return nil
	}
}

// renamed returns a name of some kind as it should be afterwards.
func (r Renaming) renamed(kind NameKind, name string) string {
	switch {
	case kind != r.Kind || !r.same(name, r.Old):
		return name
	case kind == ProfileName:
		return spelling.FoldCase(r.New)
	}
	return r.New
}

func (r Renaming) profilesMatch(before, after *desired.Config) bool {
	profiles := edit.ProfilesByName(after)
	for _, was := range before.Profiles {
		is, found := profiles[r.renamed(ProfileName, was.Name)]
		if !found || was.Description != is.Description || !slices.EqualFunc(was.Grants, is.Grants, r.grantMatches) {
			return false
		}
	}
	return len(before.Profiles) == len(after.Profiles)
}

func (r Renaming) usersMatch(before, after *desired.Config) bool {
	users := access.ByAddress(after)
	profileMatches := func(was, is string) bool { return r.renamed(ProfileName, was) == is }
	for _, was := range before.Users {
		is := users[address.Key(was.UserName)]
		if !slices.EqualFunc(was.Profiles, is.Profiles, profileMatches) ||
			!slices.EqualFunc(was.Grants, is.Grants, r.grantMatches) {
			return false
		}
		was.Grants, is.Grants = nil, nil // compared above, one by one
		if !access.Unchanged(was, is) {
			return false
		}
	}
	return len(before.Users) == len(after.Users)
}

// grantMatches reports whether a grant differs by the renaming, and by nothing else.
func (r Renaming) grantMatches(was, is desired.Grant) bool {
	want := was
	want.Workspace.Name = r.renamed(WorkspaceName, was.Workspace.Name)
	if was.Kind != desired.WorkspaceGrant && r.covers(was.Workspace) {
		want.Ref.Name = r.renamed(NameKind(was.Kind), was.Ref.Name)
	}
	return access.SameGrant(want, is) && r.renamed(ProfileName, was.Profile) == is.Profile
}

// comparableSettings removes what a renaming may change: the line of each rule, and which of the two names it uses.
func (r Renaming) comparableSettings(settings desired.Settings) desired.Settings {
	settings.Rules = slices.Clone(settings.Rules)
	for i, rule := range settings.Rules {
		others := slices.DeleteFunc(slices.Clone(rule.Workspaces), func(selector string) bool {
			return r.Kind == WorkspaceName && (selects(selector, r.Old) || selects(selector, r.New))
		})
		if len(others) < len(rule.Workspaces) {
			others = append(others, r.New)
		}
		settings.Rules[i].Pos, settings.Rules[i].Workspaces = diag.Pos{}, others
	}
	return settings
}
