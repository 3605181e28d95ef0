package scim

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	maxReplyMiB     = 4
	maxReplyBytes   = maxReplyMiB << 20
	usualReplyBytes = 3500
	// A token shorter than this could be part of an ordinary name, so it is masked in messages only.
	minDistinctToken = 12
)

// send makes one request, and returns the body of a successful reply.
func (c *Client) send(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	if method != http.MethodGet {
		var release context.CancelFunc
		ctx, release = c.withGrace(ctx)
		defer release()
	}
	request, err := http.NewRequestWithContext(ctx, method, c.endpoint+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.config.Token)
	request.Header.Set("X-Request-Origin", c.config.Origin)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "scim-sync")
	if err := c.countRequest(); err != nil {
		return nil, err
	}

	started := time.Now()
	reply, status, failed := c.exchange(request)
	if c.config.Log != nil {
		outcome := fmt.Sprint(status)
		if failed != nil {
			outcome = failed.Error()
		}
		c.config.Log(c.mask(fmt.Sprintf("%s %s (Authorization: Bearer ***): %s, %d ms",
			method, request.URL, outcome, time.Since(started).Milliseconds())))
	}
	switch {
	case failed == nil:
		return reply, nil
	case ctx.Err() != nil && method != http.MethodGet:
		return nil, &callError{transient: true, problem: diag.Problem{
			Message: "the run was interrupted, and Braze had not answered",
		}}
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case failed.halts:
		return nil, c.halt(failed)
	case failed.status == http.StatusForbidden:
		return nil, c.wasForbidden(failed)
	}
	return nil, failed
}

func (c *Client) exchange(request *http.Request) ([]byte, int, *callError) {
	reply, err := c.http.Do(request)
	if err != nil {
		return nil, 0, c.noReply(err)
	}
	defer reply.Body.Close()
	spent := c.noteReply(reply)
	expected := min(max(reply.ContentLength, usualReplyBytes), maxReplyBytes)
	buffer := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	_, err = buffer.ReadFrom(io.LimitReader(reply.Body, maxReplyBytes+1))
	body := buffer.Bytes()
	switch {
	case reply.StatusCode == http.StatusTooManyRequests && spent != nil:
		return nil, reply.StatusCode, spent
	case reply.StatusCode < 200 || reply.StatusCode > 299:
		return nil, reply.StatusCode, c.refusal(reply, body)
	case err != nil:
		return nil, 0, c.noReply(err)
	case len(body) > maxReplyBytes:
		return nil, reply.StatusCode, malformed(fmt.Sprintf("is larger than the limit of %d MiB", maxReplyMiB))
	}
	if token := []byte(c.config.Token); len(token) >= minDistinctToken && bytes.Contains(body, token) {
		body = bytes.ReplaceAll(body, token, []byte("***"))
	}
	return body, reply.StatusCode, nil
}

func (c *Client) noReply(err error) *callError {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	if refused, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return c.untrusted(refused.Err)
	}
	message := fmt.Sprintf("no reply from Braze: %.*s", maxDetailRunes, c.mask(err.Error()))
	if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() {
		message = fmt.Sprintf("no reply from Braze within %s", c.config.Timeout)
	}
	return &callError{transient: true, problem: diag.Problem{Message: message}}
}

// untrusted ends the run, since the next request would meet the same certificate.
func (c *Client) untrusted(cause error) *callError {
	hint := "if a proxy inspects your traffic, set SSL_CERT_FILE to a PEM file with its CA certificate, " +
		"or add that to the system's store"
	if _, wrongHost := errors.AsType[x509.HostnameError](cause); wrongHost {
		hint = "check the Braze URL and any proxy; SSL_CERT_FILE cannot help with a certificate for another host"
	} else if invalid, ok := errors.AsType[x509.CertificateInvalidError](cause); ok && invalid.Reason == x509.Expired {
		hint = "check this machine's clock, and the dates of any proxy's certificate and of those in SSL_CERT_FILE"
	}
	return &callError{halts: true, problem: diag.Problem{
		Message: fmt.Sprintf("the server's certificate is not trusted: %.*s", maxDetailRunes, c.mask(cause.Error())),
		Hint:    hint,
	}}
}
