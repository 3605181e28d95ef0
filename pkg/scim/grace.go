package scim

import (
	"context"
	"time"
)

// withGrace returns a context for a write, whose outcome would be unknown if it were abandoned. When ctx is
// cancelled, the write gets Config.Grace to finish. All of a client's writes share that one deadline.
func (c *Client) withGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	lasting, cancel := context.WithCancel(context.WithoutCancel(ctx))
	if c.config.Grace == 0 {
		return lasting, cancel
	}
	stop := context.AfterFunc(ctx, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.giveUpAt.IsZero() {
			c.giveUpAt = time.Now().Add(c.config.Grace)
		}
		time.AfterFunc(time.Until(c.giveUpAt), cancel)
	})
	return lasting, func() { stop(); cancel() }
}
