package scim

import (
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Usage is what a client has spent of the company's daily quota.
type Usage struct {
	Used int `json:"used"`
	// Left is nil until a reply has carried the rate-limit headers.
	Left     *int      `json:"left,omitempty"`
	ResetsAt time.Time `json:"resetsAt,omitzero"`
}

// Usage returns the requests sent so far, and what Braze says is left.
func (c *Client) Usage() Usage {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.usage
}

// Require returns an error that matches ErrHalted if the headers show that n
// more requests will not fit. purpose says what they are for.
func (c *Client) Require(n int, purpose string) error {
	usage := c.Usage()
	if usage.Left == nil || n <= *usage.Left || usage.resetsSoon() {
		return nil
	}
	return quotaError(fmt.Sprintf("not enough of Braze's daily quota for %s: %s needed, %s left",
		purpose, english.Count(n, "request"), english.Number(*usage.Left)), usage)
}

// resetsSoon reports whether the quota is new again, or will be within the next retries.
func (u Usage) resetsSoon() bool {
	return !u.ResetsAt.IsZero() && time.Until(u.ResetsAt) < time.Second
}

func quotaError(message string, usage Usage) *callError {
	if !usage.ResetsAt.IsZero() {
		message += "; it resets at " + usage.ResetsAt.Format("2006-01-02 15:04 UTC")
	}
	return &callError{halts: true, problem: diag.Problem{
		Code:    "quota",
		Message: message,
		Hint:    "--since REF needs less, as it reads only the users who changed; or run again after the reset",
	}}
}

func (c *Client) countRequest() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.halted == nil {
		c.usage.Used++
	}
	return c.halted
}

// noteReply reads the rate-limit headers. It returns the error for a 429, if they say that the day's quota is spent.
func (c *Client) noteReply(reply *http.Response) *callError {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !isTransient(reply.StatusCode) {
		c.answers++
		c.exhausted = 0
	}
	if reply.StatusCode >= 200 && reply.StatusCode <= 299 {
		c.accepted, c.forbidden = true, 0
	}
	if limit, err := strconv.Atoi(reply.Header.Get("X-Ratelimit-Limit")); err == nil && limit > 0 {
		c.dailyQuota = limit
	}
	left, err := strconv.Atoi(reply.Header.Get("X-Ratelimit-Remaining"))
	if err != nil || left < 0 {
		return nil
	}
	var resetsAt time.Time
	if seconds, err := strconv.ParseUint(reply.Header.Get("X-Ratelimit-Reset"), 10, 34); err == nil {
		resetsAt = time.Unix(int64(seconds), 0).UTC()
	}
	// Replies arrive out of order, so within one day the lowest figure is the newest.
	newDay := resetsAt.Sub(c.usage.ResetsAt) > time.Hour || c.usage.resetsSoon()
	if c.usage.Left == nil || left < *c.usage.Left || newDay {
		c.usage.Left, c.usage.ResetsAt = &left, resetsAt
	}
	wait := parseRetryAfter(reply.Header.Get("Retry-After"))
	if left > 0 || c.usage.resetsSoon() || wait > 0 && wait <= maxRetryTime {
		return nil
	}
	return quotaError("Braze answered 429: the daily quota is spent, with 0 requests left", c.usage)
}
