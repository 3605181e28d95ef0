package hr

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
)

// List is HR's list as of one day, by person.
type List struct {
	// rows are by address key, since a person may be listed twice.
	rows map[string][]Employee
	// called has the address keys of those whom each key of callKeys could mean.
	called  map[string][]string
	domains map[string]bool
	// Columns say which header was taken for what.
	Columns []Column
	// NamesOnly is set for a list with no status column and no end date, on which everyone counts as current.
	NamesOnly bool
}

// No employer's list covers these, whatever private address has strayed into it.
var mailProviders = strings.Fields(`gmail.com googlemail.com outlook.com hotmail.com hotmail.co.uk live.com msn.com
	yahoo.com yahoo.co.uk icloud.com me.com aol.com proton.me protonmail.com gmx.com gmx.de gmx.net web.de mail.com
	qq.com 163.com`)

func newList(staff []Employee) *List {
	l := &List{rows: map[string][]Employee{}, called: map[string][]string{}, domains: map[string]bool{}}
	for _, e := range staff {
		key := address.Key(e.UserName)
		l.rows[key] = append(l.rows[key], e)
		for _, call := range slices.Concat(callKeys(e.Name), callKeys(e.OtherName), []string{idKey(e.ID)}) {
			if call != "" && !slices.Contains(l.called[call], key) {
				l.called[call] = append(l.called[call], key)
			}
		}
		l.domains[DomainOf(key)] = !slices.Contains(mailProviders, DomainOf(key))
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

// The answers. Where a person has several rows, the first of these counts.
const (
	Current Answer = iota
	// Suspended is how identity providers mark a leaver, and also a pause.
	Suspended
	// Disputed is for a row whose cells disagree.
	Disputed
	// Blank is for a row whose status is empty, which could mean either.
	Blank
	Left
	NotListed
	// NotCovered is for someone at a domain that the list is not about, such as an agency's.
	NotCovered
)

// Ask says whether someone works here, and returns the row that shows it. One current row outweighs any that ended.
func (l *List) Ask(userName string) (Answer, Employee) {
	rows := l.decidingRows(userName)
	switch {
	case len(rows) > 0:
		return rows[0].Answer, slices.MaxFunc(rows, func(a, b Employee) int {
			return cmp.Compare(a.LastDay, b.LastDay)
		})
	case l.Covers(DomainOf(userName)):
		return NotListed, Employee{}
	}
	return NotCovered, Employee{}
}

// decidingRows returns those of a person's rows that give the answer that counts.
func (l *List) decidingRows(userName string) []Employee {
	rows := l.rows[address.Key(userName)]
	first := NotCovered
	for _, row := range rows {
		first = min(first, row.Answer)
	}
	return slices.DeleteFunc(slices.Clone(rows), func(row Employee) bool { return row.Answer != first })
}

// People returns the row that counts for each person, in address order.
func (l *List) People() []Employee {
	var people []Employee
	for _, key := range slices.Sorted(maps.Keys(l.rows)) {
		people = append(people, l.decidingRows(key)[0])
	}
	return people
}

// JobOf returns someone's job, or "".
func (l *List) JobOf(userName string) string {
	if rows := l.decidingRows(userName); len(rows) > 0 {
		return rows[0].Job
	}
	return ""
}
