// Package diag describes errors and warnings by place, cause and fix.
//
// Start at Problem. Of turns any error into a List of them.
package diag

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Pos is a place in a file. Line and Column start at 1; zero means not known.
type Pos struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

// String returns file:line:column, as far as they are known.
func (p Pos) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Problem is one error or warning. Its text may come from files or from
// Braze, so escape it for wherever it is shown.
type Problem struct {
	Pos
	// Code names the guard or rule behind the problem, for scripts.
	Code    string `json:"code,omitempty"`
	Message string `json:"message"`
	Hint    string `json:"hint,omitempty"`
}

// Error returns the place and the cause, without the hint.
func (p Problem) Error() string {
	if p.File == "" {
		return p.Message
	}
	return p.Pos.String() + ": " + p.Message
}

// String hides the method of the embedded Pos, which would drop the cause.
func (p Problem) String() string { return p.Error() }

// List is several problems reported together.
type List []Problem

// Error returns one problem per line.
func (l List) Error() string {
	lines := make([]string, len(l))
	for i, p := range l {
		lines[i] = p.Error()
	}
	return strings.Join(lines, "\n")
}

// Sorted returns the problems in file order, without repeats.
func (l List) Sorted() List {
	return slices.Compact(slices.SortedFunc(slices.Values(l), func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column),
			cmp.Compare(a.Message, b.Message), cmp.Compare(a.Hint, b.Hint))
	}))
}

// Of returns the problems that err stands for: at least one, unless err is nil.
func Of(err error) List {
	if err == nil {
		return nil
	}
	if errors.Is(err, context.Canceled) {
		return List{{Message: "interrupted", Hint: "run the same command again to finish"}}
	}
	if list, ok := errors.AsType[List](err); ok && len(list) > 0 {
		return list
	}
	p, ok := errors.AsType[Problem](err)
	if !ok || p.Error() != err.Error() {
		// A wrapped problem keeps its code and hint, but the message is the whole error's.
		return List{{Code: p.Code, Message: err.Error(), Hint: p.Hint}}
	}
	return List{p}
}

// Join returns the problems as one error, or nil if there are none.
func Join(lists ...List) error {
	if all := slices.Concat(lists...); len(all) > 0 {
		return all
	}
	return nil
}
