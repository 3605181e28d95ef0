package scim

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const (
	usersPath  = "/Users"
	listSchema = "urn:ietf:params:scim:api:messages:2.0:ListResponse"
)

var filterQuoting = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// Find returns the account with an address. It returns nil only when Braze
// says, in a well-formed reply, that there is none.
func (c *Client) Find(ctx context.Context, userName string) (*perm.User, error) {
	return retry(ctx, c, func() (*perm.User, error) { return c.find(ctx, userName) })
}

func (c *Client) find(ctx context.Context, userName string) (*perm.User, error) {
	user, err := c.search(ctx, userName)
	// Whether the search ignores case is not documented.
	if lower := address.Key(userName); err == nil && user == nil && lower != userName {
		return c.search(ctx, lower)
	}
	return user, err
}

func (c *Client) search(ctx context.Context, userName string) (*perm.User, error) {
	found, err := c.list(ctx, searchPath(userName))
	switch {
	case err != nil:
		return nil, err
	case found.total != len(found.users):
		return nil, malformed(fmt.Sprintf("counts %d users but holds %d", found.total, len(found.users)))
	case len(found.users) > 1:
		return nil, malformed(fmt.Sprintf("holds %d users for one address", len(found.users)))
	case len(found.users) == 0:
		return nil, nil
	}
	return checkIdentity(&found.users[0], userName)
}

func searchPath(userName string) string {
	quoted := filterQuoting.Replace(userName)
	return usersPath + "?filter=" + strings.ReplaceAll(url.QueryEscape(`userName eq "`+quoted+`"`), "+", "%20")
}

// userList is the reply to a search: how many users it counts, and those that it holds.
type userList struct {
	total int
	users []perm.User
}

func (c *Client) list(ctx context.Context, path string) (userList, error) {
	body, err := c.send(ctx, http.MethodGet, path, nil)
	if err != nil {
		return userList{}, err
	}
	var list struct {
		Schemas      []string    `json:"schemas"`
		TotalResults *int        `json:"totalResults"`
		Resources    []perm.User `json:"Resources"`
	}
	err = json.Unmarshal(body, &list)
	if err != nil || list.TotalResults == nil || len(list.Schemas) > 0 && !slices.Contains(list.Schemas, listSchema) {
		return userList{}, malformed("to a search is not a SCIM ListResponse")
	}
	return userList{*list.TotalResults, list.Resources}, nil
}

func checkIdentity(user *perm.User, userName string) (*perm.User, error) {
	switch {
	case user.ID == "":
		return nil, malformed("holds a user with no id")
	case address.Key(user.UserName) != address.Key(userName):
		return nil, malformed(fmt.Sprintf("is about %.300q, not %s", user.UserName, userName))
	}
	return user, nil
}

// Create makes an account and returns it as Braze has it. When a reply is
// lost, it looks for the account before it sends the request again.
func (c *Client) Create(ctx context.Context, user perm.User) (*perm.User, error) {
	body, err := encodeUser(user.UserName, user)
	if err != nil {
		return nil, err
	}
	var earlier attempts
	created, err := retry(ctx, c, func() (*perm.User, error) {
		if earlier.mayHaveWritten {
			if found, err := c.find(ctx, user.UserName); err != nil || found != nil {
				return found, err
			}
		}
		created, err := c.write(ctx, http.MethodPost, usersPath, body, user)
		return created, earlier.note(err)
	})
	switch {
	case Status(err) == http.StatusConflict:
		created, err = c.afterConflict(ctx, user.UserName, earlier.mayHaveWritten, err)
	case err != nil && earlier.mayHaveWritten && errors.Is(err, ctx.Err()):
		err = &callError{problem: diag.Problem{Message: "the run was interrupted, and Braze's reply was lost"}}
	}
	return created, earlier.outcome(err)
}

