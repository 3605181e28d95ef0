package review

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Check refuses a typo, whose answer, "nobody", would look like good news.
func (q *Question) Check(config *desired.Config, live bool) error {
	if extra := config.Settings.ExtraPermissions; q.Permission != "" {
		spelled, ok := meaning.Find(extra, q.Permission, meaning.Scopes()...)
		if !ok {
			return diag.Problem{Message: fmt.Sprintf("unknown permission %q", q.Permission), Hint: meaning.Hint(extra, q.Permission, meaning.Scopes()...)}
		}
		q.Permission = spelled
	}
	if q.UserName == "" {
		return nil
	}
	if config.Settings.Ignores(q.UserName) {
		return diag.Problem{Message: q.UserName + " is ignored, so it is never read or reported", Hint: "take it out of ignore in scim-sync.yaml"}
	}
	var similar []string
	for _, user := range config.Users {
		switch {
		case address.Compare(user.UserName, q.UserName) != 0:
			if spelling.IsTypo(q.UserName, user.UserName) {
				similar = append(similar, user.UserName)
			}
		case user.Absent && !live:
			return diag.Problem{Pos: user.Pos, Message: user.UserName + " is declared absent", Hint: "--live shows whether the account still exists"}
		default:
			return nil
		}
	}
	if live {
		return nil
	}
	return diag.Problem{Message: "no file declares " + q.UserName + "; --live looks the address up in Braze", Hint: spelling.Hint(q.UserName, spelling.Words(similar), "")}
}
