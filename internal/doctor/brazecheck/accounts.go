package brazecheck

import (
	"context"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const (
	roleGrants      doctor.Name = "braze.roleGrants"
	adminWorkspaces doctor.Name = "braze.adminWorkspaces"
	writableStrings doctor.Name = "braze.strings"
)

// checkAccounts reads a sample of the declared people, and answers the questions that their accounts can settle.
func (r *reader) checkAccounts(ctx context.Context, files *desired.Config, today perm.Date) []doctor.Check {
	var found observed.Snapshot
	var unread error
	tried := 0
	for _, userName := range sample(files, today) {
		if r.afford(2) != nil { // one is kept for the capitals
			break
		}
		tried++
		user, err := r.client.Find(ctx, userName)
		if err != nil {
			unread = fmt.Errorf("%s could not be read: %w", userName, err)
			break
		}
		if user != nil {
			found = append(found, observed.Lookup{UserName: userName, User: user})
		}
	}
	summary := fmt.Sprintf("of %s looked up, Braze has %d", english.Count(tried, "declared user"), len(found))
	check := accounts.OK(summary)
	switch {
	case unread != nil:
		check = accounts.FailFor(unread)
	case tried == 0:
		check = accounts.Skip("how accounts read, since none was looked up", "import some, and run doctor again")
	case len(found) == 0:
		check = accounts.Warn(summary+", so nothing is known of how accounts read",
			"unless the files are yet to be applied, check that the token is that of the right company")
	}
	if len(found) == 0 {
		return []doctor.Check{check}
	}
	return []doctor.Check{
		check, checkRoleGrants(found), checkAdminWorkspaces(found), checkStrings(found),
		r.checkSearchCase(ctx, found[0].User.UserName),
	}
}

// checkRoleGrants looks for one holder who lacks, as their own, something that their role grants.
func checkRoleGrants(found observed.Snapshot) doctor.Check {
	holders := 0
	for _, lookup := range found {
		tree := lookup.User.Permissions
		granted, repeated := 0, 0
		for _, role := range tree.Roles {
			for _, workspace := range role.Workspaces {
				own := stringsIn(tree.Workspaces, workspace.Ref())
				for _, permission := range stringsIn(role.Workspaces, workspace.Ref()) {
					granted++
					if slices.Contains(own, permission) {
						repeated++
					}
				}
			}
		}
		if repeated < granted {
			return roleGrants.OK("what a role grants is not repeated among its holder's own permissions")
		}
		if granted > 0 {
			holders++
		}
	}
	if holders == 0 {
		return roleGrants.Skip("whether a role's permissions are repeated among its holder's own",
			"it takes a declared user whose account has a role")
	}
	return roleGrants.Warn(
		fmt.Sprintf("Braze seems to repeat a role's permissions among its holder's own (%s read). "+
			"Then import writes them into the holder's file, where they outlive the role",
			english.Count(holders, "holder")),
		"compare one holder with the dashboard; when you take a role away, revoke those permissions too")
}

// stringsIn returns the permissions that some entries give in a workspace, through a set or not.
func stringsIn(entries []perm.Workspace, workspace perm.Ref) []string {
	var all []string
	for _, entry := range entries {
		if entry.Ref().Same(workspace) {
			all = append(all, entry.Permissions...)
			for _, set := range entry.Sets {
				all = append(all, set.Permissions...)
			}
		}
	}
	return all
}

// checkAdminWorkspaces looks for one admin who lacks a workspace that another account shows.
func checkAdminWorkspaces(found observed.Snapshot) doctor.Check {
	workspaces := access.Learn(found).Workspaces.Refs()
	admins := 0
	for _, lookup := range found {
		tree := lookup.User.Permissions
		if !tree.IsAdmin() {
			continue
		}
		admins++
		if len(tree.Workspaces) < len(workspaces) {
			return adminWorkspaces.OK("a company admin's account does not list every workspace")
		}
	}
	if admins == 0 || len(workspaces) < 2 {
		return adminWorkspaces.Skip("whether a company admin's account lists every workspace",
			"it takes a declared admin who has an account, and accounts in two workspaces")
	}
	return adminWorkspaces.Warn(
		fmt.Sprintf("Braze seems to list every workspace for a company admin (%s read). "+
			"Then the plan for a file with only admin is never empty", english.Count(admins, "admin")),
		"give each admin's file the workspaces that the plan would take away")
}

// Unpublished returns the strings of an account that Braze does not publish. It looks at what a write would send back,
// which leaves out the contents of roles and sets.
func Unpublished(user *perm.User) []string {
	var unpublished []string
	for _, entry := range access.Flatten(user.Permissions) {
		for _, permission := range entry.Permissions {
			if _, known := meaning.Find(nil, permission, entry.Scope()); !known {
				unpublished = append(unpublished, permission)
			}
		}
	}
	return unpublished
}

func checkStrings(found observed.Snapshot) doctor.Check {
	shown := map[string]bool{}
	var unpublished []string
	for _, lookup := range found {
		unpublished = append(unpublished, Unpublished(lookup.User)...)
		for _, entry := range access.Flatten(lookup.User.Permissions) {
			for _, permission := range entry.Permissions {
				shown[permission] = true
			}
		}
	}
	slices.Sort(unpublished)
	switch {
	case len(shown) == 0:
		return writableStrings.Skip("whether accounts show strings that Braze does not publish",
			"it takes a declared user with permissions of their own")
	case len(unpublished) > 0:
		return writableStrings.Warn(
			"accounts show strings that Braze does not publish, and may refuse in a write: "+
				english.List(slices.Compact(unpublished), 5),
			"if a write to one of their holders gets a 400, take the string out of their file")
	}
	return writableStrings.OK("those accounts show " + english.Count(len(shown), "permission string") +
		", and none that Braze does not publish")
}
