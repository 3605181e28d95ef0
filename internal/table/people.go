package table

import (
	"regexp"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
)

// The columns that every list of people may have.
var (
	// AddressColumn takes whole headers only, so never a manager's address or a private one.
	AddressColumn = Column{Name: "email", Required: true, Headers: []string{
		"work email, work email address, email work, email address work, email primary work, primary work email, " +
			"business email, " +
			"business email address, company email, company email address, corporate email, office email, " +
			"employee email, employee email address, work contact work email",
		"email, email address, mail, primary email, user email, e-mail-adresse, adresse e-mail, correo electrónico",
		"user name, user principal name, upn, login",
		"address",
	}}
	NameColumn = Column{Name: "name", Headers: []string{
		"full name", "name", "employee name", "display name", "preferred name", "legal name", "worker", "employee",
		"name bevorzugt, preferred full name in local language 1", "payroll name", "user",
	}}
	GivenNameColumn = Column{Name: "first name", Headers: []string{
		"first name, given name, forename, first, vorname, prénom", "preferred first name, first name preferred",
		"legal first name, first name legal, vorname bürgerlich",
	}}
	FamilyNameColumn = Column{Name: "last name", Headers: []string{
		"last name, family name, surname, last, nachname", "preferred last name, last name preferred",
		"legal last name, last name legal, nachname bürgerlich",
	}}
	JobColumn = Column{Name: "job title", Headers: []string{
		"job title, job title description", "job", "job profile, job profile name", "position, position title",
		"business title, employee title", "job role", "designation", "title",
	}}
)

var (
	nameRemark  = regexp.MustCompile(`\s*(?:\([^()]*\)|\[[^\[\]]*\])`)
	credentials = regexp.MustCompile(
		`(?i)(?:,? (?:ph\.? ?d|mba|msc|bsc|cpa|cfa|pmp|cissp)|, (?:m\.?d|j\.?d|rn|esq))\.?$`)
)

// PlainName takes from a person's name what lists add to it, such as "(On Leave)" or ", PhD".
func PlainName(name string) string {
	name = strings.TrimSpace(nameRemark.ReplaceAllString(name, ""))
	for {
		shorter := credentials.ReplaceAllString(name, "")
		if shorter == name || !strings.Contains(shorter, " ") { // in "Mba, Md" they are the name
			return name
		}
		name = shorter
	}
}

// Address returns the one address of a cell, which may also be written as "Maya <maya@example.com>".
func (c Cell) Address() (userName string, ok bool) {
	text := c.Text
	if open := strings.LastIndexByte(text, '<'); open >= 0 && strings.HasSuffix(text, ">") &&
		strings.Count(text, "@") == 1 {
		text = text[open+1 : len(text)-1]
	}
	// Invisible characters stay, to be refused: without them it may be someone else's address.
	if !strings.ContainsFunc(text, isFormat) {
		text = address.AsMeant(text)
	}
	return text, address.Valid(text)
}
