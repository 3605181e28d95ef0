package reconcile

import (
	"cmp"
	"context"
	"path/filepath"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

const maxPlanMiB = 512

// ReadPlan opens the JSON of a sealed plan, however an editor or a shell saved it.
func ReadPlan(path string) (plan.Plan, error) {
	text, err := fileio.ReadText(path, maxPlanMiB)
	if err != nil {
		return plan.Plan{}, err
	}
	p, err := plan.Decode([]byte(text))
	if err != nil {
		problem := diag.Of(err)[0]
		problem.File = path
		return p, problem
	}
	return p, nil
}

// dirOf finds a plan's directory: the one given, unless git shows that to be another, or else by the plan's own path.
func dirOf(scope plan.Scope, given string) string {
	if given != "" && fileio.Exists(given) && (fileio.RepositoryRoot(given) == "" || fileio.InRepository(given) == scope.Dir) {
		return given
	}
	candidates := []string{scope.Dir}
	if !filepath.IsAbs(scope.Dir) {
		candidates = []string{filepath.Join(fileio.RepositoryRoot(given), scope.Dir), scope.Dir}
	}
	for _, dir := range candidates {
		if scope.Dir != "" && fileio.Exists(dir) {
			return dir
		}
	}
	return ""
}

// holdContradicted holds the changes of an older plan that its directory, if at hand, now speaks against.
func holdContradicted(ctx context.Context, p plan.Plan, given string) plan.Plan {
	path := dirOf(p.Scope, given)
	if path == "" || len(p.Changes) == 0 {
		return p
	}
	var d *Directory
	var err error
	// The ref or the history may not be in this clone, and the files alone still say much.
	for _, options := range []Options{{Since: p.Scope.Since}, {NoHistory: true}} {
		if d, err = Open(ctx, path, options); err == nil {
			break
		}
	}
	var unread source.UnreadFiles
	if err == nil {
		unread, err = source.FindUnread(path)
	}
	contradiction := func(why string) diag.Problem {
		return diag.Problem{Code: "contradicted", Message: why, Hint: "plan again, and review the new plan"}
	}
	if err != nil {
		return p.Hold(func(change plan.Change) (doubt diag.Problem) {
			if change.Action == plan.Delete {
				doubt = contradiction("the files have errors now, so they may speak against it: " + diag.Of(err)[0].Error())
			}
			return doubt
		})
	}

	p.Scope.Behind = p.Scope.Behind || d.past.Behind()
	wanted, leavers := map[string]bool{}, map[string]plan.Leaver{}
	for _, user := range d.Config.Users {
		wanted[address.Key(user.UserName)] = !user.Absent
	}
	for _, leaver := range d.leavers {
		leavers[address.Key(leaver.UserName)] = leaver
	}
	return p.Hold(func(change plan.Change) diag.Problem {
		isWanted, isDeclared := wanted[address.Key(change.UserName)]
		leaver, hasLeft := leavers[address.Key(change.UserName)]
		switch settings := d.Config.Settings; {
		case settings.Ignores(change.UserName):
			return contradiction("the settings ignore them now")
		case settings.Protects(change.UserName) && (change.Action == plan.Delete || change.LosesAdmin()):
			return contradiction("the settings protect them now")
		case change.Action == plan.Delete && isWanted:
			return contradiction("a file declares them again")
		case change.Action == plan.Delete && !isDeclared:
			return cmp.Or(leaver.Doubt, d.doubtOfAbsence(unread, change.UserName, change.File))
		case change.Action == plan.Create && (hasLeft || isDeclared && !isWanted):
			return contradiction("they have left since the plan was made")
		}
		return diag.Problem{}
	})
}
