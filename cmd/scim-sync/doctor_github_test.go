package main

import (
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/github/githubtest"
)

func doctorOnGitHub(t *testing.T) (*world, *githubtest.Server) {
	w := doctorWorld(t)
	server := githubtest.New(t)
	w.now = time.Now()
	server.SetUp(w.now)
	maps.Copy(w.env, server.Variables())
	w.env["GITHUB_TOKEN"] = githubtest.Token
	return w, server
}

func TestDoctorFindsTheTokenAmongTheRepositorysSecrets(t *testing.T) {
	t.Parallel()
	w, server := doctorOnGitHub(t)
	r := w.run(0, "doctor", "--format", "json")
	for _, name := range []string{"github.repositorySecrets", "github.codeOwners", "github.applySchedule"} {
		if statusOf(r, name) != doctor.OK {
			r.fail("%s is not ok", name)
		}
	}
	server.Edit("actions/secrets", "SCIM_SYNC_REPOSITORY_TOKEN", "SCIM_SYNC_TOKEN")
	w.run(1, "doctor").has("gh secret delete SCIM_SYNC_TOKEN", "1 check failed").lacks(githubtest.Token)
	server.With(func() {
		if server.NotGET > 0 {
			t.Errorf("%d requests were not GET", server.NotGET)
		}
	})
}

func TestDoctorShowsGitHubsTextAsTextAndItsFixesWhole(t *testing.T) {
	t.Parallel()
	w, server := doctorOnGitHub(t)
	server.Edit("environments/braze-apply/deployment-branch-policies", "main", `\u001b[2J`)
	server.Edit(githubtest.JournalRules, "deletion", "creation")
	r := w.run(1, "doctor").has("braze-apply admits any branch named").lacks("\x1b")
	for _, check := range decode[doctor.Report](w.run(1, "doctor", "--format", "json")).Checks {
		if check.Name == "github.journalRules" {
			r.has("echo '{").has(strings.Split(check.Hint, "\n")...)
		}
	}
}

func TestDoctorKeepsGHTokenFromAnotherHost(t *testing.T) {
	t.Parallel()
	w, server := doctorOnGitHub(t)
	delete(w.env, "GITHUB_REPOSITORY")
	delete(w.env, "GITHUB_TOKEN")
	w.env["GH_TOKEN"] = githubtest.Token
	w.git("remote", "add", "origin", "https://me:hunter2@127.0.0.1/acme/access.git")
	r := w.run(0, "doctor", "--format", "json").has("GH_ENTERPRISE_TOKEN").lacks("hunter2")
	server.With(func() {
		if statusOf(r, "github.repository") != doctor.NotChecked || server.Requests > 0 {
			r.fail("%d requests", server.Requests)
		}
	})
	w.env["GH_ENTERPRISE_TOKEN"] = githubtest.Token
	w.run(0, "doctor").has("the repository is private").lacks("hunter2")
}
