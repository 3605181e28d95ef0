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

// dirOf finds a plan's directory, or returns "". It is the one given, unless git shows that to be another directory
// than the plan's. Then it is the plan's own path, from the top of the repository or from here.
func dirOf(scope plan.Scope, given string) string {
	if given != "" && fileio.Exists(given) {
		if fileio.RepositoryRoot(given) == "" || fileio.InRepository(given) == scope.Dir {
			return given
		}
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
	d, err := Open(ctx, path, Options{Since: p.Scope.Since})
	if err != nil {
		// The ref or the history may not be in this clone, and the files alone still say much.
		d, err = Open(ctx, path, Options{NoHistory: true})
	}
	var unread source.UnreadFiles
	if err == nil {
		unread, err = source.FindUnread(path)
	}
	if err != nil {
		return holdDeletions(p, "the files have errors now, so they may speak against it: "+diag.Of(err)[0].Error())
	}

	p.Scope.Behind = p.Scope.Behind || d.past.Behind()
	wanted := map[string]bool{} // false for "state: absent"
	for _, user := range d.Config.Users {
		wanted[address.Key(user.UserName)] = !user.Absent
	}
	leavers := map[string]plan.Leaver{}
	for _, leaver := range d.leavers {
		leavers[address.Key(leaver.UserName)] = leaver
	}
	return p.Hold(func(change plan.Change) diag.Problem {
		isWanted, isDeclared := wanted[address.Key(change.UserName)]
		leaver, hasLeft := leavers[address.Key(change.UserName)]
		hasLeft = hasLeft || isDeclared && !isWanted
		settings := d.Config.Settings
		switch {
		case settings.Ignores(change.UserName):
			return contradiction("the settings ignore them now")
		case settings.Protects(change.UserName) && (change.Action == plan.Delete || change.LosesAdmin()):
			return contradiction("the settings protect them now")
		case change.Action == plan.Delete && isWanted:
			return contradiction("a file declares them again")
		case change.Action == plan.Delete && !isDeclared:
			return cmp.Or(leaver.Doubt, d.doubtOfAbsence(unread, change.UserName, change.File))
		case change.Action == plan.Create && hasLeft:
			return contradiction("they have left since the plan was made")
		}
		return diag.Problem{}
	})
}

func holdDeletions(p plan.Plan, why string) plan.Plan {
	return p.Hold(func(change plan.Change) diag.Problem {
		if change.Action == plan.Delete {
			return contradiction(why)
		}
		return diag.Problem{}
	})
}

func contradiction(why string) diag.Problem {
	return diag.Problem{Code: "contradicted", Message: why, Hint: "plan again, and review the new plan"}
}
