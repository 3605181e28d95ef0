package hr

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/table"
)

// ManagerOf returns the address key of someone's manager, or a sentence on why they have none who can review them.
func (l *List) ManagerOf(userName string) (manager, whyNot string) {
	rows := l.decidingRows(userName)
	if len(rows) == 0 {
		return "", "Not on HR's list."
	}
	var managers []string
	for _, e := range rows {
		switch named := l.whoIsCalled(e.ManagerName); {
		case e.Manager != "":
			managers = append(managers, address.Key(e.Manager))
		case strings.Trim(e.ManagerName, " ,") == "":
		case len(named) == 0:
			return "", "HR's list has no address for the manager, " + e.ManagerName + "."
		case len(named) > 1:
			return "", "HR's list has several people with the manager's name, " + e.ManagerName + "."
		default:
			managers = append(managers, named[0])
		}
	}
	managers = address.Unique(managers)
	switch {
	case len(managers) == 0:
		return "", "HR's list gives no manager."
	case len(managers) > 1:
		return "", "HR's list gives several managers: " + strings.Join(managers, ", ") + "."
	case address.SamePerson(managers[0], userName):
		return "", "HR's list gives them as their own manager."
	}
	manager = managers[0]
	switch answer, _ := l.Ask(manager); answer {
	case Left:
		return "", "HR's list shows their manager, " + manager + ", as gone."
	case Blank, Suspended, Disputed:
		return "", "HR's list does not say whether their manager, " + manager + ", still works here."
	default:
		return manager, ""
	}
}

// whoIsCalled returns the address keys of those whom an ID or a name could mean. The closest fit decides.
func (l *List) whoIsCalled(text string) []string {
	for _, call := range append([]string{idKey(text)}, callKeys(text)...) {
		if people := l.called[call]; len(people) > 0 {
			return slices.DeleteFunc(slices.Clone(people), func(key string) bool {
				return l.hasOtherMiddleName(key, text)
			})
		}
	}
	return nil
}

// hasOtherMiddleName keeps "Ana B. Silva" from being taken for "Ana C. Silva".
func (l *List) hasOtherMiddleName(key, name string) bool {
	theirs, given := nameWords(l.rows[key][0].Name), nameWords(name)
	return len(theirs) > 2 && len(given) > 2 && []rune(theirs[1])[0] != []rune(given[1])[0]
}

// idKey drops the zeros that a spreadsheet drops in one column and keeps in another.
func idKey(id string) string {
	if id == "" {
		return ""
	}
	return "#" + strings.TrimLeft(spelling.FoldCase(id), "0")
}

// callKeys returns a name whole, and then without its middle names.
func callKeys(name string) []string {
	words := nameWords(name)
	if len(words) == 0 {
		return nil
	}
	return []string{strings.Join(words, " "), words[0] + " … " + words[len(words)-1]}
}

// nameWords takes "Silva, Ana" for "Ana Silva".
func nameWords(name string) []string {
	name = table.PlainName(name)
	if family, given, ok := strings.Cut(name, ","); ok {
		name = given + " " + family
	}
	return strings.Fields(spelling.FoldCase(name))
}
