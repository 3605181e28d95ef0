package review

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// certStaff is HR's list by address key, with the addresses of each name.
type certStaff struct {
	rows   map[string][]source.Employee
	byName map[string][]string
	today  perm.Date
}

func certIndexStaff(staff []source.Employee, today perm.Date) certStaff {
	s := certStaff{map[string][]source.Employee{}, map[string][]string{}, today}
	for _, e := range staff {
		key, name := address.Key(e.UserName), certNameKey(e.Name)
		s.rows[key] = append(s.rows[key], e)
		if !slices.Contains(s.byName[name], key) {
			s.byName[name] = append(s.byName[name], key)
		}
	}
	return s
}

// certNameKey takes "Silva, Ana" for "Ana Silva".
func certNameKey(name string) string {
	if family, given, ok := strings.Cut(name, ","); ok {
		name = given + " " + family
	}
	return strings.Join(strings.Fields(spelling.FoldCase(name)), " ")
}

// managerOf returns the address key of someone's manager, or why they have none who can review them.
func (s certStaff) managerOf(userName string) (manager, whyNot string) {
	rows := s.rows[address.Key(userName)]
	if len(rows) == 0 {
		return "", "Not on HR's list."
	}
	var managers []string
	for _, e := range rows {
		switch named := s.byName[certNameKey(e.ManagerName)]; {
		case e.Manager != "":
			managers = append(managers, address.Key(e.Manager))
		case certNameKey(e.ManagerName) == "":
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
	case certSamePerson(managers[0], userName):
		return "", "HR's list gives them as their own manager."
	case len(s.rows[managers[0]]) > 0 && !slices.ContainsFunc(s.rows[managers[0]], func(e source.Employee) bool { return !e.HasLeft(s.today) }):
		return "", "HR's list shows their manager, " + managers[0] + ", as gone."
	}
	return managers[0], ""
}

func (s certStaff) jobOf(userName string) string {
	if rows := s.rows[address.Key(userName)]; len(rows) > 0 {
		return rows[0].Job
	}
	return ""
}

// certSamePerson takes maya+admin@example.com for a second account of maya@example.com.
func certSamePerson(a, b string) bool {
	mailbox := func(userName string) string {
		local, domain, _ := strings.Cut(address.Key(userName), "@")
		local, _, _ = strings.Cut(local, "+")
		return local + "@" + domain
	}
	return mailbox(a) == mailbox(b)
}
