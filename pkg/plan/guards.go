package plan

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/policy"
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
	// Otherwise a few failed look-ups would let a mass deletion through in instalments.
	if deletes := b.plan.Summary.Delete; deletes > 0 && deletes+b.unreadLeavers > settings.MaxDeletes {
		what := english.Count(deletes, "account")
		if b.unreadLeavers > 0 {
			what += " and could not read " + english.Count(b.unreadLeavers, "more leaver")
		}
		trip(diag.Pos{}, "maxDeletes",
			fmt.Sprintf("the plan deletes %s, and the limit is %d", what, settings.MaxDeletes),
			fmt.Sprintf("if every deletion is meant, run again with --max-deletes %d", deletes+b.unreadLeavers))
	}
	for _, change := range b.plan.Changes {
		const hint = "undo that edit, or take the address out of protect in scim-sync.yaml"
		switch {
		case !settings.Protects(change.UserName):
		case change.Action == Delete:
			trip(change.Pos, "protect", change.UserName+" is protected and would be deleted", hint)
		case change.LosesAdmin():
			trip(change.Pos, "protect", change.UserName+" is protected and would lose company admin", hint)
		}
	}
}

func (b *builder) checkRules() {
	departments := map[string]string{}
	for key, lookup := range b.seen {
		if lookup.User != nil {
			departments[key] = lookup.User.Department
		}
	}
	violations, unseen := policy.CheckDeclared(b.Desired, b.company, departments, b.Today)
	b.plan.Warnings = append(b.plan.Warnings, unseen...)
	// Cutting someone off must not wait until everyone else is in order.
	lenient := b.Targeted && !slices.ContainsFunc(b.plan.Changes, func(c Change) bool { return !c.onlyTakesAway() })
	var broken diag.List
	for _, violation := range violations {
		if lenient && (len(b.plan.Changes) > 0 || !b.inScope[address.Key(violation.UserName)]) {
			b.plan.Warnings = append(b.plan.Warnings, violation.Problem())
		} else {
			broken = append(broken, violation.Problem())
		}
	}
	b.plan.Blockers = append(b.plan.Blockers, broken.Sorted()...)
}

func (c Change) onlyTakesAway() bool {
	return c.Action != Create && !slices.ContainsFunc(c.Diff, func(d Difference) bool { return d.Op != Remove })
}

// LosesAdmin reports whether the change takes company admin away.
func (c Change) LosesAdmin() bool {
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
	problems := slices.Concat(p.Blockers, p.Unsettled())
	for _, change := range p.Changes {
		problems = append(problems, diag.Of(change.Refusal())...)
	}
	return problems
}
