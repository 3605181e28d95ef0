package add

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var (
	inDays = regexp.MustCompile(`(?i)^(\d{1,4}) ?d(?:ays?)?$`)
	// Words that start a family name, and words that trail one.
	nameParticles = strings.Fields("af al bin bint da das de del della den der di dos du el ibn la le st. ten ter van von zu")
	nameSuffixes  = strings.Fields("jr jr. sr sr. ii iii iv")
)

func (a *adder) name(j Joiner) (name perm.Name, guessed bool) {
	for _, cell := range []table.Cell{j.Name, j.GivenName, j.FamilyName} {
		// A formula that failed shows as #N/A or #REF!.
		if text := spelling.FoldName(cell.Text); !utf8.ValidString(text) || strings.HasPrefix(text, "#") || strings.ContainsFunc(text, unicode.IsControl) {
			a.fail(cell, fmt.Sprintf("%+.100q is not a name", cell.Text), "type it again")
			return name, false
		}
	}
	name = perm.Name{Given: spelling.FoldName(j.GivenName.Text), Family: spelling.FoldName(j.FamilyName.Text)}
	at := j.Name
	switch {
	case name.Given != "" && name.Family != "":
	case j.Name.Text != "":
		name, guessed = splitName(spelling.Unquote(spelling.FoldName(j.Name.Text)))
	case name.Given != "":
		at = j.FamilyName
	case name.Family != "":
		at = j.GivenName
	}
	if name.Given == "" || name.Family == "" {
		message := "this joiner has no name"
		if name.String() != "" {
			message = fmt.Sprintf("%.100q is only one name, and Braze needs a given and a family name", name.String())
		}
		a.fail(at, message, `write "Given Family" or "Family, Given", in --name or in a column "name"`)
	}
	return name, guessed
}

// splitName takes the last word for the family name, with any "van" before it and "Jr." after it.
func splitName(text string) (name perm.Name, guessed bool) {
	among := func(list []string) func(string) bool {
		return func(word string) bool { return slices.Contains(list, strings.ToLower(strings.TrimSpace(word))) }
	}
	if family, given, ok := strings.Cut(text, ","); ok && !among(nameSuffixes)(given) {
		return perm.Name{Given: strings.TrimSpace(given), Family: strings.TrimSpace(family)}, strings.Contains(given, ",")
	}
	words := strings.Fields(text)
	if len(words) < 2 {
		return perm.Name{Given: text}, false
	}
	at := len(words) - 1
	if at > 1 && among(nameSuffixes)(words[at]) {
		at--
	}
	if particle := slices.IndexFunc(words[1:at], among(nameParticles)); particle >= 0 {
		at = particle + 1
	}
	return perm.Name{Given: strings.Join(words[:at], " "), Family: strings.Join(words[at:], " ")}, len(words) > 2
}

func (a *adder) expires(j Joiner, userName string) perm.Date {
	date, err := j.dates.Read(j.Expires)
	if match := inDays.FindStringSubmatch(j.Expires.Text); match != nil {
		days, _ := strconv.Atoi(match[1]) // at most four digits
		date, err = a.today.AddDays(days), nil
	}
	switch {
	case err != nil:
		a.fail(j.Expires, diag.Of(err)[0].Message, "write the last day of access as YYYY-MM-DD, or as days from today, such as 14d")
	case date.Lapsed(a.today):
		a.fail(j.Expires, fmt.Sprintf("the expiry %s has passed", date), fmt.Sprintf("give %s or a later day", a.today))
	case date != "" && a.dir.Config.Settings.Protects(userName):
		a.fail(j.Expires, userName+" is protected and cannot expire", "leave out the expiry, or take the address out of protect in scim-sync.yaml")
	}
	return date
}

func (a *adder) department(cell table.Cell) string {
	if department, ok := meaning.FindDepartment(cell.Text); ok {
		return department
	}
	a.fail(cell, fmt.Sprintf("unknown department %.100q", cell.Text), meaning.DepartmentHint(cell.Text))
	return ""
}

func (a *adder) profiles(cells []table.Cell) (references []*yaml.Node) {
	var known, chosen []string
	for _, profile := range a.dir.Config.Profiles {
		known = append(known, profile.Name)
	}
	for _, cell := range cells {
		names := []string{spelling.FoldCase(cell.Text)}
		if !slices.Contains(known, names[0]) {
			names = strings.FieldsFunc(names[0], func(r rune) bool { return strings.ContainsRune(",;|\n", r) })
		}
		for _, name := range names {
			switch name = strings.TrimSpace(name); {
			case name == "" || slices.Contains(chosen, name):
			case slices.Contains(known, name):
				chosen, references = append(chosen, name), append(references, yamledit.Text(name))
			default:
				a.fail(cell, fmt.Sprintf("unknown profile %.100q", name),
					spelling.Hint(name, spelling.Words(known), "name a file of "+a.dir.Shown("profiles")+"/, without its ending"))
			}
		}
	}
	return references
}
