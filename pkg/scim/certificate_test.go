package scim

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

func TestABadCertificateHaltsAtOnce(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the token was sent") }))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	trusted := x509.NewCertPool()
	trusted.AddCert(server.Certificate())
	for want, config := range map[string]*tls.Config{
		"set SSL_CERT_FILE": nil,
		"another host":      {RootCAs: trusted, ServerName: "other.test"},
		"clock":             {RootCAs: trusted, Time: func() time.Time { return server.Certificate().NotAfter.Add(time.Hour) }},
	} {
		attempts := 0
		client, err := New(Config{URL: server.URL, Origin: "origin", Token: "secret", RetryWait: time.Millisecond, Log: func(string) { attempts++ }})
		if err != nil {
			t.Fatal(err)
		}
		client.http.Transport = &http.Transport{TLSClientConfig: config}
		for range 2 {
			if _, err := client.Find(t.Context(), "a@example.com"); !errors.Is(err, ErrHalted) || attempts != 1 || !strings.Contains(diag.Of(err)[0].Hint, want) {
				t.Errorf("%s: %v after %d attempts", want, err, attempts)
			}
		}
	}
}
