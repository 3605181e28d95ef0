package add

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// copyColleague returns the colleague's profiles that do not expire, with their exceptions, and then the named ones.
// It notes in added what it does not copy.
func (a *adder) copyColleague(cell table.Cell, added *Added, named []*yaml.Node) []*yaml.Node {
	colleague, ok := a.colleague(cell)
	if !ok {
		return named
	}
	node, err := a.nodeOf(colleague)
	if err != nil {
		a.problems = append(a.problems, diag.Of(err)...)
		return named
	}
	added.Like, added.Department = colleague.UserName, colleague.Department
	var copied []*yaml.Node
	for _, reference := range yamlfile.Items(yamlfile.Field(node, "profiles")) {
		name := edit.ProfileOf(reference)
		expires := yamlfile.Field(reference, "expires")
		switch {
		case slices.ContainsFunc(named, func(other *yaml.Node) bool { return other.Value == name }):
			if !yamlfile.IsNull(yamlfile.Field(reference, "without")) {
				added.LeftOut = append(added.LeftOut, "the exceptions to profile "+name)
			}
		case !yamlfile.IsNull(expires):
			added.LeftOut = append(added.LeftOut, fmt.Sprintf("profile %s (until %s)", name, expires.Value))
		default:
			copied = append(copied, yamledit.Clone(reference))
		}
	}
	if slices.ContainsFunc(colleague.Grants, func(grant desired.Grant) bool { return grant.Profile == "" }) {
		added.LeftOut = append(added.LeftOut, "the extras under permissions in "+colleague.Pos.File)
	}
	if colleague.Expires != "" {
		added.LeftOut = append(added.LeftOut, "the expiry "+string(colleague.Expires))
	}
	return append(copied, named...)
}

func (a *adder) colleague(cell table.Cell) (desired.User, bool) {
	const hint = "give the address of a colleague whose file is in force"
	userName, _ := cell.Address()
	user, declared := a.declared[address.Key(userName)]
	switch {
	case !declared:
		var addresses []string
		for _, other := range a.dir.Config.Users {
			addresses = append(addresses, other.UserName)
		}
		a.fail(cell, fmt.Sprintf("no file declares the colleague %.300q", cell.Text),
			spelling.Hint(userName, spelling.Words(addresses), hint))
	case user.Absent:
		a.fail(cell, "the colleague "+user.UserName+" is declared absent", hint)
	case a.dir.Config.Settings.Ignores(user.UserName):
		a.fail(cell, "the colleague "+user.UserName+" is ignored, so their file may not be their access", hint)
	case user.Expires.Lapsed(a.today):
		a.fail(cell, fmt.Sprintf("the access of the colleague %s ended on %s", user.UserName, user.Expires), hint)
	default:
		return user, true
	}
	return user, false
}

func (a *adder) nodeOf(user desired.User) (*yaml.Node, error) {
	name := a.dir.Name(user.Pos.File)
	if a.parsed[name] == nil {
		file, err := yamledit.Parse(user.Pos.File, a.dir.Content(name, nil))
		if err != nil {
			return nil, err
		}
		a.parsed[name] = file
	}
	for _, node := range a.parsed[name].Users() {
		typed := yamlfile.Field(node, "userName")
		if typed != nil && address.Key(typed.Value) == address.Key(user.UserName) {
			return node, nil
		}
	}
	return nil, diag.Problem{
		Pos:     user.Pos,
		Message: "this file changed while the command ran",
		Hint:    "run the command again",
	}
}
