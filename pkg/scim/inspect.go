package scim

import (
	"context"
	"encoding/json"
	"net/http"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// This file has the calls with which to find out how a company behaves. A plan needs none of them.

// Get returns the account with an ID. It returns nil only when Braze says that there is none.
func (c *Client) Get(ctx context.Context, id string) (*perm.User, error) {
	path, err := userPath(id)
	if err != nil {
		return nil, err
	}
	body, err := retry(ctx, c, func() ([]byte, error) { return c.send(ctx, http.MethodGet, path, nil) })
	if isGone(err) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var user perm.User
	if json.Unmarshal(body, &user) != nil || user.ID != id {
		return nil, malformed("is not the user that was asked for")
	}
	return &user, nil
}

// Count returns how many accounts a search finds for exactly this spelling. With an empty one, it sends no filter.
func (c *Client) Count(ctx context.Context, userName string) (int, error) {
	path := usersPath
	if userName != "" {
		path = searchPath(userName)
	}
	found, err := retry(ctx, c, func() (userList, error) { return c.list(ctx, path) })
	return found.total, err
}

// DailyQuota returns the requests that the company may make in a day, or zero if no reply has said.
func (c *Client) DailyQuota() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.dailyQuota
}
