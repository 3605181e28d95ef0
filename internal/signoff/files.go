package signoff

import (
	"context"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Files reads what the commits of a run declared, to tell whether a reviewed change was withdrawn in between.
type Files struct {
	// repo is nil if git cannot be read.
	repo  *history.Repo
	scope plan.Scope
	// Mainline has every commit that the run applies, oldest first, also those that changed no file of the directory.
	Mainline []string
	// declared has the users of each commit that was read, by address key. It is nil for one that cannot be.
	declared map[string]map[string]desired.User
}

// OpenFiles never fails: without git, only a review that no later commit follows can count.
func OpenFiles(ctx context.Context, dir string, scope plan.Scope) *Files {
	f := &Files{scope: scope, declared: map[string]map[string]desired.User{}}
	if repo, err := history.Open(ctx, dir); err == nil && scope.Since != "" {
		f.repo = repo
		f.Mainline, _ = repo.CommitsAfter(ctx, scope.Since, scope.Commit)
	}
	return f
}

// Withdrawn reports whether the files lacked an item at some time from a commit on, or may have.
func (f *Files) Withdrawn(ctx context.Context, commit, userName string, item Item) bool {
	later := f.changesAfter(commit)
	if len(later) == 0 {
		return false
	}
	applied := f.usersAt(ctx, later[len(later)-1])
	for _, between := range append([]string{commit}, later[:len(later)-1]...) {
		users := f.usersAt(ctx, between)
		key := address.Key(userName)
		if users == nil || applied == nil || item.isLackedBy(users[key], applied[key]) {
			return true
		}
	}
	return false
}

// changesAfter returns the later commits that changed the directory.
func (f *Files) changesAfter(commit string) []string {
	if at := slices.Index(f.scope.Commits, commit); at >= 0 {
		return f.scope.Commits[at+1:]
	}
	at := slices.Index(f.Mainline, commit)
	if at < 0 { // only the commit that was pushed can be in neither list
		return nil
	}
	return slices.DeleteFunc(slices.Clone(f.Mainline[at+1:]), func(later string) bool {
		return !slices.Contains(f.scope.Commits, later)
	})
}

func (f *Files) usersAt(ctx context.Context, commit string) map[string]desired.User {
	if users, isRead := f.declared[commit]; isRead || f.repo == nil {
		return users
	}
	f.declared[commit] = nil
	snapshot, err := f.repo.At(ctx, commit, time.Now())
	if err != nil {
		return nil
	}
	config, err := desired.Load(snapshot.Files, snapshot.Dir)
	if err != nil {
		return nil
	}
	f.declared[commit] = access.ByAddress(config)
	return f.declared[commit]
}

// isLackedBy reports whether an earlier declaration does not call for the item, which the applied one does.
// Someone who is not declared is the zero User.
func (i Item) isLackedBy(earlier, applied desired.User) bool {
	if isDeletion := i.Grant.Op == ""; isDeletion {
		return earlier.UserName != "" && !earlier.Absent
	}
	gained := access.Compare(earlier.Grants, applied.Grants).Gained
	if !slices.ContainsFunc(access.Of(applied.Grants, &access.Company{}).Join(), i.mayBe) {
		return len(gained) > 0 // the files spell it otherwise, so any gain could be it
	}
	return slices.ContainsFunc(gained, i.mayBe)
}

// mayBe goes by names, which is all that a difference has.
func (i Item) mayBe(held access.Held) bool {
	isName := func(ref perm.Ref, name string) bool { return ref.Name == "" || access.Selects(name, ref) }
	if held.Permission == "" {
		return held.IsRoleOrSet() && i.Grant.Kind != plan.Permission && isName(held.Ref, i.Grant.Value)
	}
	return held.Permission == i.Grant.Value && isName(held.Workspace, i.Grant.Workspace)
}
