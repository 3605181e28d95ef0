package review

import (
	"encoding/json"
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
	Texts []string `json:"texts"`
	// Both have a list for each user.
	Rows       [][]grantDetail `json:"rows"`
	Exceptions [][]int         `json:"exceptions"`

	indexes map[string]int
}

// grantDetail is one grant in the pop-up. The fields that stand for text are indexes into pageDetails.Texts.
type grantDetail struct {
	column, team, permission int
	sensitive                bool
	// The source is cut around its line number, since the rest of it is the same for most of a file's grants.
	beforeLine, line, afterLine int
}

// MarshalJSON writes an array, which page.js takes apart in the same order. Keys would treble the size of the page.
func (g grantDetail) MarshalJSON() ([]byte, error) {
	sensitive := 0
	if g.sensitive {
		sensitive = 1
	}
	return json.Marshal([]int{g.column, g.team, g.permission, sensitive, g.beforeLine, g.line, g.afterLine})
}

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
		grants[i] = grantDetail{
			column: column, team: d.index(grant.ShownTeam()), permission: d.index(grant.Label()),
			sensitive: grant.Sensitive, beforeLine: d.index(before), line: line, afterLine: d.index(after),
		}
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
