// Package github reports a run to GitHub Actions: annotations, the job
// summary, step outputs, pull request comments and the drift issue. It also reads the
// plan comments for "apply --reviewed", the reviews for "log --approvals", and the settings for "doctor".
//
// Start at Job.Start and Run.Publish, in run.go. Every request goes through API.call, in api.go.
package github

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	maxSummaryBytes = 1 << 20
	maxEventMiB     = 32
)

// Job is the workflow step that scim-sync runs in, as its variables describe it.
type Job struct {
	Getenv func(string) string
	// BrazeURL says which company the run is about. It may be empty.
	BrazeURL string
	// RetryWait is the pause before the first retry. The default is a second.
	RetryWait time.Duration
}

// Event returns the name of the event that started the workflow.
func (j Job) Event() string { return j.Getenv("GITHUB_EVENT_NAME") }

// PullRequest is one as the event has it. A re-run keeps its first event.
type PullRequest struct {
	Number int `json:"number"`
	Head   struct {
		SHA string `json:"sha"`
	} `json:"head"`
}

// PullRequest returns the event's pull request. Its number is zero when there is none.
func (j Job) PullRequest() (none PullRequest, err error) {
	path := j.Getenv("GITHUB_EVENT_PATH")
	var event struct {
		PullRequest PullRequest `json:"pull_request"`
	}
	if path != "" {
		data, err := fileio.ReadFile(path, maxEventMiB)
		if err != nil {
			return none, err
		}
		if err := json.Unmarshal(data, &event); err != nil {
			return none, fmt.Errorf("GITHUB_EVENT_PATH does not hold an event: %w", err)
		}
	}
	if event.PullRequest.Number == 0 && strings.HasPrefix(j.Event(), "pull_request") {
		return none, errors.New("the event at GITHUB_EVENT_PATH names no pull request")
	}
	return event.PullRequest, nil
}

func (j Job) runURL() string {
	server := cmp.Or(j.Getenv("GITHUB_SERVER_URL"), "https://github.com")
	url := fmt.Sprintf("%s/%s/actions/runs/%s", server, j.Getenv("GITHUB_REPOSITORY"), j.Getenv("GITHUB_RUN_ID"))
	return strings.NewReplacer(" ", "%20", "(", "%28", ")", "%29").Replace(safe.Text(url))
}

// Annotation returns the workflow command that shows a problem at its file and line. level is "error" or "warning".
func Annotation(level string, p diag.Problem) string {
	data := strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	property := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
	properties := ""
	if p.File != "" {
		properties = " file=" + property.Replace(safe.Text(p.File))
	}
	if p.Line > 0 {
		properties += fmt.Sprintf(",line=%d,col=%d", p.Line, max(1, p.Column))
	}
	message := safe.Text(p.Message)
	if p.Hint != "" {
		message += "\nhint: " + safe.Text(p.Hint)
	}
	return "::" + level + properties + "::" + data.Replace(message) + "\n"
}

// Summarise adds a report to the job summary.
func (j Job) Summarise(document report.Document) error {
	path := j.Getenv("GITHUB_STEP_SUMMARY")
	room := maxSummaryBytes
	if info, err := os.Stat(path); err == nil {
		room -= int(info.Size())
	}
	return appendTo(path, document.Within(room, "The rest is too long for a summary; it is in this job's log."))
}

// Output is one count for later steps.
type Output struct {
	Name  string
	Count int
}

// SetOutputs sets step outputs.
func (j Job) SetOutputs(outputs ...Output) error {
	var lines strings.Builder
	for _, output := range outputs {
		fmt.Fprintf(&lines, "%s=%d\n", output.Name, output.Count)
	}
	return appendTo(j.Getenv("GITHUB_OUTPUT"), lines.String())
}

func appendTo(path, text string) error {
	if path == "" {
		return nil
	}
	file, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Close())
}
