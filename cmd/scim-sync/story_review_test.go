package main

import (
	"slices"
	"strings"
	"testing"
)

func TestADirectPushDeletesNobodyUntilAPersonRunsTheWorkflow(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.remove("bob.yaml")
	s.declare("cy")
	s.pushMain()
	s.counted("apply", "push", nil).exits(1).has("bob@example.com")
	s.counted("apply", "schedule", nil).exits(1)
	s.wantAccounts("ann bob cy")
	s.tagIsAt("main~1")

	s.counted("apply", "workflow_dispatch", contexts{"github.ref": "refs/heads/other"}).costs(0, 0)
	s.counted("apply", "workflow_dispatch", nil).exits(0)
	s.wantAccounts("ann cy")
	s.tagIsAt("main")
	s.plans("")
}

func TestAMergeBeforeThePlanIsReleasedByTheNextPullRequest(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.open(1, "main")
	s.write("ann.yaml", person("ann", "view_pii"))
	event := s.propose(1, here)
	s.merge(1).exits(1).has("ann@example.com")
	s.plans("update ann")

	// Editing the merged pull request does not give it a plan afterwards.
	event["github.event.action"], event["github.event.pull_request.state"] = "edited", "closed"
	s.counted("plan", "pull_request_target", event).exits(0).costs(0, 0)

	s.open(2, "main")
	s.declare("cy")
	s.push(2, here).exits(0)
	s.github.commentsOn(t, 2, 1).has("view_pii")
	s.merge(2).exits(0)
	s.tagIsAt("main")
	s.plans("")
}

func TestARebaseMergeDeletesNobodyFromADraftCommit(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.seed("stranger")
	s.open(1, "main")
	s.declare("stranger")
	s.commit()
	s.remove("stranger.yaml")
	s.remove("bob.yaml")
	s.push(1, here).exits(0)
	s.github.commentsOn(t, 1, 1).has("1 to delete")

	s.git("checkout", "main")
	s.git("cherry-pick", "-x", "main..pr1")
	s.landed(1, strings.Fields(s.git("rev-list", "-2", "main"))...)
	s.counted("apply", "push", nil).exits(1).has("stranger@example.com")
	s.wantAccounts("ann stranger")
}

func TestTwoPullRequestsThatAreHarmlessApart(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.open(1, "main")
	s.write("ann.yaml", person("ann", "view_campaigns")+"profiles: [viewer]\n")
	s.push(1, here).exits(0)
	s.open(2, "main")
	s.write("profiles/viewer.yaml", strings.Replace(s.read("profiles/viewer.yaml"), "view_canvases", "view_canvases, view_pii", 1))
	s.push(2, here).exits(0)

	s.merge(1).exits(0)
	s.merge(2).exits(1).has("ann@example.com")
	s.plans("update ann").has("view_pii")
	s.counted("apply", "workflow_dispatch", nil).exits(0)
	s.plans("")
}

func TestRetargetingAndTheMergeQueue(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.open(1, "main")
	s.declare("cy")
	event := s.propose(1, here)
	event["github.event.action"] = "edited"
	s.counted("plan", "pull_request_target", event).exits(0)
	s.github.commentsOn(t, 1, 1).has("1 to create")

	queue := func() result {
		const ref = "refs/heads/gh-readonly-queue/main/pr-1"
		head := s.commit()
		s.git("push", s.origin, "HEAD:"+ref)
		r := s.counted("plan", "merge_group", contexts{"github.sha": head, "github.ref": ref}).costs(0, 0)
		if !slices.Equal(s.environments, []string{"", ""}) {
			r.fail("want the validation and the required check, with no environment; got %q", s.environments)
		}
		return r
	}
	queue().exits(0)
	s.requiredCheckIs("success")
	s.write("dee.yaml", person("dee", "fly"))
	queue().exits(1).has("::error file=users/dee.yaml")
	s.requiredCheckIs("failure")
}

func (s story) requiredCheckIs(want string) {
	s.world.t.Helper()
	if got := s.resultOf("plan"); got != want {
		s.world.t.Fatalf("the check plan ended in %q, want %q", got, want)
	}
}

func TestTheRequiredCheckFailsWheneverValidationDoes(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	for number, repository := range []string{here, "someone/access"} {
		s.open(number+1, "main")
		s.declare("cy")
		s.push(number+1, repository).exits(0)
		s.requiredCheckIs("success")
		s.write("dee.yaml", person("dee", "fly"))
		s.push(number+1, repository).exits(1)
		s.requiredCheckIs("failure")
	}
}

func TestARunByHandCountsOnceAndForItsOwnCommit(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	started := s.git("rev-parse", "main")
	s.remove("bob.yaml")
	s.pushMain()
	for _, stale := range []contexts{{"github.run_attempt": "2"}, {"github.sha": started}} {
		s.counted("apply", "workflow_dispatch", stale).exits(1).has("start a new run").costs(0, 0)
		s.tagIsAt(started)
	}
	s.counted("apply", "workflow_dispatch", nil).exits(0)
	s.wantAccounts("ann")
	s.plans("")
}

func TestAPullRequestOverTheDeleteCapCanFollowItsHint(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	s.open(1, "main")
	s.remove("bob.yaml")
	s.write("scim-sync.yaml", "maxDeletes: 0\n")
	s.push(1, here).exits(1).has("raise maxDeletes to 1 in scim-sync.yaml")
	s.write("scim-sync.yaml", "maxDeletes: 1\n")
	s.push(1, here).exits(0)
	s.merge(1).exits(0)
	s.wantAccounts("ann")
	s.plans("")
}

func TestTwoCompaniesShareNothing(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	eu := newWorld(t)
	eu.root, eu.dir = s.root, "eu/users"
	eu.init(append(eu.filledIn(), "--dir", eu.dir)...)
	eu.remove("example.yaml")
	eu.declare("zoe")
	s.declare("cy")
	s.pushMain()

	s.token = eu.server.Token
	s.counted("apply-eu-users", "push", nil).exits(1).has("no tag scim-sync/applied-eu-users")
	s.counted("apply-eu-users", "workflow_dispatch", nil).exits(0).costs(0, 0)
	if !slices.Equal(s.environments, []string{"braze-apply-eu-users"}) {
		t.Errorf("the environments are %q", s.environments)
	}
	s.tagIsAt("main~1")
	s.token = s.server.Token
	s.counted("apply", "push", nil).exits(0)
	s.wantAccounts("ann bob cy")
	eu.wantAccounts("zoe")
	s.plans("")
	eu.plans("")
	s.journal("scim-sync/journal", 1).has("cy@").lacks("zoe@")
	s.journal("scim-sync/journal-eu-users", 1).has("zoe@").lacks("cy@")
}

func TestUpdatedWorkflowsOfTheFirstReleaseCarryOnFromItsTag(t *testing.T) {
	t.Parallel()
	s := runningStory(t)
	for _, kind := range []string{"plan", "apply", "drift"} {
		s.write("../.github/workflows/scim-sync-"+kind+".yml", firstRelease.frozen(t, "workflows/scim-sync-"+kind+".yml"))
	}
	s.init(append(s.filledIn(), "--update")...)
	s.declare("cy")
	s.pushMain()
	s.settings = nil
	s.counted("apply", "push", nil).exits(0).has("changed since refs/tags/scim-sync/applied")
	s.wantAccounts("ann bob cy")
	s.plans("")
}
