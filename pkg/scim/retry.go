package scim

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/cenkalti/backoff/v5"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	maxAttempts = 4
	// maxRetryTime bounds the attempts of one call, and so the longest Retry-After that is waited for.
	maxRetryTime = 90 * time.Second
	// longPause is where a pause starts to look like a hang.
	longPause = 2 * time.Second
	// outageCalls is how many calls must give up, while Braze answers nobody, to end the run.
	outageCalls = 5
	// So many replies of 403 in a row end the run. Once the token has worked, it takes more: a few users who are
	// always refused must not hold up everyone after them.
	forbiddenAtFirst, forbiddenLater = 3, 25
)

// retry runs attempt until it succeeds, fails for good or runs out of attempts.
func retry[T any](ctx context.Context, c *Client, attempt func() (T, error)) (T, error) {
	c.mu.Lock()
	answersBefore := c.answers
	c.mu.Unlock()

	pauses := &askedPause{ExponentialBackOff: backoff.ExponentialBackOff{
		InitialInterval: c.config.RetryWait, RandomizationFactor: 0.5, Multiplier: 2, MaxInterval: maxRetryTime,
	}}
	var last error
	tryOnce := func() (T, error) {
		var result T
		result, last = attempt()
		failed, ok := errors.AsType[*callError](last)
		switch {
		case last == nil:
			return result, nil
		case !ok || !failed.transient:
			return result, backoff.Permanent(last)
		case failed.retryAfter > maxRetryTime:
			last = c.halt(&callError{problem: diag.Problem{
				Message: fmt.Sprintf("%s, and asks to wait %s", failed, failed.retryAfter.Round(time.Second)),
				Hint:    "run again after that; --since needs fewer requests",
			}})
			return result, backoff.Permanent(last)
		}
		pauses.atLeast = failed.retryAfter
		return result, last
	}
	// The error that counts is the last attempt's, even if the context ended the retries.
	result, _ := backoff.Retry(ctx, tryOnce,
		backoff.WithBackOff(pauses),
		backoff.WithMaxTries(maxAttempts),
		backoff.WithMaxElapsedTime(maxRetryTime),
		backoff.WithNotify(c.announce),
	)

	if failed, ok := errors.AsType[*callError](last); ok && failed.transient && ctx.Err() == nil {
		return result, c.gaveUp(failed, answersBefore)
	}
	return result, last
}

func (c *Client) announce(err error, pause time.Duration) {
	switch status := Status(err); {
	case c.config.Waiting == nil || pause < longPause && status != http.StatusTooManyRequests:
		// Nobody listens, or the pause is too short to mention.
	case status == 0:
		c.config.Waiting("no reply from Braze", pause)
	default:
		c.config.Waiting(fmt.Sprintf("Braze answered %d", status), pause)
	}
}

// askedPause adds Retry-After to the jittered pause, so that workers do not all return at once.
type askedPause struct {
	backoff.ExponentialBackOff
	atLeast time.Duration
}

func (p *askedPause) NextBackOff() time.Duration {
	return p.atLeast + p.ExponentialBackOff.NextBackOff()
}

// gaveUp tells one user's trouble from an outage: in an outage, nobody else got an answer meanwhile.
func (c *Client) gaveUp(failed *callError, answersBefore int) error {
	c.mu.Lock()
	if c.answers == answersBefore {
		c.exhausted++
	}
	outage := c.exhausted >= outageCalls
	c.mu.Unlock()
	if !outage {
		return failed
	}
	return c.halt(&callError{problem: diag.Problem{
		Message: "stopped, since request after request fails: " + failed.Error(),
		Hint:    "check the URL, the network and Braze's status page, then run again",
	}})
}

// wasForbidden tells a 403 for one user from a 403 for everyone.
func (c *Client) wasForbidden(failed *callError) error {
	c.mu.Lock()
	c.forbidden++
	forEveryone := c.forbidden >= forbiddenLater || !c.accepted && c.forbidden >= forbiddenAtFirst
	c.mu.Unlock()
	if !forEveryone {
		return failed
	}
	return c.halt(&callError{status: failed.status, problem: diag.Problem{
		Message: "stopped, since request after request is refused: " + failed.Error(),
		Hint:    forbiddenCauses,
	}})
}

func (c *Client) halt(reason *callError) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.halted == nil {
		reason.halts, reason.transient = true, false
		c.halted = reason
	}
	return c.halted
}

func parseRetryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if at, err := http.ParseTime(header); err == nil {
		return max(0, time.Until(at))
	}
	return 0
}
