package scim

import (
	"net/url"
	"regexp"
	"strings"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const basePath = "/scim/v2"

var instances = []struct {
	name *regexp.Regexp
	url  string
}{
	{regexp.MustCompile(`^us-(0[1-8])$`), "https://rest.iad-$1.braze.com"},
	{regexp.MustCompile(`^eu-(0[12])$`), "https://rest.fra-$1.braze.eu"},
	{regexp.MustCompile(`^(us-10|au-01|id-01|jp-01|kr-01)$`), "https://rest.$1.braze.com"},
}

// parseEndpoint returns the one spelling of an endpoint, ending in /scim/v2.
// Its errors never quote the text, in case a token was pasted in its place.
func parseEndpoint(text string) (string, error) {
	text = strings.TrimSpace(text)
	for _, instance := range instances {
		if name := strings.ToLower(text); instance.name.MatchString(name) {
			return instance.name.ReplaceAllString(name, instance.url) + basePath, nil
		}
	}
	refuse := func(message string) (string, error) {
		return "", diag.Problem{
			Message: message,
			Hint: "give a base URL such as https://rest.iad-01.braze.com, or an instance: " +
				"US-01 to US-08, US-10, EU-01, EU-02, AU-01, ID-01, JP-01, KR-01",
		}
	}
	u, err := url.Parse(text)
	switch {
	case err != nil || u.Hostname() == "":
		return refuse("the Braze URL is neither a URL nor a known instance")
	case u.User != nil || u.RawQuery != "" || u.Fragment != "":
		return refuse("the Braze URL must not hold credentials, a query or a fragment")
	case !safe.ForToken(u):
		return refuse("the Braze URL must use https; plain http would expose the token, and works only on loopback")
	}
	host := strings.ToLower(u.Host)
	if u.Scheme == "https" {
		host = strings.TrimSuffix(host, ":443")
	}
	prefix := strings.TrimRight(u.EscapedPath(), "/")
	prefix = strings.TrimSuffix(strings.TrimSuffix(prefix, basePath+usersPath), basePath)
	return u.Scheme + "://" + host + prefix + basePath, nil
}
