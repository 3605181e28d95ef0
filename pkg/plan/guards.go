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
	settings := b.Desired.Settings
	if len(b.Desired.Users) == 0 {
		b.trip("noUsers", diag.Problem{
			Message: "the directory declares no users",
			Hint:    `check --dir; "scim-sync import" writes files for existing accounts`,
		})
	}
	// Otherwise a few failed look-ups would let a mass deletion through in instalments.
	deletes := b.plan.Summary.Delete
	if atMost := deletes + b.unreadLeavers; deletes > 0 && atMost > settings.MaxDeletes {
		what := english.Count(deletes, "account")
		if b.unreadLeavers > 0 {
			what += " and could not read " + english.Count(b.unreadLeavers, "more leaver")
		}
		b.trip("maxDeletes", diag.Problem{
			Message: fmt.Sprintf("the plan deletes %s, and the limit is %d", what, settings.MaxDeletes),
			Hint: fmt.Sprintf("if every deletion is meant, raise maxDeletes to %[1]d in scim-sync.yaml; "+
				"outside a pull request, --max-deletes %[1]d does so for one run", atMost),
		})
	}
	for _, change := range b.plan.Changes {
		var harm string
		switch {
		case change.Action == Delete:
			harm = "would be deleted"
		case change.LosesAdmin():
			harm = "would lose company admin"
		}
		if harm != "" && settings.Protects(change.UserName) {
			b.trip("protect", diag.Problem{
				Pos:     change.Pos,
				Message: change.UserName + " is protected and " + harm,
				Hint:    "undo that edit, or take the address out of protect in scim-sync.yaml",
			})
		}
	}
}

// trip blocks the whole plan in the name of a guard.
func (b *builder) trip(guard string, problem diag.Problem) {
	problem.Code = guard
	problem.Message = "guard " + guard + ": " + problem.Message
	b.plan.Blockers = append(b.plan.Blockers, problem)
}

func (b *builder) checkRules() {
	departments := map[string]string{}
	for key, lookup := range b.lookups {
		if lookup.User != nil {
			departments[key] = lookup.User.Department
		}
	}
	violations, unseen := policy.CheckDeclared(b.Desired, b.company, departments, b.Today)
	b.warn(unseen...)
	// Cutting someone off must not wait until everyone else is in order.
	lenient := b.Targeted && !slices.ContainsFunc(b.plan.Changes, func(c Change) bool { return !c.onlyTakesAway() })
	var broken diag.List
	for _, violation := range violations {
		if lenient && (len(b.plan.Changes) > 0 || !b.inScope[address.Key(violation.UserName)]) {
			b.warn(violation.Problem())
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
