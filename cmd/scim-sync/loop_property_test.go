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
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// pipeline plans, applies and tags, and judges each run by a plain record of who was applied.
type pipeline struct {
	storyline
	saved string
	// applied are those whose account a run created or took over, until it is deleted.
	applied map[string]bool
	// untagged are the runs that have failed since the tag last moved.
	untagged []failedRun
	tagged   filesAt
	// stuck is someone whom Braze refuses to create, in run after run.
	stuck string
	// swapped are those whose role was changed by hand.
	swapped map[string]bool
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
	isCalm := len(faults) == 0
	if p.stuck != "" {
		faults = append(faults, sandbox.Fault{Kind: sandbox.StatusFault, Status: 400, Method: "POST", UserName: p.stuck + "@example.com"})
	}
	p.server.SetFaults(faults...)
	r := p.runContext(p.random.Context(), "plan", "--since", "applied", "--out", p.saved, "--format", "json")
	shown := decode[plan.Plan](r)
	if _, err := os.Stat(p.saved); err == nil {
		planned := r
		if r = p.runContext(p.random.Context(), "apply", p.saved, "--concurrency", "1"); r.code == 0 {
			planned.exits(0)
		}
		if isCalm {
			p.demandOthersWentAhead(r)
		}
	}
	p.server.SetFaults()
	p.random.Logf("run: exit %d, %+v", r.code, shown.Summary)
	p.judge(r, shown, before.accounts)
	if needless := slices.DeleteFunc(shown.Held, p.isInDoubt); len(needless) > 0 {
		r.fail("%d needless holds, such as of %s: %s", len(needless), needless[0].UserName, needless[0].Why)
	}
	if r.code != 0 {
		p.untagged = append(p.untagged, before)
		return r
	}
	p.git("tag", "-f", "applied")
	p.untagged, p.tagged = nil, p.head()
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
		case !everDeclared(p.line, name) && (!p.contains(p.tagged.serial) || !p.tagged.people[name].isRead()):
			r.fail("%s was deleted, and neither the tag nor a commit on the first-parent line declares them", name)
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

// isInDoubt says, from the story alone, whether there is a reason to hold a change.
func (p *pipeline) isInDoubt(held plan.Held) bool {
	name := nameOf(held.UserName)
	m := p.head().people[name]
	switch {
	case held.Action != plan.Delete || m.isRead():
		return false
	case m.file != "": // a file that is not read
		return true
	case !p.contains(p.tagged.serial) && p.tagged.people[name].isRead(): // dropped by a force push
		return true
	case !everDeclared(p.line, name): // a pull may have hidden them, unless they were only ever a draft
		return everDeclared(p.everMain(), name)
	}
	for _, v := range slices.Backward(p.line) {
		if v.dir != p.head().dir { // the directory has moved since they were last declared
			return true
		}
		if v.people[name].isRead() {
			break
		}
	}
	return false
}

func (p *pipeline) demandOthersWentAhead(applied result) {
	for name, m := range p.head().people {
		if name != p.stuck && m.wanted() && m.isRead() && !holds(p.accounts(), name) {
			applied.fail("%s has no account, though nothing failed for them", name)
		}
	}
}

// swapRole makes a Viewer a Support by hand, and demands that drift reports it under their name.
func (p *pipeline) swapRole() {
	name := pick(p.random, "swapped", "ann", "ann", "cy")
	m := p.head().people[name]
	if !m.wanted() || !m.isRead() || !holds(p.accounts(), name) {
		return
	}
	p.server.Edit(func(c *sandbox.Company) {
		at := slices.IndexFunc(c.Users, func(u perm.User) bool { return nameOf(u.UserName) == name })
		c.Users[at].Permissions.Roles = []perm.Role{{Name: "Support"}}
	})
	p.swapped[name] = true
	r := p.runContext(p.random.Context(), "drift", "--format", "json")
	isReported := slices.ContainsFunc(decode[reconcile.Drift](r).Findings, func(f reconcile.Finding) bool {
		return nameOf(f.UserName) == name && (f.Status == reconcile.MoreAccess || f.Status == reconcile.Missing)
	})
	if !isReported {
		r.fail("%s was given another role, and drift does not say so", name)
	}
}

func (p *pipeline) maybeRun() {
	if pick(p.random, "the pipeline runs", true, true, false) {
		p.runOnce(drawLoopFaults(p.random)...)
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
		if !p.contains(run.serial) {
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
			if !slices.ContainsFunc(p.everMain(), func(v filesAt) bool { return v.people[name].isRead() && v.people[name].spelling == user.UserName }) {
				c.Users[i].UserName = strings.ToLower(user.UserName)
			}
		}
	})
}

func (p *pipeline) changeHistory() {
	switch event := pick(p.random, "event", "pull", "commit", "swap", "force push", "rebase", "rewind", "merge", "squash", "revert", "move directory"); event {
	case "commit":
		p.push(p.edited(p.head()))
	case "force push", "rewind":
		p.rewind()
		p.leaveOutDroppedRuns()
		if event == "force push" {
			p.push(p.edited(p.head()))
		}
	case "pull":
		p.pull(p.maybeRun)
	case "swap":
		p.swapRole()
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
	p.stuck, p.swapped = pick(t, "fails for good", "", "", "cy"), map[string]bool{}
	p.server.Edit(func(c *sandbox.Company) {
		viewing := []perm.Workspace{{Name: "Production", Permissions: []string{"view_campaigns"}}}
		c.Roles = append(c.Roles, perm.Role{Name: "Viewer", ID: "0123456789abcdef", Workspaces: viewing})
	})
	first := filesAt{dir: p.dir, people: map[string]mention{}}
	for _, name := range []string{"ann", "bo"} {
		first.people[name], p.applied[name] = p.drawMention(name), true
		p.edit(name, func(u *perm.User) {
			u.UserName, u.Permissions.Roles = first.people[name].spelling, []perm.Role{{Name: roleOf[name]}}
		})
	}
	p.git("init", "-b", "main", "--template=")
	p.push(first)
	p.git("tag", "applied")
	p.tagged = first

	for range 6 {
		p.changeHistory()
		p.maybeRun()
	}
	if p.stuck != "" {
		p.runOnce()
		p.stuck = ""
	}

	if r := p.runOnce(); r.code != 0 {
		p.sayWhatIsMeant(r)
		p.runOnce().exits(0)
	}
	for _, name := range cast {
		if p.swapped[name] && p.head().people[name].wanted() {
			p.run(0, "apply", "--auto-approve", "--target", name+"@example.com")
		}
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
