package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func doctorWorld(t *testing.T) *world {
	w := newWorld(t)
	w.declare("maya")
	w.seed("maya")
	w.commit()
	return w
}

func statusOf(r result, name string) doctor.Status {
	for _, check := range decode[doctor.Report](r).Checks {
		if check.Name == name {
			return check.Status
		}
	}
	r.fail("there is no check %s", name)
	return ""
}

func TestDoctorOnlyReadsAndExitsOneOnAFailure(t *testing.T) {
	t.Parallel()
	w := doctorWorld(t)
	w.run(0, "doctor").has("Files and git", "the URL, the token and the origin work", "not checked").costs(4, 0)

	w.env["SCIM_SYNC_TOKEN"] = "a-rest-api-key"
	w.run(1, "doctor").has("FAILED", "401", "a REST API key", "1 check failed")
	delete(w.env, "SCIM_SYNC_TOKEN")
	r := w.run(0, "doctor", "--format", "json").has("SCIM_SYNC_TOKEN")
	if statusOf(r, "braze.connection") != doctor.NotChecked || statusOf(r, "files.valid") != doctor.OK {
		r.fail("wrong statuses")
	}
}

func TestDoctorChecksBrazeThoughTheFilesDoNotLoad(t *testing.T) {
	t.Parallel()
	w := doctorWorld(t)
	w.write("bad.yaml", person("bad", `"\e[31m"`))
	r := w.run(1, "doctor", "--format", "json")
	if statusOf(r, "files.valid") != doctor.Failed || statusOf(r, "braze.connection") != doctor.OK {
		r.fail("wrong statuses")
	}
	w.run(1, "doctor").lacks("\x1b")
	w.run(1, probeArgs("--auto-approve")...).has("bad.yaml").costs(0, 0)
}

func probeArgs(more ...string) []string {
	return append([]string{"doctor", "--probe", "it+probe@example.com", "--workspace", "Staging"}, more...)
}

func TestProbeAsksFirst(t *testing.T) {
	t.Parallel()
	w := doctorWorld(t)
	w.run(1, probeArgs()...).has("no terminal").costs(0, 0)
	w.answer = strings.NewReader("y\n")
	w.run(1, probeArgs()...).has("Staging and Production", "may mail the address", "nothing was changed").costs(1, 0)
	w.answer = strings.NewReader("yes\n\nyes\n")
	r := w.run(0, probeArgs("--format", "json")...).has("View Canvas Templates", "suspend the account")
	if statusOf(r, "probe.unpublished") != doctor.NotChecked || statusOf(r, "probe.suspended") != doctor.OK {
		r.fail("wrong statuses")
	}
	w.wantAccounts("maya")
}

func TestProbeGrantsOnlyViewingAndReportsNoName(t *testing.T) {
	t.Parallel()
	w := doctorWorld(t)
	w.between(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
		body, _ := io.ReadAll(r.Body)
		var user perm.User
		_ = json.Unmarshal(body, &user) // a read has no body
		for _, entry := range access.Flatten(user.Permissions) {
			for _, permission := range entry.Permissions {
				if !strings.HasPrefix(permission, "view_") || meaning.IsSensitive(permission) {
					t.Errorf("granted %s", permission)
				}
			}
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		next.ServeHTTP(rw, r)
	})
	r := w.run(0, probeArgs("--auto-approve")...).has("is not left in Braze")
	for _, private := range []string{"@", "Staging", "Production", "127.0.0.1"} {
		if strings.Contains(r.stdout, private) {
			r.fail("the report holds %q", private)
		}
	}
	for _, request := range r.requests {
		if request.UserName != "it+probe@example.com" && request.UserName != "" {
			r.fail("sent %v", request)
		}
	}
	w.wantAccounts("maya")
}

func TestProbeRefusesAnAddressThatIsOrWasInUse(t *testing.T) {
	t.Parallel()
	w := doctorWorld(t)
	w.seed("stray")
	w.declare("kept")
	w.remove("maya.yaml")
	w.commit()
	refuse := func(name string) result {
		return w.run(1, "doctor", "--probe", name+"@example.com", "--workspace", "Staging", "--auto-approve")
	}
	refuse("maya").has("once was").costs(0, 0)
	refuse("stray").has("has an account").costs(1, 0)
	w.run(1, "doctor", "--probe", "a@example.com").has("needs --workspace")
	w.run(1, "doctor", "--auto-approve").has("only with --probe")
}

func TestProbeDeletesTheAccountAfterAnInterruptAtAnyRequest(t *testing.T) {
	t.Parallel()
	w := doctorWorld(t)
	whole := len(w.run(0, probeArgs("--auto-approve")...).requests)
	for at := range whole {
		ctx, interrupt := context.WithCancel(t.Context())
		var sent atomic.Int32
		w.between(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
			if int(sent.Add(1)) == at+1 {
				interrupt()
			}
			next.ServeHTTP(rw, r)
		})
		w.runContext(ctx, probeArgs("--auto-approve")...).lacks("MAY STILL EXIST")
		interrupt()
		w.wantAccounts("maya")
	}
}

func TestProbeSaysLastThatTheAccountIsLeft(t *testing.T) {
	t.Parallel()
	w := doctorWorld(t)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Method: http.MethodDelete})
	r := w.run(1, probeArgs("--auto-approve")...)
	lines := strings.Split(strings.TrimSpace(r.stderr), "\n")
	if last := lines[len(lines)-2]; !strings.Contains(last, "MAY STILL EXIST: it+probe@example.com") {
		r.fail("the last error is %q", last)
	}
}
