package review

import (
	"fmt"
	"html/template"
	"strings"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// level is how much a cell of the grid grants.
type level int

const (
	levelNone level = iota
	levelMember
	levelView
	levelEdit
	levelSensitive
	levelAdmin
)

func (l level) String() string {
	return [...]string{"none", "member", "view", "edit", "sensitive", "admin"}[l]
}

type cell struct {
	Level     level
	Count     int
	Unseen    bool
	Inherited bool // through company admin
}

func (c *cell) add(grant audit.Grant) {
	granted := levelEdit
	switch {
	case grant.Permission == "":
		granted = levelMember
	case grant.Permission == perm.Admin && grant.Scope != perm.TeamScope:
		granted = levelAdmin
	case grant.Sensitive:
		granted = levelSensitive
	case strings.HasPrefix(grant.Permission, "view_"):
		granted = levelView
	}
	c.Level, c.Unseen = max(c.Level, granted), c.Unseen || grant.Unseen
	if grant.Permission != "" {
		c.Count++
	}
}

func (c *cell) label() string {
	label := c.Level.String()
	if c.Unseen && c.Count == 0 && !c.Inherited {
		label = "unknown"
	}
	if c.Count > 0 && c.Level != levelAdmin {
		label += fmt.Sprintf(" (%d)", c.Count)
	}
	if c.Unseen {
		label += " ?"
	}
	return label
}

// markUpCells is not in the template, which is slow over users times workspaces. titles are escaped already.
func markUpCells(cells []cell, titles []string) template.HTML {
	var out strings.Builder
	for i, c := range cells {
		if c.Level == levelNone {
			out.WriteString("<td></td>")
			continue
		}
		inherited := ""
		if c.Inherited {
			inherited = " data-inherited"
		}
		fmt.Fprintf(&out, `<td><button tabindex="-1" class="%s" title="%s" data-column="%d"%s>%s</button></td>`,
			c.Level, titles[i], i, inherited, c.label())
	}
	return template.HTML(out.String())
}
