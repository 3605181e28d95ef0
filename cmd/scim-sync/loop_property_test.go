package main

import (
	"flag"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// pipeline plans, applies and tags, and judges each run by a plain record of who was applied.
type pipeline struct {
	storyline
	saved string
	// applied are those whose account a run created or took over, until it is deleted.
	applied map[string]bool
	// untagged are the runs that have failed since the tag last moved.
	untagged []failedRun
}

// failedRun is the commit that a run was made on, and how things stood before it.
type failedRun struct {
	serial   int
	accounts []perm.User
	applied  map[string]bool
}

func nameOf(userName string) string {
	return strings.TrimSuffix(strings.ToLower(userName), "@example.com")
}

func names(text, name string) bool {
	return strings.Contains(strings.ToLower(text), name+"@example.com")
}

func (p *pipeline) accounts() (accounts []perm.User) {
	p.server.Edit(func(c *sandbox.Company) { accounts = slices.Clone(c.Users) })
	return accounts
}

func holds(accounts []perm.User, name string) bool {
	return slices.ContainsFunc(accounts, func(u perm.User) bool { return nameOf(u.UserName) == name })
}

func deletes(shown plan.Plan, name string) bool {
	return slices.ContainsFunc(shown.Changes, func(c plan.Change) bool { return c.Action == plan.Delete && nameOf(c.UserName) == name })
}

// runOnce returns the last command that ran: apply, or a plan that saved nothing.
func (p *pipeline) runOnce(faults ...sandbox.Fault) result {
	before := failedRun{p.head().serial, p.accounts(), maps.Clone(p.applied)}
	must(p.t, os.RemoveAll(p.saved))
	p.server.SetFaults(faults...)
	r := p.runContext(p.random.Context(), "plan", "--since", "applied", "--out", p.saved, "--format", "json")
	shown := decode[plan.Plan](r)
	if _, err := os.Stat(p.saved); err == nil {
		planned := r
		if r = p.runContext(p.random.Context(), "apply", p.saved, "--concurrency", "1"); r.code == 0 {
			planned.exits(0)
		}
	}
	p.server.SetFaults()
	p.random.Logf("run: exit %d, %+v", r.code, shown.Summary)
	p.judge(r, shown, before.accounts)
	if r.code != 0 {
		p.untagged = append(p.untagged, before)
		return r
	}
	p.git("tag", "-f", "applied")
	p.untagged = nil
	p.leaveOutLostSpellings()
	return r
}

func (p *pipeline) judge(r result, shown plan.Plan, before []perm.User) {
	after := p.accounts()
	for _, name := range cast {
		m, had, has := p.head().people[name], holds(before, name), holds(after, name)
		declared := m.wanted() && m.isRead()
		switch {
		case !had || has:
		case !deletes(shown, name):
			r.fail("%s was deleted, and the plan did not show it", name)
		case m.wanted():
			r.fail("%s was deleted, and %s declares them", name, m.file)
		case !everDeclared(p.line, name):
			r.fail("%s was deleted, and no commit on the first-parent line declares them", name)
		}
		if r.code == 0 && declared && !has {
			r.fail("the run succeeded, and %s has no account", name)
		}
		p.applied[name] = has && (p.applied[name] || !had || declared && r.code == 0)
		if p.applied[name] && !declared && (r.code == 0 || !names(r.stdout+r.stderr, name)) {
			r.fail("%s is no longer declared and keeps the account, in silence (exit code %d)", name, r.code)
		}
	}
}

// review demands that the pull request's plan names every account that a rebase would leave without a file.
func (p *pipeline) review(commits []filesAt) {
	r := p.runContext(p.random.Context(), "plan", "--since", "HEAD", "--format", "json")
	shown := decode[plan.Plan](r)
	for _, name := range cast {
		if !holds(p.accounts(), name) || !everDeclared(commits, name) || commits[len(commits)-1].people[name].isRead() {
			continue
		}
		if !deletes(shown, name) &&
			!slices.ContainsFunc(shown.AtRisk, func(risk diag.Problem) bool { return names(risk.Message, name) }) &&
			!slices.ContainsFunc(shown.Held, func(held plan.Held) bool { return nameOf(held.UserName) == name }) {
			r.fail("a rebase would delete %s, and the plan does not say so", name)
		}
	}
}

// leaveOutDroppedRuns takes a known limit out of the model. Someone created by a run that failed, so was never
// tagged, and then force-pushed away is in no commit, and nobody can know of them. Such a run's writes are undone here.
func (p *pipeline) leaveOutDroppedRuns() {
	for i, run := range p.untagged {
		if !slices.ContainsFunc(p.line, func(v filesAt) bool { return v.serial == run.serial }) {
			p.server.Edit(func(c *sandbox.Company) { c.Users = run.accounts })
			p.applied, p.untagged = run.applied, p.untagged[:i]
			return
		}
	}
}

// leaveOutLostSpellings takes a second limit out. Once the tag has followed a force push,
// the capitals that Braze has for an address may be in no commit, so no search can try them.
func (p *pipeline) leaveOutLostSpellings() {
	p.server.Edit(func(c *sandbox.Company) {
		for i, user := range c.Users {
			name := nameOf(user.UserName)
			if !slices.ContainsFunc(p.line, func(v filesAt) bool { return v.people[name].isRead() && v.people[name].spelling == user.UserName }) {
				c.Users[i].UserName = strings.ToLower(user.UserName)
			}
		}
	})
}

func (p *pipeline) changeHistory() {
	switch event := pick(p.random, "event", "commit", "force push", "rebase", "rewind", "merge", "squash", "revert", "move directory"); event {
	case "commit":
		p.push(p.edited(p.head()))
	case "force push", "rewind":
		p.rewind()
		p.leaveOutDroppedRuns()
		if event == "force push" {
			p.push(p.edited(p.head()))
		}
	case "rebase":
		p.rebase(p.review)
	case "merge":
		p.merge("--no-ff")
	case "squash":
		p.merge("--squash")
	case "revert":
		p.revert()
	case "move directory":
		p.moveDirectory()
	}
}

// sayWhatIsMeant does as a failed run asks: files get their ending back, and whoever it names is declared absent.
func (p *pipeline) sayWhatIsMeant(failed result) {
	v := p.after(p.head())
	for _, name := range cast {
		m, mentioned := v.people[name]
		if !mentioned && names(failed.stderr, name) {
			m = mention{spelling: name + "@example.com", absent: true}
		} else if !mentioned || m.isRead() {
			continue
		}
		m.file = name + ".yaml"
		v.people[name] = m
	}
	p.push(v)
}

func drawLoopFault(t *rapid.T) sandbox.Fault {
	fault := pick(t, "fault",
		sandbox.Fault{Kind: sandbox.HTMLFault, Status: 200}, sandbox.Fault{Kind: sandbox.HTMLFault, Status: 404},
		sandbox.Fault{Kind: sandbox.StatusFault, Status: 503}, sandbox.Fault{Kind: sandbox.StatusFault, Status: 400},
		sandbox.Fault{Kind: sandbox.ResetFault})
	fault.Method = pick(t, "method", "GET", "POST", "DELETE", "PUT")
	fault.Skip, fault.Times = pick(t, "skip", 0, 0, 1, 3), pick(t, "times", 0, 1, 5)
	fault.AfterWrite = pick(t, "after write", false, false, true)
	return fault
}

// drawLoopFaults often puts a proxy in front of DELETE, since few runs delete.
func drawLoopFaults(t *rapid.T) []sandbox.Fault {
	faults := rapid.SliceOfN(rapid.Custom(drawLoopFault), 0, 1).Draw(t, "faults")
	if status := pick(t, "the proxy's status", 200, 404, 0); status != 0 {
		faults = append(faults, sandbox.Fault{Kind: sandbox.HTMLFault, Method: "DELETE", Status: status})
	}
	return faults
}

func playHistory(t *rapid.T) {
	p := &pipeline{storyline: storyline{world: newWorld(t), random: t}, saved: filepath.Join(tempDir(t), "plan.json"), applied: map[string]bool{}}
	p.behave(sandbox.Behaviour{CaseSensitiveSearch: pick(t, "case-sensitive search", true, true, false)})
	p.seed("keeper", "ceo", "ann", "bo")
	first := filesAt{dir: p.dir, people: map[string]mention{}}
	for _, name := range []string{"ann", "bo"} {
		first.people[name], p.applied[name] = p.drawMention(name), true
		p.edit(name, func(u *perm.User) { u.UserName = first.people[name].spelling })
	}
	p.git("init", "-b", "main", "--template=")
	p.push(first)
	p.git("tag", "applied")

	for range 6 {
		p.changeHistory()
		if pick(t, "the pipeline runs", true, true, false) {
			p.runOnce(drawLoopFaults(t)...)
		}
	}

	if r := p.runOnce(); r.code != 0 {
		p.sayWhatIsMeant(r)
		p.runOnce().exits(0)
	}
	p.plans("")
}

func TestNoHistoryDeletesByAccidentOrMissesALeaver(t *testing.T) {
	t.Parallel()
	// A history starts some two hundred git processes, so only one in ten checks is played.
	checks, err := strconv.Atoi(flag.Lookup("rapid.checks").Value.String())
	must(t, err)
	started, passed := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		if shrinking := started > passed; shrinking || passed*10 < checks {
			started++
			playHistory(t)
			passed++
		}
	})
}
