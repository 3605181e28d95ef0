package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// survey is whom a run is about, before any request is sent.
type survey struct {
	input     plan.Input
	scope     plan.Scope
	roster    []string
	userNames []string
}

// survey reads the files, git history and the roster, and narrows them by the flags.
func (s *invocation) survey(ctx context.Context) (survey, error) {
	type historyResult struct {
		past     *history.Past
		warnings diag.List
		err      error
	}
	// git runs while the files are parsed.
	fromGit := make(chan historyResult, 1)
	go func() {
		past, warnings, err := s.readHistory(ctx)
		fromGit <- historyResult{past, warnings, err}
	}()
	config, err := s.load()
	git := <-fromGit
	if err != nil {
		return survey{}, err
	}
	s.warn(slices.Concat(config.Warnings, git.warnings)...)
	if git.err != nil {
		return survey{}, git.err
	}
	if git.past.HadSettings && config.Settings.File == "" {
		s.warn(diag.Problem{
			Message: s.dir + " had a settings file and now has none, so nobody is protected or ignored and no rule applies",
			Hint:    "put scim-sync.yaml back; an empty one says that this is meant",
		})
	}
	if s.given("max-deletes") {
		config.Settings.MaxDeletes = s.maxDeletes
	}

	v := survey{
		input: plan.Input{Desired: config, Today: s.today(), Leavers: git.past.Leavers(config)},
		scope: plan.Scope{Dir: s.inRepository(s.dir), Since: s.since, Targets: s.targets, NoHistory: s.noHistory, Commits: git.past.Commits()},
	}
	if s.asOf != "" {
		v.scope.AsOf = s.today()
	}
	if v.roster, err = s.readRoster(); err != nil {
		return v, err
	}
	v.userNames, err = s.userNamesInScope(v.input, git.past, v.roster)
	return v, err
}

func (s *invocation) userNamesInScope(in plan.Input, past *history.Past, listed []string) ([]string, error) {
	var userNames []string
	for _, user := range in.Desired.Managed() {
		if past.Touches(user, in.Desired.Settings) || user.HasLapsed(in.Today) {
			userNames = append(userNames, user.UserName)
		}
	}
	for _, leaver := range in.Leavers {
		userNames = append(userNames, leaver.UserName)
	}
	userNames = slices.DeleteFunc(address.Unique(append(userNames, listed...)), in.Desired.Settings.Ignores)
	if len(s.targets) == 0 {
		return userNames, nil
	}

	userNames = slices.DeleteFunc(userNames, func(userName string) bool { return !address.Matches(s.targets, userName) })
	isTarget := func(user desired.User) bool { return address.Matches(s.targets, user.UserName) }
	if len(userNames) == 0 && !slices.ContainsFunc(in.Desired.Managed(), isTarget) {
		return nil, diag.Problem{
			Message: fmt.Sprintf("--target %q matches no declared user or leaver", strings.Join(s.targets, " ")),
			Hint:    `it matches whole addresses, as in "maya@*" or "*@agency.example"; ignored addresses never match`,
		}
	}
	return userNames, nil
}

func (s *invocation) readRoster() ([]string, error) {
	if s.roster == "" {
		return nil, nil
	}
	addresses, warnings, err := source.ReadRoster(s.roster)
	s.warn(warnings...)
	return addresses, err
}

func (s *invocation) readHistory(ctx context.Context) (*history.Past, diag.List, error) {
	if s.noHistory {
		return &history.Past{}, nil, nil
	}
	repo, err := history.Open(ctx, s.dir)
	switch {
	case errors.Is(err, history.ErrNoRepository) && s.since != "":
		return nil, nil, diag.Problem{Message: fmt.Sprintf("--since needs git, and %s is not in a repository", s.dir), Hint: "leave --since out"}
	case errors.Is(err, history.ErrNoRepository):
		return &history.Past{}, diag.List{{
			Message: s.dir + ` is not in a git repository, so removed files cannot be seen; to delete an account, declare it with "state: absent"`,
		}}, nil
	case err != nil:
		return nil, nil, err
	}
	var warnings diag.List
	if repo.Shallow {
		shallow := diag.Problem{
			Message: "this clone is shallow, so people whose files were removed cannot be seen",
			Hint:    `fetch all history ("fetch-depth: 0" in actions/checkout, or "git fetch --unshallow"), or use --no-history to go on without deleting leavers`,
		}
		if s.sandbox == "" {
			return nil, nil, shallow
		}
		warnings = diag.List{shallow}
	}
	past, err := repo.Read(ctx, s.since)
	return past, warnings, err
}

// makePlan is the one path by which plan, apply and drift get their plan.
func (s *invocation) makePlan(ctx context.Context, v *survey) (p plan.Plan, err error) {
	if v.input.Observed, err = s.fetch(ctx, v.userNames); err != nil {
		return p, err
	}
	p = plan.Build(v.input)
	p.Scope, p.Endpoint = v.scope, s.braze.endpoint
	return p, nil
}

func unknownProblems(unknown []plan.Unknown) diag.List {
	var problems diag.List
	for _, u := range unknown {
		problems = append(problems, u.Problem())
	}
	return problems
}
