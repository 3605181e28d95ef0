package reconcile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

func (o Options) check() error {
	for _, target := range o.Targets {
		if err := address.CheckGlob(target); err != nil {
			return err
		}
	}
	if date, _ := perm.ParseDate(string(o.AsOf)); date != o.AsOf {
		return fmt.Errorf("the option AsOf is %q, not a date in the form YYYY-MM-DD", o.AsOf)
	}
	if o.Since != "" && o.NoHistory {
		return errors.New("the option Since reads git history, so it cannot go with NoHistory")
	}
	return nil
}

func (d *Directory) scope() plan.Scope {
	commit, uncommitted := d.past.Head()
	return plan.Scope{
		Dir:         fileio.InRepository(d.path),
		Commit:      commit,
		Uncommitted: uncommitted,
		Since:       d.options.Since,
		Everyone:    d.options.Everyone && d.options.Since != "",
		Targets:     d.options.Targets,
		NoHistory:   d.options.NoHistory,
		AsOf:        d.options.AsOf,
		Commits:     d.past.Commits(),
		Files:       d.past.Files(),
		Behind:      d.past.Behind(),
	}
}

// userNamesInScope decides whom the run reads.
func (d *Directory) userNamesInScope() ([]string, error) {
	settings, targets, today := d.Config.Settings, d.options.Targets, d.today()
	var userNames []string
	for _, user := range d.Config.Managed() {
		touched := d.past.Touches(user, settings)
		if touched || user.HasLapsed(today) {
			userNames = append(userNames, user.UserName)
			d.onlyExpiry[address.Key(user.UserName)] = !touched
		}
	}
	for _, leaver := range d.leavers {
		userNames = append(userNames, leaver.UserName)
	}
	userNames = slices.DeleteFunc(address.Unique(append(userNames, d.options.Roster...)), settings.Ignores)
	if len(targets) == 0 {
		return userNames, nil
	}

	userNames = slices.DeleteFunc(userNames, func(userName string) bool { return !address.Matches(targets, userName) })
	isTarget := func(user desired.User) bool { return address.Matches(targets, user.UserName) }
	if len(userNames) == 0 && !slices.ContainsFunc(d.Config.Managed(), isTarget) {
		return nil, diag.Problem{
			Message: fmt.Sprintf("--target %q matches no declared user or leaver", strings.Join(targets, " ")),
			Hint:    `it matches whole addresses, as in "maya@*" or "*@agency.example"; ignored addresses never match`,
		}
	}
	return userNames, nil
}
