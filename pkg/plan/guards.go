package plan

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func (b *builder) checkGuards() {
	trip := func(pos diag.Pos, guard, message, hint string) {
		b.plan.Blockers = append(b.plan.Blockers, diag.Problem{Pos: pos, Code: guard, Message: "guard " + guard + ": " + message, Hint: hint})
	}
	settings := b.Desired.Settings
	if len(b.Desired.Users) == 0 {
		trip(diag.Pos{}, "noUsers", "the directory declares no users", `check --dir; "scim-sync import" writes files for existing accounts`)
	}
	if deletes := b.plan.Summary.Delete; deletes > settings.MaxDeletes {
		trip(diag.Pos{}, "maxDeletes",
			fmt.Sprintf("the plan deletes %s, and the limit is %d", english.Count(deletes, "account"), settings.MaxDeletes),
			fmt.Sprintf("if every deletion is meant, run again with --max-deletes %d", deletes))
	}
	for _, change := range b.plan.Changes {
		const hint = "undo that edit, or take the address out of protect in scim-sync.yaml"
		switch {
		case !settings.Protects(change.UserName):
		case change.Action == Delete:
			trip(change.Pos, "protect", change.UserName+" is protected and would be deleted", hint)
		case change.losesAdmin():
			trip(change.Pos, "protect", change.UserName+" is protected and would lose company admin", hint)
		}
	}
}

func (c Change) losesAdmin() bool {
	return c.Before != nil && c.Before.Permissions.IsAdmin() && (c.After == nil || !c.After.Permissions.IsAdmin())
}

// Refusal returns why Braze would refuse this write, or nil. It holds up no other change.
func (c Change) Refusal() error {
	if c.After == nil || len(c.After.Missing()) == 0 {
		return nil
	}
	missing := c.After.Missing()
	return diag.Problem{
		Pos:     c.Pos,
		Message: fmt.Sprintf("%s cannot be written without %s", c.UserName, english.List(missing, len(missing))),
		Hint:    "Braze needs a name and a department for every write; add them to the file",
	}
}

// Problems lists all that keeps the plan from being applied in full.
func (p Plan) Problems() diag.List {
	problems := slices.Concat(p.Blockers, Unread(p.Unknown))
	for _, change := range p.Changes {
		problems = append(problems, diag.Of(change.Refusal())...)
	}
	return problems
}
