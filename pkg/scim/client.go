// Package scim is a client for Braze's SCIM API. It retries
// failures that may be temporary, counts the daily quota, and keeps the token out of all it returns.
//
// Start at New, then read users.go, which has the four calls: Find, Create, Replace and Delete.
// Each goes through retry.go, and each attempt through send.go.
package scim

import (
	"cmp"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Config says how to reach Braze.
type Config struct {
	// URL is a base URL, with or without /scim/v2, or an instance such as US-01.
	URL    string
	Origin string
	Token  string
	// Timeout bounds one request. The default is 30 seconds.
	Timeout time.Duration
	// RetryWait is the pause before the first retry. The default is 400 milliseconds.
	RetryWait time.Duration
	// Grace is how long writes in flight may go on once their context is cancelled. Zero waits for them.
	Grace time.Duration
	// Log, if set, gets one line per request, possibly from several goroutines at once.
	Log func(line string)
	// Waiting, if set, is told of each pause after a 429 and of any other long one,
	// possibly from several goroutines at once.
	Waiting func(reason string, pause time.Duration)
}

// Client talks to one Braze company for one run. It is safe for concurrent use.
// After an error that matches ErrHalted, it sends nothing more.
type Client struct {
	config   Config
	endpoint string
	http     *http.Client

	mu         sync.Mutex
	usage      Usage
	dailyQuota int
	halted     error
	giveUpAt   time.Time
	answers    int  // replies that show Braze to be up
	exhausted  int  // calls in a row that ran out of attempts while no call got such a reply
	accepted   bool // some request has succeeded
	forbidden  int  // replies of 403 since the last success
}

// New checks the configuration. It sends nothing.
func New(config Config) (*Client, error) {
	endpoint, err := parseEndpoint(config.URL)
	if err != nil {
		return nil, err
	}
	config.Token, config.Origin = strings.TrimSpace(config.Token), strings.TrimSpace(config.Origin)
	headers := []struct{ name, value string }{{"SCIM token", config.Token}, {"origin", config.Origin}}
	for _, header := range headers {
		if header.value == "" || strings.ContainsFunc(header.value, func(r rune) bool { return r <= ' ' || r > '~' }) {
			return nil, diag.Problem{
				Message: "the " + header.name +
					" is empty, or holds a space, a line break or a character outside ASCII",
				Hint: "copy the value alone from Settings > Company Settings > Admin Settings > SCIM Provisioning",
			}
		}
	}
	config.Timeout = cmp.Or(config.Timeout, 30*time.Second)
	config.RetryWait = cmp.Or(config.RetryWait, 400*time.Millisecond)
	return &Client{
		config:   config,
		endpoint: endpoint,
		http: &http.Client{
			Timeout: config.Timeout,
			// A redirect would hand the token to whoever it names.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
			Transport: &http.Transport{
				Proxy:                  http.ProxyFromEnvironment,
				MaxIdleConnsPerHost:    256,
				IdleConnTimeout:        time.Minute,
				MaxResponseHeaderBytes: 64 << 10,
			},
		},
	}, nil
}

// Endpoint returns the base URL, ending in /scim/v2.
func (c *Client) Endpoint() string { return c.endpoint }

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }
