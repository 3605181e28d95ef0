package hr

import (
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/spelling"
)

// ManagerOf returns the address key of someone's manager, or a sentence on why they have none who can review them.
func (l *List) ManagerOf(userName string) (manager, whyNot string) {
	rows := l.rows[address.Key(userName)]
	if len(rows) == 0 {
		return "", "Not on HR's list."
	}
	var managers []string
	for _, e := range rows {
		switch named := l.byName[nameKey(e.ManagerName)]; {
		case e.Manager != "":
			managers = append(managers, address.Key(e.Manager))
		case nameKey(e.ManagerName) == "":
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
	case Blank:
		return "", "HR's list does not say whether their manager, " + manager + ", still works here."
	default:
		return manager, ""
	}
}

// nameKey takes "Silva, Ana" for "Ana Silva".
func nameKey(name string) string {
	if family, given, ok := strings.Cut(name, ","); ok {
		name = given + " " + family
	}
	return strings.Join(strings.Fields(spelling.FoldCase(name)), " ")
}
