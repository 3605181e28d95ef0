package table

import (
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
			"employee email, employee email address",
		"email, email address, mail, primary email, user email, e-mail-adresse, adresse e-mail, correo electrónico",
		"user name, user principal name, upn, login",
		"address",
	}}
	NameColumn = Column{Name: "name", Headers: []string{
		"full name", "name", "employee name", "display name", "preferred name", "legal name", "worker", "employee",
	}}
	GivenNameColumn = Column{Name: "first name", Headers: []string{
		"first name, given name, forename, first, vorname, prénom", "preferred first name, first name preferred",
		"legal first name, first name legal",
	}}
	FamilyNameColumn = Column{Name: "last name", Headers: []string{
		"last name, family name, surname, last, nachname", "preferred last name, last name preferred",
		"legal last name, last name legal",
	}}
)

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
