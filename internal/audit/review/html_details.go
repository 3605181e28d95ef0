package review

import (
	"slices"
	"strconv"
	"strings"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// pageDetails is what the script shows on demand. It holds each text once, and indexes elsewhere,
// which keeps the page small.
type pageDetails struct {
	Texts []string
	// Both have a list for each user.
	Rows       [][]grantDetail
	Exceptions [][]int

	indexes map[string]int
}

// grantDetail is one grant in the pop-up: column, team, permission, whether it is sensitive, and the source. That is
// cut in three around its line number, since the rest of it is the same for most of a file's grants. Texts are
// indexes into pageDetails.Texts. page.js takes it apart in the same order; keys would treble the size of the page.
type grantDetail [7]int

func (d *pageDetails) add(user User, columns []string) {
	grants, exceptions := make([]grantDetail, len(user.Grants)), make([]int, len(user.Exceptions))
	for i, grant := range user.Grants {
		column, _ := slices.BinarySearch(columns, grant.ShownWorkspace())

		line := grant.Sources[0].Line
		before, after, found := strings.Cut(grant.Why(), ":"+strconv.Itoa(line)+")")
		if found && line > 0 {
			before, after = before+":", ")"+after
		} else {
			before, line, after = grant.Why(), 0, ""
		}
		sensitive := 0
		if grant.Sensitive {
			sensitive = 1
		}
		team, permission := d.index(grant.ShownTeam()), d.index(grant.Label())
		grants[i] = grantDetail{column, team, permission, sensitive, d.index(before), line, d.index(after)}
	}
	for i, exception := range user.Exceptions {
		exceptions[i] = d.index(exception)
	}
	d.Rows, d.Exceptions = append(d.Rows, grants), append(d.Exceptions, exceptions)
}

func (d *pageDetails) index(text string) int {
	index, ok := d.indexes[text]
	if !ok {
		if d.indexes == nil {
			d.indexes = map[string]int{}
		}
		index = len(d.Texts)
		d.indexes[text], d.Texts = index, append(d.Texts, safe.Text(text))
	}
	return index
}

// grantList is a paragraph of the grants at one place by one path, for paper and for a browser without scripts.
type grantList struct {
	Place, Via, Sensitive, Others string
}

func grantListsOf(grants []audit.Grant) []grantList {
	type path struct {
		place  entity.Entity
		source audit.Source
	}
	type given struct {
		path
		grant *audit.Grant
	}
	all := make([]given, 0, len(grants))
	for i, grant := range grants {
		for _, source := range grant.Sources {
			source.Line, source.Legacy, source.Through = 0, "", ""
			all = append(all, given{path{grant.Place(), source}, &grants[i]})
		}
	}
	var lists []grantList
	for _, group := range english.Group(all, func(g given) path { return g.path }) {
		var sensitive, others []string
		for _, g := range group {
			if g.grant.Sensitive {
				sensitive = append(sensitive, g.grant.Label())
			} else {
				others = append(others, g.grant.Label())
			}
		}
		list := grantList{
			Place: group[0].place.Path(), Via: audit.Grant{Sources: []audit.Source{group[0].source}}.Why(),
			Sensitive: strings.Join(slices.Compact(sensitive), ", "),
			Others:    strings.Join(slices.Compact(others), ", "),
		}

		lists = append(lists, list)
	}
	return lists
}
