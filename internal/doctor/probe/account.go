package probe

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

const (
	// maxLooks is how often Braze is asked for something that may take a moment to show.
	maxLooks     = 10
	defaultPause = 2 * time.Second
)

// account is the throw-away account. Every write of a probe goes through it, so no other account can be touched.
type account struct {
	config scim.Config
	client *scim.Client
	// user has a name that is made up for this run. An account with any other name is not this one.
	user perm.User
	// id is empty unless the account is known to have been made, and not known to be gone.
	id string
	// mayExist is set from the first attempt to create it until Braze has shown that there is none.
	mayExist bool
	// wasMade stays set once it has been created.
	wasMade bool
	// seen is set if Braze showed the account just before its deletion. Only then does its absence prove anything.
	seen bool
	// usedBefore counts the requests of an earlier client.
	usedBefore int
}

func newAccount(config scim.Config, userName string) (*account, error) {
	config.Grace = 0 // an interrupt waits for a write, so that its outcome is known
	client, err := scim.New(config)
	name := perm.Name{Given: "scim-sync", Family: "Probe " + rand.Text()[:8]}
	user := perm.User{UserName: userName, Name: name, Department: "engineering"}
	return &account{config: config, client: client, user: user}, err
}

func (a *account) usage() scim.Usage {
	usage := a.client.Usage()
	usage.Used += a.usedBefore
	return usage
}

func (a *account) refuseIfTaken(ctx context.Context) error {
	found, err := a.client.Find(ctx, a.user.UserName)
	switch {
	case err != nil:
		return err
	case found != nil:
		return diag.Problem{
			Message: a.user.UserName + " has an account, and a probe would delete it",
			Hint:    "use a new address, such as one with +probe before the @",
		}
	}
	return withoutHint(a.client.Require(enoughRequests, "a probe"))
}

// withoutHint drops a hint that is meant for plan and apply.
func withoutHint(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(err.Error())
}

func (a *account) with(workspaces []perm.Workspace) perm.User {
	user := a.user
	user.Permissions.Workspaces = workspaces
	return user
}

func (a *account) isOurs(user *perm.User) bool {
	return user != nil && strings.EqualFold(user.Name.String(), a.user.Name.String())
}

func (a *account) create(ctx context.Context, workspaces ...perm.Workspace) (*perm.User, error) {
	created, err := a.client.Create(ctx, a.with(workspaces))
	// Only a clear refusal shows that nothing was made.
	refused := scim.Status(err) >= http.StatusBadRequest && !errors.Is(err, scim.ErrUnsure)
	a.mayExist = !refused
	switch {
	case err != nil:
		return nil, err
	case !a.isOurs(created):
		return nil, errNotOurs
	}
	a.id, a.wasMade, a.seen = created.ID, true, false
	return created, nil
}

var (
	errNotOurs   = errors.New("the account with this address does not have the name that the probe gave it")
	errNotStored = errors.New("the account does not change as Braze's reply says")
	errUnseen    = errors.New("its deletion cannot be confirmed, since Braze did not show it just before")
)

// replace writes the workspaces, and returns the account once Braze has it as its reply says.
func (a *account) replace(ctx context.Context, workspaces ...perm.Workspace) (*perm.User, error) {
	reply, err := a.client.Replace(ctx, a.id, a.with(workspaces))
	if err != nil {
		return nil, err
	}
	var stored *perm.User
	looks, err := a.await(ctx, func() (_ bool, err error) {
		stored, err = a.read(ctx)
		return err == nil && sameAccess(reply, stored), err
	})
	if err == nil && looks == 0 {
		return nil, errNotStored
	}
	return stored, err
}

func sameAccess(a, b *perm.User) bool {
	sorted := func(user *perm.User) access.List { return access.Sent(access.Flatten(user.Permissions).Grants()) }
	return sorted(a).Equal(sorted(b))
}

// search returns the account if the search finds it, as a plan would.
func (a *account) search(ctx context.Context) (*perm.User, error) {
	found, err := a.client.Find(ctx, a.user.UserName)
	if found != nil && found.ID != a.id {
		return nil, err
	}
	return found, err
}

// lookUp asks by ID if the search does not find the account, as it may not if that is new or suspended.
func (a *account) lookUp(ctx context.Context) (*perm.User, error) {
	found, err := a.search(ctx)
	if err == nil && found == nil {
		return a.client.Get(ctx, a.id)
	}
	return found, err
}

// read is lookUp for an account that has to be there.
func (a *account) read(ctx context.Context) (*perm.User, error) {
	found, err := a.lookUp(ctx)
	if err == nil && found == nil {
		return nil, errors.New("the throw-away account has vanished from Braze")
	}
	return found, err
}

// await looks until done is true. It returns how many looks that took, or zero if maxLooks were not enough.
func (a *account) await(ctx context.Context, done func() (bool, error)) (looks int, err error) {
	for looks = 1; ; looks++ {
		if ok, err := done(); ok || err != nil {
			return looks, err
		}
		if looks == maxLooks {
			return 0, nil
		}
		select {
		case <-ctx.Done():
			return 0, ctx.Err()
		case <-time.After(a.pause()):
		}
	}
}

func (a *account) pause() time.Duration { return cmp.Or(a.config.RetryWait, defaultPause) }

// lookBeforeDeleting sets seen if Braze shows the account.
func (a *account) lookBeforeDeleting(ctx context.Context) error {
	_, err := a.await(ctx, func() (bool, error) {
		found, err := a.lookUp(ctx)
		a.seen = found != nil
		return a.seen, err
	})
	return err
}

// remove deletes the account, and reports whether Braze then shows it gone.
func (a *account) remove(ctx context.Context) (gone bool, err error) {
	err = a.client.Delete(ctx, a.id)
	if err != nil && !errors.Is(err, scim.ErrUnconfirmed) && !errors.Is(err, scim.ErrUnsure) {
		return false, err
	}
	if !a.seen {
		return false, errUnseen
	}
	looks, err := a.await(ctx, func() (bool, error) {
		found, err := a.lookUp(ctx)
		return found == nil, err
	})
	if err != nil || looks == 0 {
		return false, err
	}
	a.id, a.mayExist = "", false
	return true, nil
}

// cleanUp deletes the account if it may exist. It returns nil only once Braze has shown that it does not.
func (a *account) cleanUp(ctx context.Context) error {
	if !a.mayExist {
		return nil
	}
	// The first client may have halted, after which it sends nothing.
	fresh, err := scim.New(a.config)
	if err != nil {
		return err
	}
	defer fresh.Close()
	a.usedBefore, a.client = a.usage().Used, fresh
	if a.id == "" {
		if err := a.findAfterLostReply(ctx); err != nil {
			return err
		}
	}
	if !a.seen {
		_ = a.lookBeforeDeleting(ctx) // the deletion is sent whatever comes of it
	}
	gone, err := a.remove(ctx)
	if err == nil && !gone {
		return errors.New("it was deleted, and Braze still shows it")
	}
	return err
}

// findAfterLostReply sets the ID of an account whose creation had no clear answer.
func (a *account) findAfterLostReply(ctx context.Context) error {
	var found *perm.User
	_, err := a.await(ctx, func() (_ bool, err error) {
		found, err = a.client.Find(ctx, a.user.UserName)
		return found != nil, err
	})
	switch {
	case err != nil:
		return err
	case found == nil:
		return errors.New("its creation had no clear answer, and the search may not show a new account at once")
	case !a.isOurs(found):
		return errNotOurs
	}
	a.id = found.ID
	return nil
}
