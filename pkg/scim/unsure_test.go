package scim

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestAWriteWhoseReplyWasLostStaysUnsureHoweverItEnds(t *testing.T) {
	user := perm.User{UserName: "a@example.com"}
	for name, write := range map[string]func(*Client) error{
		"create":  func(c *Client) error { _, err := c.Create(t.Context(), user); return err },
		"replace": func(c *Client) error { _, err := c.Replace(t.Context(), "1", user); return err },
		"delete":  func(c *Client) error { return c.Delete(t.Context(), "1") },
	} {
		for first, unsure := range map[int]bool{http.StatusBadGateway: true, http.StatusTooManyRequests: false} {
			var answered atomic.Bool
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				if answered.Swap(true) {
					w.WriteHeader(http.StatusUnauthorized)
				} else {
					w.WriteHeader(first)
				}
			}))
			client, err := New(Config{URL: server.URL, Origin: "https://example.com", Token: "secret", RetryWait: time.Millisecond})
			if err == nil {
				err = write(client)
			}
			server.Close()
			if !errors.Is(err, ErrHalted) || errors.Is(err, ErrUnsure) != unsure {
				t.Errorf("%s after a %d: %v, want unsure to be %t", name, first, err, unsure)
			}
		}
	}
}
