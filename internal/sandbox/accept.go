package sandbox

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const (
	userSchema  = "urn:ietf:params:scim:schemas:core:2.0:User"
	listSchema  = "urn:ietf:params:scim:api:messages:2.0:ListResponse"
	errorSchema = "urn:ietf:params:scim:api:messages:2.0:Error"
)

// accept checks the body of a POST, or of a PUT over existing, and returns the user to store.
func (c *Company) accept(body []byte, existing *perm.User) (perm.User, error) {
	var request struct {
		Schemas     []string          `json:"schemas"`
		UserName    string            `json:"userName"`
		Name        perm.Name         `json:"name"`
		Department  string            `json:"department"`
		Permissions *perm.Permissions `json:"permissions"`
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&request)
	isDepartment := func(d perm.Department) bool { return d.String == request.Department }
	switch {
	case err != nil:
		return perm.User{}, err
	case hasNull(body):
		return perm.User{}, errors.New("null is not a valid value")
	case !slices.Equal(request.Schemas, []string{userSchema}):
		return perm.User{}, errors.New("schemas must name the SCIM user schema")
	case request.Name.Given == "" || request.Name.Family == "":
		return perm.User{}, errors.New("name needs givenName and familyName")
	case !slices.ContainsFunc(perm.Departments(), isDepartment):
		return perm.User{}, fmt.Errorf("%q is not a department", request.Department)
	case request.Permissions == nil && existing == nil:
		// In the dashboard, too, a new user is an administrator by default.
		request.Permissions = &perm.Permissions{Company: []string{perm.Admin}}
	case request.Permissions == nil || request.Permissions.Workspaces == nil:
		return perm.User{}, errors.New("permissions.appGroup is required")
	case len(request.Permissions.Workspaces) == 0 && c.Behaviour.NoWorkspaces == "refused":
		return perm.User{}, errors.New("permissions.appGroup cannot be empty")
	}

	if c.Behaviour.TrimNames {
		request.Name.Given = strings.Join(strings.Fields(request.Name.Given), " ")
		request.Name.Family = strings.Join(strings.Fields(request.Name.Family), " ")
	}
	user := perm.User{UserName: request.UserName}
	if existing != nil {
		user = *existing
	}
	tree := *request.Permissions
	c.guessWorkspaces(tree.Workspaces)
	if err := c.acceptTree(&tree); err != nil {
		return user, err
	}
	if c.Behaviour.PutKeepsOmitted {
		keepOmitted(&tree, user.Permissions)
	}
	c.keepWorkspaces(&tree, user.Permissions)
	user.Name, user.Department, user.Permissions = request.Name, request.Department, tree
	return user, nil
}

func hasNull(body []byte) bool {
	decoder := json.NewDecoder(bytes.NewReader(body))
	for {
		if token, err := decoder.Token(); err != nil || token == nil {
			return err == nil
		}
	}
}

func keepOmitted(tree *perm.Permissions, old perm.Permissions) {
	if tree.Company == nil {
		tree.Company = old.Company
	}
	if tree.Roles == nil {
		tree.Roles = old.Roles
	}
	for i, entry := range tree.Workspaces {
		if before, err := find(old.Workspaces, entry.Ref(), "workspace"); err == nil && entry.Teams == nil {
			tree.Workspaces[i].Teams = before.Teams
		}
	}
}

func (c *Company) acceptTree(tree *perm.Permissions) error {
	if _, err := c.expand(*tree); err != nil {
		return err
	}
	problems := []error{c.acceptStrings(perm.CompanyScope, &tree.Company)}
	for i := range tree.Workspaces {
		entry := &tree.Workspaces[i]
		if (entry.Permissions == nil) == (entry.Sets == nil) || entry.Sets != nil && len(entry.Sets) != 1 {
			return errors.New("a workspace takes either appGroupPermissions or exactly one permission set")
		}
		problems = append(problems, c.acceptStrings(perm.WorkspaceScope, &entry.Permissions))
		for j := range entry.Teams {
			if entry.Teams[j].Permissions == nil {
				return errors.New("teamPermissions is required")
			}
			problems = append(problems, c.acceptStrings(perm.TeamScope, &entry.Teams[j].Permissions))
		}
	}
	return errors.Join(problems...)
}

func (c *Company) acceptStrings(scope perm.Scope, list *[]string) error {
	for _, s := range *list {
		entry, ok := perm.Lookup(scope, s)
		unknown := !ok && !slices.Contains(c.ExtraPermissions, s)
		rejected := c.Behaviour.RejectLegacy && entry.Vocabulary == perm.Legacy ||
			c.Behaviour.RejectInferred && entry.Inferred
		if unknown || rejected {
			return fmt.Errorf("%q is not a valid %s permission", s, scope)
		}
	}
	if c.Behaviour.ExpandLegacy && *list != nil {
		revision := perm.EarlierTable
		if c.Behaviour.LaterTable {
			revision = perm.LaterTable
		}
		*list = meaning.Expand(revision, scope, *list)
	}
	*list = slices.DeleteFunc(*list, func(s string) bool {
		return slices.Contains(c.Behaviour.DropPermissions, strings.ToLower(s))
	})
	return nil
}
