package github

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	publicHost = "github.com"
	hintToName = "set GITHUB_REPOSITORY to owner/name, GITHUB_API_URL to its API, and GITHUB_TOKEN to a token for it"
)

var (
	fullName = regexp.MustCompile(`^[\w-][\w.-]*/\.*[\w-][\w.-]*$`)
	// scpLike is git's short form for ssh, as in git@github.com:acme/access.git.
	scpLike = regexp.MustCompile(`^([^/]*@)?([\w.-]{2,}):([^/].*|/[^/].*)$`)
)

// FindRepository takes the repository from GITHUB_REPOSITORY, or else from the URL of git's remote, and picks a token
// that is meant for its host. It sends nothing.
func (j Job) FindRepository(remoteURL string) (*Repository, error) {
	host, name := parseRemote(remoteURL)
	givenName, givenAPI := j.Getenv("GITHUB_REPOSITORY"), j.Getenv("GITHUB_API_URL")
	name = cmp.Or(givenName, name)
	if !fullName.MatchString(name) {
		return nil, diag.Problem{
			Message: "neither GITHUB_REPOSITORY nor git's remote origin names a repository on GitHub",
			Hint:    "run doctor in a clone with GH_TOKEN set, or set GITHUB_REPOSITORY to owner/name and GITHUB_TOKEN",
		}
	}
	if givenAPI != "" {
		api, err := url.Parse(givenAPI)
		if err != nil || !safe.ForToken(api) {
			return nil, errors.New("GITHUB_API_URL must be an https URL")
		}
		if givenName == "" && withoutPort(siteOf(api.Host)) != withoutPort(host) {
			return nil, diag.Problem{
				Message: fmt.Sprintf("origin is on %s but GITHUB_API_URL on %s, so no token was sent", host, api.Host),
				Hint:    "unset GITHUB_API_URL, or " + hintToName,
			}
		}
		host = siteOf(api.Host)
	}
	host = cmp.Or(host, publicHost)
	token, err := j.tokenFor(host)
	if err != nil {
		return nil, err
	}
	found := map[string]string{
		"GITHUB_REPOSITORY": name,
		"GITHUB_API_URL":    cmp.Or(givenAPI, apiOf(host)),
		"GITHUB_TOKEN":      token,
	}
	j.Getenv = func(variable string) string { return found[variable] }
	api, err := j.Connect("")
	if err != nil {
		return nil, err
	}
	return &Repository{Host: host, Name: name, api: api}, nil
}

// tokenFor follows the gh command: GH_TOKEN is for GitHub's own hosts, and GH_ENTERPRISE_TOKEN for a company's
// server. A remote alone does not make a host such a server, since it may as well be GitLab or an alias for ssh.
func (j Job) tokenFor(host string) (string, error) {
	hasAPI := j.Getenv("GITHUB_API_URL") != ""
	var variables []string
	if hasAPI || host == publicHost && j.Getenv("GITHUB_REPOSITORY") != "" {
		variables = append(variables, "GITHUB_TOKEN") // as for every other command
	}
	switch {
	case isCloud(host):
		variables = append(variables, "GH_TOKEN", "GITHUB_TOKEN")
	case hasAPI || strings.EqualFold(j.Getenv("GH_HOST"), host):
		variables = append(variables, "GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN")
	}
	for _, variable := range variables {
		if token := strings.TrimSpace(j.Getenv(variable)); token != "" {
			return token, nil
		}
	}
	missing := diag.Problem{Message: "there is no GitHub token for " + host}
	if isCloud(host) {
		missing.Hint = "set GH_TOKEN to a token of one of the repository's admins, such as that of " +
			`"gh auth token"`
	} else {
		missing.Hint = "GH_TOKEN is sent only to github.com and ghe.com\n" +
			"for GitHub Enterprise Server, set GH_HOST=" + safe.Argument(host) + " and GH_ENTERPRISE_TOKEN\n" +
			"otherwise " + hintToName + "\n" +
			"the API of github.com is " + apiOf(publicHost)
	}
	return "", missing
}

// parseRemote returns the host and path of a remote's URL, without credentials. A local path has neither.
func parseRemote(remote string) (host, path string) {
	if parts := scpLike.FindStringSubmatch(remote); parts != nil {
		remote = "ssh://" + parts[2] + "/" + parts[3]
	}
	u, err := url.Parse(remote)
	// An @ after the host means that part of a password was taken for the host.
	if err != nil || u.Host == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
		return "", ""
	}
	host = u.Host
	if u.Scheme != "https" { // the port of ssh is not that of the API
		host = u.Hostname()
	}
	return siteOf(host), strings.TrimSuffix(strings.Trim(u.Path, "/"), ".git")
}

// siteOf gives github.com for api.github.com or ssh.github.com, and acme.ghe.com for api.acme.ghe.com.
func siteOf(host string) string {
	host = strings.TrimSuffix(strings.ToLower(host), ":443")
	switch {
	case strings.HasSuffix(host, "."+publicHost):
		return publicHost
	case isCloud(host):
		return strings.TrimPrefix(host, "api.")
	}
	return host
}

func isCloud(host string) bool { return host == publicHost || strings.HasSuffix(host, ".ghe.com") }

func apiOf(host string) string {
	if isCloud(host) {
		return "https://api." + host
	}
	return "https://" + host + "/api/v3"
}

func withoutPort(host string) string { return (&url.URL{Host: host}).Hostname() }
