package tidy

import (
	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// exception is one item that a user leaves out of one profile.
type exception struct {
	profile string
	item    access.Item
}

// exceptionsOf counts an exception that names a whole entry as one.
func exceptionsOf(user desired.User) []exception {
	var all []exception
	for _, grant := range user.Exceptions {
		items := access.ItemsOf(grant)
		if len(items) == 0 {
			items = []access.Item{{Entity: access.EntityOf(grant)}}
		}
		for _, item := range items {
			all = append(all, exception{grant.Profile, item})
		}
	}
	return all
}

// withoutIdleExceptions proposes to drop the exceptions that leave nothing out. The loader has warned of each.
func withoutIdleExceptions(config *desired.Config) proposal {
	idle := map[diag.Pos]bool{}
	for _, warning := range config.Warnings {
		if warning.Code == "exception" {
			idle[warning.Pos] = true
		}
	}
	grantsOf := map[string][]desired.Grant{}
	for _, profile := range config.Profiles {
		grantsOf[profile.Name] = profile.Grants
	}
	var p proposal
	for _, user := range config.Managed() {
		r := userRewrite{user: user}
		for _, grant := range user.Exceptions {
			if grant.Expires != "" || idle[grant.Pos] && edit.MayBeMeantFor(grant, grantsOf[grant.Profile]) {
				continue
			}
			at := access.EntityOf(grant)
			if len(grant.Permissions) == 0 && idle[grant.Pos] {
				r.idle = append(r.idle, exception{grant.Profile, access.Item{Entity: at}})
			}
			for _, permission := range grant.Permissions {
				if idle[grant.Pos] || idle[permission.Pos] {
					item := access.Item{Entity: at, Permission: permission.String}
					r.idle = append(r.idle, exception{grant.Profile, item})
				}
			}
		}
		if len(r.idle) > 0 {
			p.rewrites = append(p.rewrites, r)
		}
	}
	return p
}
