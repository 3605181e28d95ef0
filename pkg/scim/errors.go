package scim

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

// ErrHalted matches the errors that end a run rather than one user: a refused
// token, a spent quota, an outage.
var ErrHalted = errors.New("the run cannot go on")

// ErrUnconfirmed matches a reply to a delete that looks like success but may not be Braze's.
// Search for the account to find out.
var ErrUnconfirmed = errors.New("the deletion is not confirmed")

// ErrUnsure matches the failure of a write that Braze may have made all the same.
var ErrUnsure = errors.New("the write may have been made")

// ErrForbidden matches a 403. It may be about one user, so it ends the run only when request after request gets it.
var ErrForbidden = errors.New("the request is forbidden")

// ErrInvalid matches a 400: Braze did not accept the request as it was written.
var ErrInvalid = errors.New("the request is invalid")

const forbiddenCauses = "the usual causes are an origin that differs from the one configured in Braze, " +
	"an IP address that is not on Braze's allowlist, a platform edition without SCIM, and a proxy"

const (
	maxDetailRunes = 500
	errorSchema    = "urn:ietf:params:scim:api:messages:2.0:Error"
)

// callError is a failed call. It unwraps to a diag.Problem, which has the hint.
type callError struct {
	problem diag.Problem
	status  int // zero when no reply came
	// transient marks a failure that is worth a retry. A write may have been made all the same, except after a 429.
	transient   bool
	retryAfter  time.Duration
	halts       bool // it matches ErrHalted
	unconfirmed bool // it matches ErrUnconfirmed
	fromBraze   bool // the body was a SCIM error, so no proxy made it up
}

func (e *callError) Error() string { return e.problem.Error() }
func (e *callError) Unwrap() error { return e.problem }

func (e *callError) Is(target error) bool {
	return e.halts && target == ErrHalted ||
		e.unconfirmed && target == ErrUnconfirmed ||
		e.status == http.StatusForbidden && target == ErrForbidden ||
		e.status == http.StatusBadRequest && target == ErrInvalid
}

// Status returns the HTTP status with which a call was refused, or zero if it failed in another way.
func Status(err error) int {
	if failed, ok := errors.AsType[*callError](err); ok {
		return failed.status
	}
	return 0
}

func withHint(err error, hint string) error {
	failed, ok := errors.AsType[*callError](err)
	if !ok || failed.halts {
		return err
	}
	hinted := *failed
	hinted.problem.Hint = hint
	return &hinted
}

func isTransient(status int) bool {
	return status >= 500 || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout
}

// refusal words a reply that is not a success. Only a SCIM error's detail is
// quoted: any other body is likely a proxy's HTML page.
func (c *Client) refusal(reply *http.Response, body []byte) *callError {
	status := reply.StatusCode
	failed := &callError{status: status, transient: isTransient(status)}
	failed.problem.Message = strings.TrimSpace(fmt.Sprintf("Braze answered %d %s", status, http.StatusText(status)))
	var scimError struct {
		Schemas []string `json:"schemas"`
		Detail  string   `json:"detail"`
		Message string   `json:"message"`
	}
	if json.Unmarshal(body, &scimError) == nil {
		failed.fromBraze = slices.Contains(scimError.Schemas, errorSchema)
		if detail := strings.TrimSpace(scimError.Detail + " " + scimError.Message); detail != "" {
			failed.problem.Message += fmt.Sprintf(": %.*s", maxDetailRunes, c.mask(detail))
		}
	}
	switch {
	case status == http.StatusUnauthorized:
		failed.halts = true
		failed.problem.Hint = "the usual causes are a REST API key in place of the SCIM token, " +
			"an origin that differs from the one configured in Braze, " +
			"and an IP address that is not on Braze's allowlist"
	case status == http.StatusForbidden:
		failed.problem.Hint = "if everyone gets this, " + forbiddenCauses
	case status >= 300 && status < 400:
		failed.halts = true
		failed.problem.Hint = "redirects are not followed, since the token would go with them; check the Braze URL"
	case failed.transient:
		failed.retryAfter = parseRetryAfter(reply.Header.Get("Retry-After"))
	}
	return failed
}

func malformed(what string) *callError {
	return &callError{problem: diag.Problem{
		Message: "Braze's reply " + what,
		Hint:    "check that the URL is Braze's REST endpoint, and that no proxy answers in its place",
	}}
}

func (c *Client) mask(text string) string { return strings.ReplaceAll(text, c.config.Token, "***") }
