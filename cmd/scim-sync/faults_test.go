package main

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// threeChanges is a world whose plan updates mover, creates joiner and deletes leaver.
func threeChanges(t tester) *world {
	w := newWorld(t)
	w.seed("leaver", "mover", "same")
	w.declare("joiner", "same")
	w.write("mover.yaml", person("mover", "view_pii"))
	w.write("leaver.yaml", "userName: leaver@example.com\nstate: absent\n")
	return w
}

func TestUpdatesThenCreatesThenDeletes(t *testing.T) {
	t.Parallel()
	r := threeChanges(t).converge("--format", "json").costs(4, 3)
	if order := fmt.Sprint(r.requests[4:]); order != "[{PUT mover@example.com} {POST joiner@example.com} {DELETE leaver@example.com}]" {
		t.Errorf("the writes were %s", order)
	}
	record := decode[reconcile.Applied](r)
	updated, created, deleted := record.Results[0], record.Results[1], record.Results[2]
	if updated.Outcome != apply.Updated || updated.Time.IsZero() || updated.Before.Permissions.Workspaces[0].Permissions[0] != "view_campaigns" ||
		updated.After.Permissions.Workspaces[0].Permissions[0] != "view_pii" || created.Before != nil || created.After.ID == "" ||
		deleted.After != nil || deleted.Before.ID == "" || record.Requests.Used != 7 || *record.Requests.Left != 4993 {
		r.fail("the audit record is wrong")
	}
}

func TestPassingFaultsAreRetriedOnEveryCall(t *testing.T) {
	t.Parallel()
	for _, fault := range []sandbox.Fault{
		{Kind: sandbox.StatusFault, Status: 429}, {Kind: sandbox.StatusFault, Status: 500}, {Kind: sandbox.HTMLFault, Status: 502},
		{Kind: sandbox.ResetFault}, {Kind: sandbox.HangFault},
		{Kind: sandbox.ResetFault, AfterWrite: true}, {Kind: sandbox.HTMLFault, Status: 504, AfterWrite: true},
	} {
		t.Run(fmt.Sprint(fault.Kind, fault.Status, fault.AfterWrite), func(t *testing.T) {
			t.Parallel()
			w := threeChanges(t)
			if fault.Kind == sandbox.HangFault {
				w.env["SCIM_SYNC_TIMEOUT"] = "500ms"
			}
			var faults []sandbox.Fault
			for _, fault.Method = range []string{"GET", "PUT", "POST", "DELETE"} {
				fault.Times = 1
				faults = append(faults, fault)
			}
			w.server.SetFaults(faults...)
			if r := w.converge(); fault.AfterWrite && r.count("POST") != 1 {
				r.fail("a create whose reply was lost was sent again")
			}
			w.wantAccounts("joiner mover same")
		})
	}
}

func TestRetryAfter(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Status: 429, RetryAfter: 7200})
	w.run(1, "apply", "--auto-approve").has("asks to wait 2h0m0s").costs(1, 0)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Status: 429, RetryAfter: 1, Times: 1})
	w.converge().costs(5, 3)
}

func TestAnOutageEndsTheRunEarly(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare(numbered(300)...)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.HTMLFault, Status: 502})
	if r := w.run(1, "drift").has("request after request fails", "502 Bad Gateway").lacks("JSON", "<html", "No drift"); len(r.requests) > 100 {
		r.fail("%d requests were spent on an outage", len(r.requests))
	}
}

func TestOneUsersFailureStopsNobodyElse(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	w.declare("unread")
	w.write("refused.yaml", strings.Replace(person("refused"), "Production", "Nowhere", 1))
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, UserName: "unread@example.com"}, sandbox.Fault{Kind: sandbox.StatusFault, Method: "DELETE"})
	w.run(1, "apply", "--auto-approve").has(
		"? unread@example.com", "unread.yaml:1:11: unread@example.com could not be read: Braze answered 503",
		`refused.yaml:1:11: create of refused@example.com failed: Braze answered 400 Bad Request: there is no workspace "Nowhere"`,
		"delete of leaver@example.com failed", "1 created, 1 updated, 0 deleted. 2 failed. 1 unknown.")
	w.wantAccounts("joiner leaver mover same")
	w.run(1, "drift", "--target", "unread@*").has("The check is incomplete.")

	w.server.SetFaults()
	w.declare("refused")
	w.converge()
	w.wantAccounts("joiner mover refused same unread")
}

