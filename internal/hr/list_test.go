package hr

import (
	"testing"

	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestWhoReviewsWhom(t *testing.T) {
	staff := newList([]Employee{
		{UserName: "ana@x.example", Name: "Ana Silva"},
		{UserName: "bo1@x.example", Name: "Bo Lind"},
		{UserName: "bo2@x.example", Name: "bo lind"},
		{UserName: "byname@x.example", ManagerName: "SILVA, Ana"},
		{UserName: "namesake@x.example", ManagerName: "Bo Lind"},
		{UserName: "stranger@x.example", ManagerName: "Cy Moss"},
		{UserName: "self@x.example", Manager: "Self@x.example"},
		{UserName: "selfbyname@x.example", Name: "Di Ray", ManagerName: "Di Ray"},
		{UserName: "ana+admin@x.example", Manager: "ana@x.example"},
		{UserName: "twice@x.example", Manager: "ana@x.example"},
		{UserName: "twice@x.example", ManagerName: "Ana Silva"},
		{UserName: "gone@x.example", StatusHeader: "Status", Status: table.Cell{Text: "Terminated"}},
		{UserName: "orphan@x.example", Manager: "gone@x.example"},
		{UserName: "torn@x.example", Manager: "ana@x.example"},
		{UserName: "torn@x.example", Manager: "bo1@x.example"},
		{UserName: "ended@x.example", EndDate: "2026-12-19"},
		{UserName: "waif@x.example", Manager: "ended@x.example"},
		{UserName: "blank@x.example", StatusHeader: "Status"},
		{UserName: "unsure@x.example", Manager: "blank@x.example"},
	}, "2026-12-20")
	for name, want := range map[string]string{
		"ByName": "ana@x.example", "twice": "ana@x.example",
		"ana": "", "namesake": "", "stranger": "", "self": "", "selfbyname": "", "ana+admin": "", "torn": "", "orphan": "", "waif": "", "unsure": "", "unlisted": "",
	} {
		if got, why := staff.ManagerOf(name + "@x.example"); got != want || (why == "") != (want != "") {
			t.Errorf("%s: got %q (%s), want %q", name, got, why, want)
		}
	}
}

func TestWhatTheListSaysOfAPerson(t *testing.T) {
	row := func(name, status string, end perm.Date) Employee {
		return Employee{UserName: name, StatusHeader: "Status", Status: table.Cell{Text: status}, EndDate: end}
	}
	list := newList([]Employee{
		row("here@x.example", "Active", ""), row("gone@x.example", "Terminated", ""), row("ended@x.example", "", "2026-12-19"),
		row("back@x.example", "Terminated", "2020-01-01"), row("back@x.example", "Active", ""),
		row("blank@x.example", "", ""), row("private@gmail.com", "Active", ""),
	}, "2026-12-20")
	for userName, want := range map[string]Answer{
		"HERE@x.example": Current, "back@x.example": Current, "private@gmail.com": Current, "gone@x.example": Left, "ended@x.example": Left,
		"blank@x.example": Blank, "other@x.example": NotListed, "other@gmail.com": NotCovered, "other@agency.example": NotCovered,
	} {
		if got, _ := list.Ask(userName); got != want {
			t.Errorf("%s: got %d, want %d", userName, got, want)
		}
	}
}