// afterConflict handles a 409 to a create. mayBeOurs says that an earlier attempt may have made the account.
func (c *Client) afterConflict(
	ctx context.Context, userName string, mayBeOurs bool, conflict error,
) (*perm.User, error) {
	found, err := c.Find(ctx, userName)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s, and the address could not be looked up: %w", conflict.Error(), err)
	case found == nil && mayBeOurs:
		return nil, withHint(conflict, "the reply to an earlier attempt was lost, "+
			"and the search may not show a new account at once; run again in a few minutes")
	case found == nil:
		return nil, withHint(conflict, "the search finds no such user in your company. "+
			"If the account is minutes old, run again; if it is yours, write it with the capitals that Braze has. "+
			"Otherwise it may be a suspended account, which the dashboard shows, "+
			"or a former one, whose address Braze may not give out again; "+
			"or the address belongs to another company on this Braze instance. Use another, or ask Braze to free it")
	case !mayBeOurs:
		return nil, withHint(conflict, "someone created this account after the plan was made; plan again")
	}
	return found, nil
}

// Replace sets the name, department and permissions of an account, and returns it as Braze has it.
func (c *Client) Replace(ctx context.Context, id string, user perm.User) (*perm.User, error) {
	path, err := userPath(id)
	if err != nil {
		return nil, err
	}
	body, err := encodeUser("", user)
	if err != nil {
		return nil, err
	}
	var earlier attempts
	replaced, err := retry(ctx, c, func() (*perm.User, error) {
		replaced, err := c.write(ctx, http.MethodPut, path, body, user)
		return replaced, earlier.note(err)
	})
	return replaced, earlier.outcome(err)
}

// Delete removes an account for good. One that Braze says is already gone is no error.
// A reply that Braze would not give is an error that matches ErrUnconfirmed.
func (c *Client) Delete(ctx context.Context, id string) error {
	path, err := userPath(id)
	if err != nil {
		return err
	}
	var earlier attempts
	body, err := retry(ctx, c, func() ([]byte, error) {
		body, err := c.send(ctx, http.MethodDelete, path, nil)
		return body, earlier.note(err)
	})
	notFound := Status(err) == http.StatusNotFound
	emptySuccess := err == nil && len(bytes.TrimSpace(body)) == 0
	var echoed perm.User
	echoesUser := json.Unmarshal(body, &echoed) == nil && echoed.ID == id
	switch {
	case isGone(err), emptySuccess, echoesUser:
		return nil
	case notFound, err == nil:
		return &callError{unconfirmed: true, problem: diag.Problem{
			Message: "the reply to the delete is not one that Braze gives",
			Hint:    "check that no proxy answers in Braze's place, and run again",
		}}
	}
	return earlier.outcome(err)
}

// isGone is true of a 404 that is Braze's own, and not a proxy's.
func isGone(err error) bool {
	failed, ok := errors.AsType[*callError](err)
	return ok && failed.status == http.StatusNotFound && failed.fromBraze
}

func (c *Client) write(ctx context.Context, method, path string, body []byte, user perm.User) (*perm.User, error) {
	reply, err := c.send(ctx, method, path, body)
	if Status(err) == http.StatusBadRequest && hasLegacyStrings(user.Permissions) {
		return nil, withHint(err, `this user has legacy permission strings, `+
			`which Braze may no longer accept; run "scim-sync migrate"`)
	}
	if err != nil {
		return nil, err
	}
	var written perm.User
	if json.Unmarshal(reply, &written) != nil || written.ID == "" {
		// The write may well have been made, just as when no reply comes.
		unreadable := malformed("to a write is not a user")
		unreadable.transient = true
		return nil, unreadable
	}
	if written.UserName == "" {
		written.UserName = user.UserName
	}
	return checkIdentity(&written, user.UserName)
}

func userPath(id string) (string, error) {
	if strings.Trim(id, ".") == "" {
		return "", diag.Problem{Message: fmt.Sprintf("%q is not a user ID", id)}
	}
	return usersPath + "/" + url.PathEscape(id), nil
}
