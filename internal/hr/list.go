package hr

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// List is HR's list as of one day, by person. Every status and end date in it could be read.
type List struct {
	today perm.Date
	// rows are by address key, since a person may be listed twice.
	rows map[string][]Employee
	// byName has the address keys of those with each nameKey.
	byName  map[string][]string
	domains map[string]bool
	// NamesOnly is set for a list with no status column and no end date, on which everyone counts as current.
	NamesOnly bool
}

// Open reads a list for a command that acts on who is current. It refuses a status or date that it cannot read.
func Open(path string, today perm.Date) (list *List, warnings diag.List, err error) {
	staff, warnings, err := Read(path)
	if err == nil {
		err = checkEmployment(staff)
	}
	if err != nil {
		return nil, warnings, err
	}
	return newList(staff, today), warnings, nil
}

// No employer's list covers these, whatever private address has strayed into it.
var mailProviders = strings.Fields(`gmail.com googlemail.com outlook.com hotmail.com hotmail.co.uk live.com msn.com
	yahoo.com yahoo.co.uk icloud.com me.com aol.com proton.me protonmail.com gmx.com gmx.de gmx.net web.de mail.com
	qq.com 163.com`)

func newList(staff []Employee, today perm.Date) *List {
	l := &List{
		today: today, rows: map[string][]Employee{}, byName: map[string][]string{}, domains: map[string]bool{},
		NamesOnly: true,
	}
	for _, e := range staff {
		key, name := address.Key(e.UserName), nameKey(e.Name)
		l.rows[key] = append(l.rows[key], e)
		if !slices.Contains(l.byName[name], key) {
			l.byName[name] = append(l.byName[name], key)
		}
		l.domains[DomainOf(key)] = !slices.Contains(mailProviders, DomainOf(key))
		l.NamesOnly = l.NamesOnly && e.StatusHeader == "" && e.EndDate == ""
	}
	return l
}

// DomainOf returns the part of an address after the @, in lower case.
func DomainOf(userName string) string {
	key := address.Key(userName)
	return key[strings.LastIndexByte(key, '@')+1:]
}

// Covers reports whether the list should have everyone at a domain.
func (l *List) Covers(domain string) bool { return l.domains[domain] }

// Answer is what the list says of one person.
type Answer int

// The answers.
const (
	// NotCovered is for someone at a domain that the list is not about, such as an agency's.
	NotCovered Answer = iota
	NotListed
	Current
	Left
	// Blank is for a row whose status is empty, which could mean either.
	Blank
)

// Ask says whether someone works here, and returns the row that shows it. One current row outweighs any that ended.
func (l *List) Ask(userName string) (Answer, Employee) {
	rows := l.rows[address.Key(userName)]
	if len(rows) == 0 && l.Covers(DomainOf(userName)) {
		return NotListed, Employee{}
	}
	if len(rows) == 0 {
		return NotCovered, Employee{}
	}
	for _, answer := range []Answer{Current, Blank} {
		if at := slices.IndexFunc(rows, func(e Employee) bool { return e.answer(l.today) == answer }); at >= 0 {
			return answer, rows[at]
		}
	}
	return Left, slices.MaxFunc(rows, func(a, b Employee) int { return cmp.Compare(a.EndDate, b.EndDate) })
}

func (e Employee) answer(today perm.Date) Answer {
	switch status := e.Employment(); {
	case e.EndDate.Lapsed(today), status == Gone, status == Resigned && e.EndDate == "":
		return Left
	case status == Employed, status == Resigned:
		return Current
	}
	return Blank
}

// JobOf returns someone's job, or "".
func (l *List) JobOf(userName string) string {
	if rows := l.rows[address.Key(userName)]; len(rows) > 0 {
		return rows[0].Job
	}
	return ""
}

// Contradiction says why a person whom Ask takes to have left may still work here, or returns "". It reads on from
// their address.
func (l *List) Contradiction(userName string) string {
	for _, row := range l.rows[address.Key(userName)] {
		line := diag.Pos{File: row.Pos.File, Line: row.Pos.Line}
		switch {
		case row.EndDate.Lapsed(l.today) && row.StatusHeader != "" && row.Employment() == Employed:
			return fmt.Sprintf("works here by the status at %s, though the last day there is %s", line, row.EndDate)
		case row.EndDate != "" && !row.EndDate.Lapsed(l.today):
			return fmt.Sprintf("has left by the status at %s, though the last day there is %s", line, row.EndDate)
		}
	}
	return ""
}
