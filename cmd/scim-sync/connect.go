package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// connection is the way to Braze, or to the sandbox.
type connection struct {
	*scim.Client
	endpoint plan.Endpoint
	close    func()
}

// connect takes the endpoint and credentials from flags and variables, never from the files.
func (s *invocation) connect() (err error) {
	var config scim.Config
	if config.Timeout, err = s.duration("SCIM_SYNC_TIMEOUT"); err != nil {
		return err
	}
	if config.RetryWait, err = s.duration("SCIM_SYNC_RETRY_WAIT"); err != nil {
		return err
	}
	if s.verbose {
		config.Log = func(line string) { s.note(safe.Text(line) + "\n") }
	}
	if s.sandbox != "" {
		s.braze, err = s.connectSandbox(config)
	} else {
		s.braze, err = s.connectBraze(config)
	}
	return err
}

func (s *invocation) duration(variable string) (time.Duration, error) {
	text := s.getenv(variable)
	if text == "" {
		return 0, nil
	}
	if d, err := time.ParseDuration(text); err == nil && d > 0 {
		return d, nil
	}
	return 0, diag.Problem{Message: variable + " is not a duration", Hint: "write a number and a unit, such as 30s or 500ms"}
}

func (s *invocation) connectSandbox(config scim.Config) (*connection, error) {
	path, err := filepath.Abs(s.sandbox)
	if err != nil {
		return nil, err
	}
	server, err := sandbox.Open(s.sandbox)
	if err != nil {
		return nil, err
	}
	url, stop, err := server.Listen()
	if err != nil {
		return nil, err
	}
	config.URL, config.Origin, config.Token = url, sandbox.Origin, server.Token
	client, err := scim.New(config)
	if err != nil {
		stop()
		return nil, err
	}
	return &connection{Client: client, endpoint: plan.Endpoint{URL: "sandbox:" + filepath.ToSlash(path)}, close: func() { client.Close(); stop() }}, nil
}

func (s *invocation) connectBraze(config scim.Config) (*connection, error) {
	token, err := s.token()
	if err != nil {
		return nil, err
	}
	config.URL, config.Origin, config.Token = cmp.Or(s.url, s.getenv("SCIM_SYNC_URL")), cmp.Or(s.origin, s.getenv("SCIM_SYNC_ORIGIN")), token
	var missing []string
	for _, setting := range [][2]string{
		{config.URL, "SCIM_SYNC_URL (or --url)"}, {config.Origin, "SCIM_SYNC_ORIGIN (or --origin)"}, {token, "SCIM_SYNC_TOKEN (or SCIM_SYNC_TOKEN_FILE)"},
	} {
		if setting[0] == "" {
			missing = append(missing, setting[1])
		}
	}
	if len(missing) > 0 {
		return nil, diag.Problem{
			Message: "cannot reach Braze without " + english.List(missing, len(missing)),
			Hint:    "the token and origin are under Settings > Admin Settings > SCIM Provisioning; to try scim-sync without Braze, add --sandbox sandbox.yaml",
		}
	}
	client, err := scim.New(config)
	if err != nil {
		return nil, err
	}
	origin := sha256.Sum256([]byte(strings.TrimSpace(config.Origin)))
	return &connection{Client: client, endpoint: plan.Endpoint{URL: client.Endpoint(), OriginDigest: fmt.Sprintf("%x", origin[:8])}, close: client.Close}, nil
}

func (s *invocation) token() (string, error) {
	token, path := s.getenv("SCIM_SYNC_TOKEN"), s.getenv("SCIM_SYNC_TOKEN_FILE")
	if path == "" {
		return token, nil
	}
	if token != "" {
		return "", diag.Problem{Message: "both SCIM_SYNC_TOKEN and SCIM_SYNC_TOKEN_FILE are set", Hint: "unset one"}
	}
	token, err := source.ReadText(path, 1)
	if err != nil {
		// Not the path, in case the token itself was put in this variable.
		return "", diag.Problem{Message: "the file at SCIM_SYNC_TOKEN_FILE is missing, unreadable or not text", Hint: "give the path of a file that holds only the token"}
	}
	return token, nil
}

// fetch connects, and looks the addresses up.
func (s *invocation) fetch(ctx context.Context, userNames []string) (observed.Snapshot, error) {
	if err := s.connect(); err != nil {
		return nil, err
	}
	step, done := s.progress("Reading", len(userNames))
	defer done()
	return observed.Fetch(ctx, s.braze, userNames, observed.Options{Concurrency: s.concurrency, Progress: step})
}
