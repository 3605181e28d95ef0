package plan

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Held is a change that is in doubt. It is shown and not made, it holds up nobody else, and the run does not succeed.
type Held struct {
	Change
	// Code names the kind of doubt, for scripts.
	Code string `json:"code"`
	Why  string `json:"why"`
	// Hint is the way on.
	Hint string `json:"hint"`
}

// Hold returns the plan without the changes for which doubt gives a message, and with them under Held.
// A sealed plan must be sealed again.
func (p Plan) Hold(doubt func(Change) diag.Problem) Plan {
	changes := p.Changes
	p.Changes, p.Held = make([]Change, 0, len(changes)), slices.Clone(p.Held)
	for _, change := range changes {
		why := doubt(change)
		if why.Message == "" {
			p.Changes = append(p.Changes, change)
			continue
		}
		p.Held = append(p.Held, Held{Change: change, Code: why.Code, Why: why.Message, Hint: why.Hint})
		p.Checksum = ""
		p.Summary.count(change.Action, -1)
		p.Summary.Held++
	}
	slices.SortFunc(p.Held, func(a, b Held) int { return address.Compare(a.UserName, b.UserName) })
	return p
}

func (s *Summary) count(action Action, n int) {
	switch action {
	case Create:
		s.Create += n
	case Update:
		s.Update += n
	case Delete:
		s.Delete += n
	}
}

// Unsettled lists what the plan could not see or would not decide, one problem per cause.
// While there is any, nothing may be called clean.
func (p Plan) Unsettled() diag.List {
	problems := slices.Concat(p.Unseen, Unread(p.Unknown))
	for _, group := range english.Group(p.Held, func(h Held) [2]string { return [2]string{h.Why, h.Hint} }) {
		first, names := group[0], make([]string, len(group))
		for i, held := range group {
			names[i] = held.UserName
		}
		problem := diag.Problem{Code: first.Code, Hint: first.Hint}
		if len(group) == 1 {
			problem.Pos = first.Pos
			problem.Message = fmt.Sprintf("%s of %s is held: %s", first.Action, first.UserName, first.Why)
		} else {
			problem.Message = fmt.Sprintf("the changes to %s are held: %s", english.List(names, 5), first.Why)
		}
		problems = append(problems, problem)
	}
	return problems
}

// HoldButRemove is Hold, but a held update still takes away the access that has lapsed or is sensitive.
func (p Plan) HoldButRemove(doubt func(Change) diag.Problem) Plan {
	held := p.Hold(doubt)
	held.Changes = make([]Change, 0, len(p.Changes))
	for _, change := range p.Changes {
		if doubt(change).Message == "" {
			held.Changes = append(held.Changes, change)
		} else if removals, ok := change.urgentRemovals(); ok {
			held.Changes = append(held.Changes, removals)
			held.Summary.count(Update, 1)
		}
	}
	return held
}
