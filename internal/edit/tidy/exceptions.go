package tidy

import (
	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/pkg/desired"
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

// withoutIdleExceptions proposes to drop the exceptions that leave nothing out.
func withoutIdleExceptions(config *desired.Config) proposal {
	profiles := edit.ProfilesByName(config)
	var p proposal
	for _, user := range config.Managed() {
		r := userRewrite{user: user}
		for _, grant := range user.Exceptions {
			if grant.Expires != "" {
				continue
			}
			for _, item := range edit.IdleItems(user, grant, profiles[grant.Profile].Grants) {
				r.idle = append(r.idle, exception{grant.Profile, item})
			}
		}
		if len(r.idle) > 0 {
			p.rewrites = append(p.rewrites, r)
		}
	}
	return p
}
