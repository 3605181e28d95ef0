// Package probe finds out how a Braze company takes writes, with one throw-away account.
//
// Start at Run, and at the list of questions below it. account.go makes, reads and deletes the account.
// workspaces.go and dashboard.go ask the questions.
//
// No check holds an address, a name or any text from Braze, so that the report can go into a bug report.
package probe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// The permissions that the account is given. They only view, and show nothing about a customer. Each question that
// has to find where its grant went has a string of its own.
const (
	basicGrant     = "view_campaigns"
	secondGrant    = "view_canvases"
	inferredGrant  = "view_reports"
	madeUpGrant    = "view_email_templates"
	otherCaseGrant = "view_link_templates"
)

// enoughRequests is more than a probe takes, so that the quota cannot run out before the deletion.
const enoughRequests = 250

// Options say what to probe with.
type Options struct {
	Config   scim.Config
	UserName string
	// Workspace is a name. Second may be empty.
	Workspace, Second string
	// Confirm is called once the address is known to be free, and before any write. An error ends the run.
	Confirm func() error
	// Ask shows a question and returns the answer in lower case. It is nil if there is nobody to ask.
	Ask func(question string) string
}

// Steps says what Run will do.
func (o Options) Steps() []string {
	workspaces := o.Workspace
	if o.Second != "" {
		workspaces += " and " + o.Second
	}
	steps := []string{
		"Create an account for " + o.UserName + ".",
		fmt.Sprintf("Give it, and take away, %s in %s.",
			english.List([]string{basicGrant, secondGrant, inferredGrant, madeUpGrant, otherCaseGrant}, 5), workspaces),
		"Give it " + madeUpGrant + " in a workspace that does not exist, which Braze may take for its default one.",
	}
	if o.Ask != nil {
		steps = append(steps, "Offer two steps for you to do in the dashboard.")
	}
	return append(steps, "Delete it, create it once more, and delete it for good.")
}

// Result is what a probe found.
type Result struct {
	// Checks is empty if nothing was written. So is the rest, then.
	Checks []doctor.Check
	Usage  scim.Usage
	// LeftBehind says why the account may still exist. It is nil once Braze has shown that it does not.
	LeftBehind error
}

// prober is one run.
type prober struct {
	Options
	account *account
	// writesAreLost is set if the account does not change as it should. The questions about writes then prove nothing.
	writesAreLost bool
	// unknownLandsIn is where a grant for a workspace that does not exist went, if anywhere.
	unknownLandsIn perm.Ref
}

// Run asks each question in turn, until one fails with an error. It deletes the account however it ends.
func Run(ctx context.Context, options Options) (Result, error) {
	account, err := newAccount(options.Config, options.UserName)
	if err != nil {
		return Result{}, err
	}
	defer account.client.Close()
	if err := account.refuseIfTaken(ctx); err != nil {
		return Result{}, err
	}
	if err := options.Confirm(); err != nil {
		return Result{}, err
	}

	p := &prober{Options: options, account: account}
	var result Result
	result.Checks, err = p.askAll(ctx)
	if refused := !account.wasMade && !account.mayExist; refused {
		return Result{}, err
	}
	result.LeftBehind = account.cleanUp(context.WithoutCancel(ctx))
	result.Checks = append(result.Checks, cleanUpCheck(result.LeftBehind))
	result.Usage = account.usage()
	return result, err
}

// question is one thing that a probe finds out.
type question struct {
	doctor.Name
	subject string
	// ask returns an error if the probe cannot go on. Its check then does not count.
	ask func(context.Context, question) (doctor.Check, error)
	// byWriting is set if the answer is read from what a PUT does.
	byWriting bool
}

// unanswered says that the question stays open, and why, if there is more to say than the hint does.
func (q question) unanswered(reason, hint string) doctor.Check {
	if reason == "" {
		return q.Skip(q.subject, hint)
	}
	return q.Skip(q.subject+", since "+reason, hint)
}

// questions are in the order in which they can be asked.
func (p *prober) questions() []question {
	return []question{
		{"probe.create", "what a new account gets", p.askCreate, false},
		{"probe.searchLag", "how soon the search finds a new account", p.askSearchLag, false},
		{"probe.replyIsStored", "whether the reply to a write is what Braze stores", p.askReplyIsStored, true},
		{"probe.omittedWorkspace", "whether a write drops a workspace that it leaves out", p.askOmitted, true},
		{"probe.noWorkspaces", "how Braze takes a write with no workspace", p.askNoWorkspaces, true},
		{"probe.inferredStrings", "whether Braze accepts " + inferredGrant, p.askInferred, true},
		{"probe.legacyStrings", "whether Braze still accepts legacy strings", p.askLegacy, false},
		{"probe.unknownWorkspace", "how Braze takes a workspace that does not exist", p.askUnknownWorkspace, true},
		{"probe.workspaceCase", "whether the capitals of a workspace's name matter", p.askWorkspaceCase, true},
		{"probe.unpublished", "what becomes of a permission that has no published string", p.askUnpublished, true},
		{"probe.suspended", "whether the search finds a suspended account", p.askSuspended, false},
		{"probe.delete", "whether a deleted account is gone", p.askDelete, false},
		{"probe.reuse", "whether a deleted address can be used again", p.askReuse, false},
	}
}

// askAll returns a check for every question, also for those that an error left open.
func (p *prober) askAll(ctx context.Context) (checks []doctor.Check, err error) {
	for _, q := range p.questions() {
		check := q.unanswered("an earlier write did not take effect", "")
		err = cmp.Or(err, ctx.Err())
		if err == nil && (!q.byWriting || !p.writesAreLost) {
			check, err = q.ask(ctx, q)
		}
		switch {
		case errors.Is(err, errNotStored):
			p.writesAreLost, err = true, nil
			check = q.Fail("the reply to a write is not what Braze stores, "+
				"so apply can report a change that was not made", "run drift after each apply, and ask Braze's support")
		case err != nil:
			check = q.unanswered(whyStopped(err), "")
		}
		checks = append(checks, check)
	}
	return checks, err
}

// whyStopped leaves out the text of the error, which may name people and workspaces.
func whyStopped(err error) string {
	switch status := scim.Status(err); {
	case errors.Is(err, context.Canceled):
		return "the probe was interrupted"
	case status != 0:
		return fmt.Sprintf("the probe stopped at a %d from Braze", status)
	}
	return "the probe stopped at an error"
}

func cleanUpCheck(leftBehind error) doctor.Check {
	const name doctor.Name = "probe.cleanUp"
	if leftBehind != nil {
		return name.Fail("the throw-away account may still exist", "delete it in the dashboard, under Company Users")
	}
	return name.OK("the throw-away account is not left in Braze")
}

// SecondWorkspace returns the name that the files give most often, other than first. It is the least likely to be
// a mistake.
func SecondWorkspace(files *desired.Config, first string) string {
	uses := map[string]int{}
	second := ""
	for _, user := range files.Users {
		for _, grant := range user.Grants {
			name := grant.Workspace.Name
			if name == "" || strings.EqualFold(name, first) {
				continue
			}
			uses[name]++
			if uses[name] > uses[second] {
				second = name
			}
		}
	}
	return second
}
