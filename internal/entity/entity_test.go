package entity

import (
	"slices"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

var (
	production = perm.Ref{Name: "Production"}
	first      = perm.Ref{Name: "Production", ID: "1"}
	second     = perm.Ref{Name: "Production", ID: "2"}
	lifecycle  = perm.Ref{Name: "Lifecycle"}
)

func TestAnIDDecidesWhereBothHaveOne(t *testing.T) {
	for _, c := range []struct {
		a, b Entity
		same bool
	}{
		{OfWorkspace(first), OfWorkspace(production), true},
		{OfWorkspace(first), OfWorkspace(perm.Ref{Name: "Renamed", ID: "1"}), true},
		{OfWorkspace(first), OfWorkspace(second), false},
		{OfTeam(first, lifecycle), OfTeam(second, lifecycle), false},
		{OfTeam(first, lifecycle), OfSet(first, lifecycle), false},
		{OfSet(first, lifecycle), OfSet(second, lifecycle), false},
		{OfSet(first, lifecycle).Definition(), OfSet(second, lifecycle).Definition(), true},
	} {
		if c.a.Same(c.b) != c.same || c.b.Same(c.a) != c.same {
			t.Errorf("%#v and %#v: want %t", c.a, c.b, c.same)
		}
	}
}

func TestWordingAndOrder(t *testing.T) {
	ordered := []struct {
		entity     Entity
		text, path string
	}{
		{OfCompany(), "the company", "Company"},
		{OfRole(perm.Ref{ID: "7"}), "role 7", "Company"},
		{OfWorkspace(first), "workspace Production", "Production"},
		{OfSet(first, lifecycle), "permission set Lifecycle in workspace Production", "Production"},
		{OfTeam(first, lifecycle), "team Lifecycle of workspace Production", "Production / Lifecycle"},
		{OfWorkspace(second), "workspace Production", "Production"},
	}
	for i, c := range ordered {
		if c.entity.String() != c.text || c.entity.Path() != c.path {
			t.Errorf("got %q and %q, want %q and %q", c.entity, c.entity.Path(), c.text, c.path)
		}
		if i > 0 && Compare(ordered[i-1].entity, c.entity) >= 0 {
			t.Errorf("%s does not come after %s", c.entity, ordered[i-1].entity)
		}
	}
}

func TestOnlyASharedNameGetsItsID(t *testing.T) {
	all := []Entity{
		OfWorkspace(first), OfTeam(second, lifecycle), OfRole(first), OfWorkspace(perm.Ref{Name: "Staging", ID: "3"}),
	}
	var namesakes Namesakes
	for _, e := range all {
		namesakes.Add(e)
	}
	var got []string
	for _, e := range all {
		got = append(got, namesakes.ToldApart(e).String())
	}
	want := []string{
		"workspace Production (ID 1)", "team Lifecycle of workspace Production (ID 2)", "role Production",
		"workspace Staging",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
