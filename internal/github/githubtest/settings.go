package githubtest

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// AppliedCommit is where SetUp puts the tag, and the last successful apply.
const AppliedCommit = "a11ed00000000000000000000000000000000000"

// Keys of Settings that are long to type.
const (
	MainRules      = "rules/branches/main"
	MainClassic    = "branches/main/protection"
	JournalRules   = "rules/branches/scim-sync/journal"
	JournalClassic = "branches/scim-sync/journal/protection"
	CodeOwners     = "contents/.github/CODEOWNERS?ref=main"
	ApplySchedule  = "actions/workflows/scim-sync-apply.yml/runs?event=schedule"
	DriftSchedule  = "actions/workflows/scim-sync-drift.yml/runs?event=schedule"
	Applies        = "actions/workflows/scim-sync-apply.yml/runs?branch=main&status=success"
	Tag            = "git/ref/tags/scim-sync/applied"
)

// SetUp gives the repository the settings that the manual asks for, for the directory "users".
//
// A key of Settings is a path below the repository's, with its sorted query but for per_page and a first page. A value
// is JSON, a status and a message as in "404 Branch not protected", or the text of a file under contents/.
func (s *Server) SetUp(now time.Time) {
	lately := now.Add(-9 * time.Hour).UTC().Format(time.RFC3339)
	runs := fmt.Sprintf(`{"total_count": 1, "workflow_runs": [{"id": 7, "status": "completed", "conclusion": "success",
		"head_sha": %q, "created_at": %[2]q, "updated_at": %[2]q}]}`, AppliedCommit, lately)
	s.Settings = map[string]string{
		"": `{"private": true, "visibility": "private", "has_issues": true, "default_branch": "main",
			"owner": {"login": "acme", "type": "Organization"}}`,
		"environments":                 `{"total_count": 2}`,
		"actions/secrets":              `{"total_count": 1, "secrets": [{"name": "SCIM_SYNC_REPOSITORY_TOKEN"}]}`,
		"actions/organization-secrets": `{"total_count": 1, "secrets": [{"name": "NPM_TOKEN"}]}`,
		"actions/permissions/workflow": `{"can_approve_pull_request_reviews": false}`,
		"actions/workflows":            `{"total_count": 3}`,
		"codeowners/errors?ref=main":   `{"errors": []}`,
		"git/ref/heads/main":           `{"ref": "refs/heads/main"}`,
		"rulesets/1":                   `{"id": 1, "name": "Reviews", "bypass_actors": []}`,

		MainRules: `[{"type": "non_fast_forward", "ruleset_id": 1},
			{"type": "pull_request", "ruleset_id": 1, "parameters": {"required_approving_review_count": 1,
				"dismiss_stale_reviews_on_push": true, "require_code_owner_review": true,
				"require_last_push_approval": true}},
			{"type": "required_status_checks", "ruleset_id": 1, "parameters": {
				"strict_required_status_checks_policy": true, "required_status_checks": [{"context": "plan"}]}}]`,
		MainClassic:    "404 Branch not protected",
		JournalRules:   `[{"type": "non_fast_forward", "ruleset_id": 2}, {"type": "deletion", "ruleset_id": 2}]`,
		JournalClassic: "404 Branch not protected",
		CodeOwners:     "/users/ @acme/it\n/users/profiles/ @acme/security\n/.github/ @acme/security\n",
		ApplySchedule:  runs,
		DriftSchedule:  runs,
		Applies:        runs,
		Tag:            fmt.Sprintf(`{"object": {"type": "commit", "sha": %q}}`, AppliedCommit),
	}
	for _, name := range []string{"braze-read", "braze-apply"} {
		path := "environments/" + name
		s.Settings[path] = `{"deployment_branch_policy": {"protected_branches": false, "custom_branch_policies": true}}`
		s.Settings[path+"/secrets"] = `{"total_count": 1, "secrets": [{"name": "SCIM_SYNC_TOKEN"}]}`
		s.Settings[path+"/deployment-branch-policies"] = `{"total_count": 1,
			"branch_policies": [{"id": 5, "name": "main", "type": "branch"}]}`
	}
}

// Edit replaces text in one of the Settings. It panics if the text is not there.
func (s *Server) Edit(key, from, to string) {
	s.With(func() {
		if !strings.Contains(s.Settings[key], from) {
			panic(fmt.Sprintf("the setting %q lacks %q", key, from))
		}
		s.Settings[key] = strings.ReplaceAll(s.Settings[key], from, to)
	})
}

func (s *Server) showSetting(w http.ResponseWriter, r request) {
	keyOf := func(page int) string {
		query := r.URL.Query()
		query.Del("per_page")
		query.Del("page")
		if page > 1 {
			query.Set("page", strconv.Itoa(page))
		}
		return strings.TrimSuffix(r.PathValue("setting")+"?"+query.Encode(), "?")
	}
	page, _ := strconv.Atoi(r.FormValue("page"))
	page = max(1, page)
	if _, hasMore := s.Settings[keyOf(page+1)]; hasMore {
		w.Header().Set("Link", fmt.Sprintf(`<http://%s%s?page=%d>; rel="next"`, r.Host, r.URL.Path, page+1))
	}
	reply, exists := s.Settings[keyOf(page)]
	first, message, _ := strings.Cut(reply, " ")
	status, _ := strconv.Atoi(first)
	switch {
	case !exists:
		refuse(w, http.StatusNotFound, "Not Found")
	case status != 0:
		refuse(w, status, message)
	case strings.HasPrefix(keyOf(page), "contents/"):
		content := base64.StdEncoding.EncodeToString([]byte(reply))
		_ = json.NewEncoder(w).Encode(object{"type": "file", "encoding": "base64", "content": content})
	default:
		_, _ = io.WriteString(w, reply)
	}
}