func TestManyUnreadableUsersAreNoOutage(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare(numbered(20)...)
	var faults []sandbox.Fault
	for i := 0; i < 20; i += 2 {
		faults = append(faults, sandbox.Fault{Kind: sandbox.StatusFault, UserName: numbered(20)[i] + "@example.com"})
	}
	w.server.SetFaults(faults...)
	w.run(1, "plan", "--concurrency", "1").has("10 to create", "10 unknown")
}

func TestA401StopsTheRunAtOnce(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Status: 401, Method: "PUT"})
	w.run(1, "apply", "--auto-approve").has("1 failed. 2 skipped.").costs(4, 1)
	w.env["SCIM_SYNC_ORIGIN"] = "https://other.example"
	w.run(1, "plan").has("401", "REST API key", "origin", "allowlist", "1 request used")
}

func TestConflicts(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare("elsewhere")
	w.server.Edit(func(c *sandbox.Company) { c.OtherCompanies = []string{"elsewhere@example.com"} })
	w.run(1, "apply", "--auto-approve").has("409", "belongs to another company").costs(2, 1)
}

func TestA404OnDeleteIsSuccess(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Status: 404, Method: "DELETE", AfterWrite: true})
	w.converge().has("leaver@example.com: deleted")
}

func TestAChangedAddressKeepsTheOldAccountUntilTheNewOneExists(t *testing.T) {
	t.Parallel()
	w := company(t, "old")
	w.write("old.yaml", strings.Replace(person("old"), "old@", "new@", 1))
	w.run(1, "apply", "--auto-approve", "--target", "old@*").has("looks like a changed address", "outside this run", "1 held").costs(2, 0)
	for _, method := range []string{"POST", "GET"} {
		w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Status: 400, Method: method, UserName: "new@example.com"})
		w.run(1, "apply", "--auto-approve").has("Braze cannot rename", "lose their author", "removed from "+w.path("old.yaml"), "delete of old@example.com skipped")
		w.wantAccounts("old")
	}
	w.server.SetFaults()
	w.converge()
	w.wantAccounts("new")
}

func TestQuota(t *testing.T) {
	t.Parallel()
	for quota, c := range map[int]struct {
		message string
		reads   int
	}{
		3: {"for the remaining reads: 3 requests needed, 2 left; it resets at", 1},
		6: {"for the writes, so none was made: 3 requests needed, 2 left; it resets at", 4},
	} {
		w := threeChanges(t)
		w.server.Edit(func(c *sandbox.Company) { c.Quota = quota })
		w.run(1, "apply", "--auto-approve").has(c.message, "--since", "2 left today.").costs(c.reads, 0)
	}

	w := threeChanges(t)
	w.server.Edit(func(c *sandbox.Company) { c.Quota = 7 })
	w.run(0, "apply", "--auto-approve").has("7 requests used, 0 left today.")
	w.run(1, "plan").has("the daily quota is spent").costs(1, 0)
	w.server.Edit(func(c *sandbox.Company) { c.Quota, c.Behaviour.NoRateLimitHeaders = 100, true })
	w.run(0, "plan", "--detailed-exitcode").has("4 requests used.")
}

func TestRepliesAreComparedWithWhatWasSent(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare("a")
	w.behave(sandbox.Behaviour{CreateAsAdmin: true})
	if r := w.converge().costs(1, 2); r.count("PUT") != 1 {
		r.fail("the extra access was not taken back")
	}
	w.behave(sandbox.Behaviour{DropPermissions: []string{"view_tags"}})
	w.write("a.yaml", person("a", "view_tags"))
	w.run(1, "apply", "--auto-approve").has("differs from what was sent", "still to be changed:\n    workspace Production\n      + view_tags").costs(1, 1)

	w.behave(sandbox.Behaviour{RejectLegacy: true})
	w.write("a.yaml", person("a", "manage_tags"))
	w.run(1, "apply", "--auto-approve").has(`may no longer accept; run "scim-sync migrate"`)
	w.run(0, "migrate", "--write")
	w.converge()
}

