package certify

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// staffIndex is HR's list by address key, with the addresses of each name.
type staffIndex struct {
	rows   map[string][]hr.Employee
	byName map[string][]string
	today  perm.Date
}

func indexStaff(staff []hr.Employee, today perm.Date) staffIndex {
	s := staffIndex{map[string][]hr.Employee{}, map[string][]string{}, today}
	for _, e := range staff {
		key, name := address.Key(e.UserName), nameKey(e.Name)
		s.rows[key] = append(s.rows[key], e)
		if !slices.Contains(s.byName[name], key) {
			s.byName[name] = append(s.byName[name], key)
		}
	}
	return s
}

// nameKey takes "Silva, Ana" for "Ana Silva".
func nameKey(name string) string {
	if family, given, ok := strings.Cut(name, ","); ok {
		name = given + " " + family
	}
	return strings.Join(strings.Fields(spelling.FoldCase(name)), " ")
}

// managerOf returns the address key of someone's manager, or why they have none who can review them.
func (s staffIndex) managerOf(userName string) (manager, whyNot string) {
	rows := s.rows[address.Key(userName)]
	if len(rows) == 0 {
		return "", "Not on HR's list."
	}
	var managers []string
	for _, e := range rows {
		switch named := s.byName[nameKey(e.ManagerName)]; {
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
	switch managers = address.Unique(managers); {
	case len(managers) == 0:
		return "", "HR's list gives no manager."
	case len(managers) > 1:
		return "", "HR's list gives several managers: " + strings.Join(managers, ", ") + "."
	case samePerson(managers[0], userName):
		return "", "HR's list gives them as their own manager."
	case len(s.rows[managers[0]]) > 0 && !slices.ContainsFunc(s.rows[managers[0]], func(e hr.Employee) bool { return !e.HasLeft(s.today) }):
		return "", "HR's list shows their manager, " + managers[0] + ", as gone."
	}
	return managers[0], ""
}

func (s staffIndex) jobOf(userName string) string {
	if rows := s.rows[address.Key(userName)]; len(rows) > 0 {
		return rows[0].Job
	}
	return ""
}

// samePerson takes maya+admin@example.com for a second account of maya@example.com.
func samePerson(a, b string) bool {
	mailbox := func(userName string) string {
		local, domain, _ := strings.Cut(address.Key(userName), "@")
		local, _, _ = strings.Cut(local, "+")
		return local + "@" + domain
	}
	return mailbox(a) == mailbox(b)
}
