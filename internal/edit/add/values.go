package add

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var (

	// Words that start a family name, and words that trail one.
	nameParticles = strings.Fields(
		"af al bin bint da das de del della den der di dos du el ibn la le st. ten ter van von zu")
	nameSuffixes = strings.Fields("jr jr. sr sr. ii iii iv")
)

func (a *adder) name(j Joiner) (name perm.Name, guessed bool) {
	for _, cell := range []table.Cell{j.Name, j.GivenName, j.FamilyName} {
		// A formula that failed shows as #N/A or #REF!.
		text := spelling.FoldName(cell.Text)
		if !utf8.ValidString(text) || strings.HasPrefix(text, "#") || strings.ContainsFunc(text, unicode.IsControl) {
			a.fail(cell, fmt.Sprintf("%+.100q is not a name", cell.Text), "type it again")
			return name, false
		}
	}
	plain := func(cell table.Cell) string { return table.PlainName(spelling.FoldName(cell.Text)) }
	name = perm.Name{Given: plain(j.GivenName), Family: plain(j.FamilyName)}
	at := j.Name // the cell to blame if a part is missing
	switch {
	case name.Given != "" && name.Family != "":
	case j.Name.Text != "":
		name, guessed = splitName(table.PlainName(spelling.Unquote(spelling.FoldName(j.Name.Text))))
	case name.Given != "":
		at = j.FamilyName
	case name.Family != "":
		at = j.GivenName
	}
	if name.Given == "" || name.Family == "" {
		message := "this joiner has no name"
		if name.String() != "" {
			message = fmt.Sprintf("%.100q is only one name, and Braze needs a given and a family name",
				name.String())
		}
		a.fail(at, message, `write "Given Family" or "Family, Given", in --name or in a column "name"`)
	}
	return name, guessed
}

// splitName reads "Family, Given". Without a comma, it takes the last word for the family name,
// with any "van" before it and "Jr." after it.
func splitName(text string) (name perm.Name, guessed bool) {
	family, given, hasComma := strings.Cut(text, ",")
	if hasComma && !isSuffix(given) {
		name = perm.Name{Given: strings.TrimSpace(given), Family: strings.TrimSpace(family)}
		return name, strings.Contains(given, ",")
	}
	words := strings.Fields(text)
	if len(words) < 2 {
		return perm.Name{Given: text}, false
	}
	familyStart := len(words) - 1
	if familyStart > 1 && isSuffix(words[familyStart]) {
		familyStart--
	}
	if particle := slices.IndexFunc(words[1:familyStart], isParticle); particle >= 0 {
		familyStart = particle + 1
	}
	name.Given = strings.Join(words[:familyStart], " ")
	name.Family = strings.Join(words[familyStart:], " ")
	return name, len(words) > 2
}

func isParticle(word string) bool { return slices.Contains(nameParticles, strings.ToLower(word)) }

func isSuffix(word string) bool {
	return slices.Contains(nameSuffixes, strings.ToLower(strings.TrimSpace(word)))
}

func (a *adder) expires(j Joiner, userName string) perm.Date {
	date, problems := edit.LastDay(j.Expires, j.dates, a.today)
	a.problems = append(a.problems, problems...)
	if date != "" && a.dir.Config.Settings.Protects(userName) {
		a.fail(j.Expires, userName+" is protected and cannot expire",
			"leave out the expiry, or take the address out of protect in scim-sync.yaml")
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

// profiles returns each profile that the cells name, once. A cell is split only if it is not itself a name.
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
			name = strings.TrimSpace(name)
			switch {
			case name == "" || slices.Contains(chosen, name):
			case slices.Contains(known, name):
				chosen = append(chosen, name)
				references = append(references, yamledit.Text(name))
			default:
				a.fail(cell, fmt.Sprintf("unknown profile %.100q", name), a.dir.ProfileHint(name))
			}
		}
	}
	return references
}
