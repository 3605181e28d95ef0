package access

import (
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// ByAddress returns the declared users by address key.
func ByAddress(config *desired.Config) map[string]desired.User {
	users := make(map[string]desired.User, len(config.Users))
	for _, user := range config.Users {
		users[address.Key(user.UserName)] = user
	}
	return users
}