func TestAnInterruptFinishesWritesInFlightAndStartsNoMore(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	w.between(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPut {
			interrupt()
		}
		next.ServeHTTP(rw, r)
	})
	w.runContext(ctx, "apply", "--auto-approve").exits(1).has("mover@example.com: updated", "joiner@example.com: create skipped", "interrupted").costs(4, 1)
	w.converge()
}

func TestTheSameCommandFinishesAfterASignal(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM, os.Kill} {
		w := threeChanges(t)
		saved := w.root + "/plan.json"
		w.run(0, "plan", "--out", saved)
		cmd := w.process("apply", saved)
		var stdout strings.Builder
		cmd.Stdout = &stdout
		stderr, err := cmd.StderrPipe()
		must(t, err)
		writing, release := make(chan bool), make(chan bool)
		w.between(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
			next.ServeHTTP(rw, r) // the reply is sent only when this handler returns
			if r.Method == http.MethodPost {
				close(writing)
				<-release
			}
		})
		must(t, cmd.Start())
		<-writing
		must(t, cmd.Process.Signal(signal))
		for word := ""; word != "Stopping:" && err == nil; {
			_, err = fmt.Fscan(stderr, &word)
		}
		close(release)
		if err := cmd.Wait(); signal != os.Kill && (cmd.ProcessState.ExitCode() != 1 || !strings.Contains(stdout.String(), "1 created, 1 updated, 0 deleted. 1 skipped.")) {
			t.Errorf("%v: %v\n%s", signal, err, stdout.String())
		}
		w.converge(saved).has("1 deleted. 2 already done.")
	}
}

// process runs the command as its own process.
func (w *world) process(args ...string) *exec.Cmd {
	cmd := exec.Command("scim-sync", args...)
	cmd.Dir, cmd.Env = w.root, os.Environ()
	for name, value := range w.env {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	return cmd
}

func TestRedirectsAreNotFollowed(t *testing.T) {
	t.Parallel()
	var followed atomic.Bool
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { followed.Store(true) }))
	defer elsewhere.Close()
	w := threeChanges(t)
	w.between(func(rw http.ResponseWriter, r *http.Request, _ http.Handler) {
		http.Redirect(rw, r, elsewhere.URL, http.StatusTemporaryRedirect)
	})
	if r := w.run(1, "plan").has("307", "redirects are not followed"); followed.Load() {
		r.fail("it was followed")
	}
}

func TestATokenFileWorksHoweverItWasSaved(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.env["SCIM_SYNC_TOKEN"], w.env["SCIM_SYNC_TOKEN_FILE"] = "", w.path("../token.txt")
	token := w.server.Token
	for _, content := range []string{token, "\ufeff" + token + "\r\n", "\xff\xfe" + strings.Join(strings.Split(token+"\n", ""), "\x00") + "\x00"} {
		w.write("../token.txt", content)
		w.plans("").costs(1, 0)
	}
}

// Every run checks that the token is in neither stdout nor stderr.
func TestAnEchoedTokenIsMasked(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	token := w.server.Token
	w.edit("mover", func(u *perm.User) { u.Name.Family = token })
	w.between(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
		if !strings.Contains(r.URL.RawQuery, "same") {
			next.ServeHTTP(rw, r)
			return
		}
		rw.WriteHeader(http.StatusBadRequest)
		fmt.Fprintf(rw, `{"detail": "bad header %s, or \u0073%s"}`, r.Header.Get("Authorization"), token[1:])
	})
	w.run(1, "plan", "--verbose", "--out", w.path("../plan.json")).has("GET http://127.0.0.1", "bad header Bearer ***, or ***")
	if strings.Contains(w.read("../plan.json"), token) {
		t.Error("the token was saved")
	}
}

func TestTerminalOutput(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare(numbered(25)...)
	w.run(0, "plan").lacks("\x1b", "\r")
	w.terminal = true
	w.converge().has("\x1b[32m+ u00000@example.com", "Reading", "Applying", "/25")
	w.env["NO_COLOR"] = "1"
	w.run(0, "plan").lacks("\x1b[1m")
}
