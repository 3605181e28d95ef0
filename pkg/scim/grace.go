package scim

import (
	"context"
	"time"
)

// outliving returns a context for a write, whose outcome would be unknown if it were abandoned. It outlives
// ctx by Config.Grace, counted once for the client, so that writes that follow each other share it.
func (c *Client) outliving(ctx context.Context) (context.Context, context.CancelFunc) {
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
