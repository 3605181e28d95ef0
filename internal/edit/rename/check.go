package rename

import (
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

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
		return refuse(fmt.Sprintf("%q cannot be renamed", r.Kind), spelling.Hint(string(r.Kind), spelling.Words(kinds), "give one of "+strings.Join(kinds, ", ")))
	case r.Workspace != "" && r.Kind != TeamName:
		return refuse("--workspace goes only with a team", fmt.Sprintf("leave it out; a %s has one name in the whole company", r.Kind))
	case r.Old == "" || strings.TrimSpace(r.New) == "":
		return refuse("a name is empty", "give the old name and then the new one")
	case !utf8.ValidString(r.New) || strings.TrimSpace(r.New) != r.New || strings.ContainsAny(r.New, yamledit.LineBreaks):
		return refuse(fmt.Sprintf("the new name %+q has a space at one end, a line break or bytes that are not UTF-8", r.New), "type it again")
	case r.same(r.Old, r.New) && r.Kind == ProfileName:
		return refuse(fmt.Sprintf("%q and %q are the same profile", r.Old, r.New), "give another name; those of profiles ignore case")
	case r.same(r.Old, r.New):
		return refuse(fmt.Sprintf("the old and the new name are both %q", r.New), "give the name that the files have, then the one that they should have")
	case r.Kind == ProfileName && source.Classify(r.New).IsYAML():
		return refuse(fmt.Sprintf("%q is the name of a file", r.New), "give the profile's name, without the ending")
	}
	for segment := range strings.SplitSeq(r.New, "/") {
		if r.Kind == ProfileName && (len(segment) > edit.MaxStem || !safeSegment.MatchString(segment) || edit.DeviceName.MatchString(strings.ToLower(segment)+".")) {
			return refuse(fmt.Sprintf("%q is not a safe name for a file under profiles/", r.New), `use letters, digits and "-", with "/" after a folder`)
		}
	}
	return nil
}

func profileExists(profile desired.Profile) error {
	return diag.Problem{
		Pos: diag.Pos{File: profile.Pos.File}, Message: fmt.Sprintf("there is a profile %q already", profile.Name),
		Hint: "choose another name; joining two profiles changes access, so do that by hand",
	}
}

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

// clash tells the problems of a merge as one, since they have one cause.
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
		want, got := r.declared(before), Renaming{}.declared(after)
		if !maps.Equal(want, got) || !reflect.DeepEqual(r.settings(before.Settings), r.settings(after.Settings)) {
			return diag.Problem{Message: "nothing was renamed, because more than the name would change", Hint: "make this change by hand"}
		}
		return nil
	}
}

// declared describes each user and profile as they are after the renaming, without places.
func (r Renaming) declared(config *desired.Config) map[string]string {
	renamed := func(kind NameKind, name string) string {
		switch {
		case kind != r.Kind || !r.same(name, r.Old):
			return name
		case kind == ProfileName:
			return spelling.FoldCase(r.New)
		}
		return r.New
	}
	describe := func(grants []desired.Grant) string {
		var out strings.Builder
		for _, g := range grants {
			if g.Kind != desired.WorkspaceGrant && r.covers(g.Workspace) {
				g.Ref.Name = renamed(NameKind(g.Kind), g.Ref.Name)
			}
			fmt.Fprintf(&out, "%q%q\n", []string{
				string(g.Kind), renamed(WorkspaceName, g.Workspace.Name), g.Workspace.ID, g.Ref.Name, g.Ref.ID, renamed(ProfileName, g.Profile), string(g.Expires),
			}, g.Strings())
		}
		return out.String()
	}
	described := map[string]string{}
	for _, profile := range config.Profiles {
		described["profile "+renamed(ProfileName, profile.Name)] = fmt.Sprintf("%q%s", profile.Description, describe(profile.Grants))
	}
	for _, user := range config.Users {
		fields := []string{user.Name.Given, user.Name.Family, user.Department, string(user.Expires)}
		for _, profile := range user.Profiles {
			fields = append(fields, renamed(ProfileName, profile))
		}
		described["user "+user.UserName] = fmt.Sprintf("%q%t%s", fields, user.Absent, describe(user.Grants))
	}
	return described
}

// settings drops places, and reduces a rule's selectors of either name to one.
func (r Renaming) settings(settings desired.Settings) desired.Settings {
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
