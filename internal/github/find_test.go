package github

import (
	"fmt"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Nothing is sent here. Each token's value is the name of its variable.
func TestATokenGoesOnlyToTheHostThatItIsFor(t *testing.T) {
	t.Parallel()
	const (
		public   = "https://api.github.com/ acme/access "
		server   = "https://git.example/api/v3/ acme/access "
		onPublic = "git@github.com:acme/access.git"
		onServer = "git@git.example:acme/access.git"
		named    = "GITHUB_REPOSITORY=acme/access "
		api      = "GITHUB_API_URL=https://git.example/api/v3 "
		unnamed  = "neither GITHUB_REPOSITORY nor git's remote origin names a repository on GitHub"
		noToken  = "there is no GitHub token for "
	)
	for _, c := range []struct{ remote, variables, want string }{
		{onPublic, "GH_TOKEN", public + "GH_TOKEN"},
		{onPublic, "GITHUB_TOKEN", public + "GITHUB_TOKEN"},
		{onPublic, "GITHUB_TOKEN GH_TOKEN", public + "GH_TOKEN"},
		{onPublic, "GH_ENTERPRISE_TOKEN GH_HOST=github.com", noToken + "github.com"},
		{"github.com:/acme/access", "GH_TOKEN", public + "GH_TOKEN"},
		{"https://me:hunter2@GitHub.com:443/acme/access.git/", "GH_TOKEN", public + "GH_TOKEN"},
		{"ssh://git@ssh.github.com:443/acme/access.git", "GH_TOKEN", public + "GH_TOKEN"},
		{"acme@acme.ghe.com:acme/access.git", "GH_TOKEN", "https://api.acme.ghe.com/ acme/access GH_TOKEN"},

		{onServer, "GH_TOKEN GITHUB_TOKEN GH_ENTERPRISE_TOKEN", noToken + "git.example"},
		{onServer, "GH_TOKEN GITHUB_TOKEN GH_HOST=git.example", noToken + "git.example"},
		{onServer, "GH_ENTERPRISE_TOKEN GH_HOST=other.example", noToken + "git.example"},
		{onServer, "GH_TOKEN GH_ENTERPRISE_TOKEN GH_HOST=git.example", server + "GH_ENTERPRISE_TOKEN"},
		{"http://git.example/acme/access", "GH_ENTERPRISE_TOKEN GH_HOST=git.example", server + "GH_ENTERPRISE_TOKEN"},
		{"git@github.com-work:acme/access.git", "GH_TOKEN", noToken + "github.com-work"},
		{"https://hunter2@notgithub.com/acme/access", "GH_TOKEN", noToken + "notgithub.com"},
		{"https://github.com@git.example/acme/access", "GH_TOKEN", noToken + "git.example"},

		{"", named + "GH_TOKEN GITHUB_TOKEN", public + "GITHUB_TOKEN"},
		{"git@github.com:me/fork.git", named + "GH_TOKEN", public + "GH_TOKEN"},
		{onServer, named + "GITHUB_TOKEN", noToken + "git.example"},
		{onPublic, named + api + "GITHUB_TOKEN", server + "GITHUB_TOKEN"},
		{onPublic, named + api + "GH_TOKEN", noToken + "git.example"},
		{onServer, api + "GITHUB_TOKEN", server + "GITHUB_TOKEN"},
		{onPublic, "GITHUB_API_URL=https://api.github.com GH_TOKEN", public + "GH_TOKEN"},
		{onPublic, api + "GH_TOKEN GITHUB_TOKEN",
			"origin is on github.com but GITHUB_API_URL on git.example, so no token was sent"},
		{"", named + "GITHUB_API_URL=http://git.example GITHUB_TOKEN", "GITHUB_API_URL must be an https URL"},

		{"", "GH_TOKEN", unnamed},
		{"/srv/acme/access.git", "GH_TOKEN", unnamed},
		{"C:/acme/access", "GH_TOKEN", unnamed},
		{"https://github.com/acme/group/access", "GH_TOKEN", unnamed},
		{"https://me:hunter2/x@github.com/acme/access", "GH_TOKEN", unnamed},
		{"https://hunter2/x@github.com/acme/access", named, noToken + "github.com"},
		{"", "GITHUB_REPOSITORY=acme/.. GITHUB_TOKEN", unnamed},
		{"", "GITHUB_REPOSITORY=acme/access?x GITHUB_TOKEN", unnamed},
	} {
		variables := map[string]string{}
		for word := range strings.FieldsSeq(c.variables) {
			name, value, hasValue := strings.Cut(word, "=")
			if !hasValue {
				value = name
			}
			variables[name] = value
		}
		repo, err := Job{Getenv: func(name string) string { return variables[name] }}.FindRepository(c.remote)
		got := fmt.Sprint(err)
		if err == nil {
			got = repo.api.client.BaseURL() + " " + repo.Name + " " + repo.api.job.Getenv("GITHUB_TOKEN")
		} else if hint := diag.Of(err)[0].Hint; strings.Contains(hint, "hunter2") {
			t.Errorf("%s: the hint shows the password: %s", c.remote, hint)
		}
		if got != c.want {
			t.Errorf("%s with %s:\n got %s\nwant %s", c.remote, c.variables, got, c.want)
		}
	}
}
