package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// tester is what testing and rapid have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

// world is a directory of files and a sandbox that the real commands reach over HTTP.
type world struct {
	t      tester
	root   string
	dir    string // below root
	server *sandbox.Server
	env    map[string]string
	now    time.Time
	// answer, if set, is the terminal that apply asks on.
	answer    io.Reader
	terminal  bool
	intercept atomic.Pointer[interceptor]
}

// interceptor stands between the client and the sandbox.
type interceptor func(w http.ResponseWriter, r *http.Request, next http.Handler)

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func tempDir(t tester) string {
	dir, err := os.MkdirTemp("", "scim-sync-test")
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

// newWorld has the sample company's workspaces, roles and sets, and no users.
func newWorld(t tester) *world {
	company := sandbox.Sample()
	company.Users = nil
	w := &world{t: t, root: tempDir(t), dir: "users", server: sandbox.New(company), now: time.Date(2026, 12, 20, 12, 0, 0, 0, time.UTC)}
	server := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		if intercept := w.intercept.Load(); intercept != nil {
			(*intercept)(rw, r, w.server)
		} else {
			w.server.ServeHTTP(rw, r)
		}
	}))
	t.Cleanup(server.Close)
	w.env = map[string]string{
		"SCIM_SYNC_URL": server.URL, "SCIM_SYNC_ORIGIN": sandbox.Origin, "SCIM_SYNC_TOKEN": w.server.Token, "SCIM_SYNC_RETRY_WAIT": "1ms",
	}
	return w
}

func (w *world) between(intercept interceptor) { w.intercept.Store(&intercept) }

func (w *world) path(name string) string { return filepath.Join(w.root, w.dir, name) }

func (w *world) write(name, content string) {
	must(w.t, os.MkdirAll(filepath.Dir(w.path(name)), 0o755))
	must(w.t, os.WriteFile(w.path(name), []byte(content), 0o644))
}

func (w *world) read(name string) string {
	data, err := os.ReadFile(w.path(name))
	must(w.t, err)
	return string(data)
}

func (w *world) remove(name string) { must(w.t, os.Remove(w.path(name))) }

func person(name string, permissions ...string) string {
	return fmt.Sprintf("userName: %[1]s@example.com\nname: {givenName: %[1]s, familyName: Test}\ndepartment: pm\n"+
		"permissions:\n  appGroup:\n    - appGroupName: Production\n      appGroupPermissions: [%s]\n", name, strings.Join(permissions, ", "))
}

// declare writes a file for each name.
func (w *world) declare(names ...string) {
	for _, name := range names {
		w.write(name+".yaml", person(name, "view_campaigns"))
	}
}

func numbered(count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprintf("u%05d", i)
	}
	return names
}

// seed makes accounts as someone in the dashboard would, matching what declare writes.
func (w *world) seed(names ...string) {
	w.server.Edit(func(c *sandbox.Company) {
		for _, name := range names {
			c.Users = append(c.Users, perm.User{
				ID: fmt.Sprintf("id-%s-%d", name, len(c.Users)), UserName: name + "@example.com", Name: perm.Name{Given: name, Family: "Test"}, Department: "pm",
				Permissions: perm.Permissions{Workspaces: []perm.Workspace{{Name: "Production", Permissions: []string{"view_campaigns"}}}},
			})
		}
	})
}

func (w *world) edit(name string, change func(*perm.User)) {
	w.server.Edit(func(c *sandbox.Company) {
		change(&c.Users[slices.IndexFunc(c.Users, func(u perm.User) bool { return u.UserName == name+"@example.com" })])
	})
}

func (w *world) grant(name, permission string) {
	w.edit(name, func(u *perm.User) {
		u.Permissions.Workspaces[0].Permissions = append(u.Permissions.Workspaces[0].Permissions, permission)
	})
}

func (w *world) behave(behaviour sandbox.Behaviour) {
	w.server.Edit(func(c *sandbox.Company) { c.Behaviour = behaviour })
}

// wantAccounts takes the names, in order, with spaces between.
func (w *world) wantAccounts(want string) {
	w.t.Helper()
	var names []string
	w.server.Edit(func(c *sandbox.Company) {
		for _, user := range c.Users {
			names = append(names, strings.TrimSuffix(user.UserName, "@example.com"))
		}
	})
	slices.Sort(names)
	if got := strings.Join(names, " "); got != want {
		w.t.Fatalf("the accounts are %q, want %q", got, want)
	}
}

func gitIn(t tester, dir string, args ...string) string {
	t.Helper()
	cmd := exec.Command("git", append([]string{"-C", dir}, args...)...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("git %v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func (w *world) git(args ...string) string { return gitIn(w.t, w.root, args...) }

// commit commits everything, starting the repository if need be.
func (w *world) commit() string {
	if _, err := os.Stat(filepath.Join(w.root, ".git")); err != nil {
		w.git("init", "-b", "main")
	}
	w.git("add", "-A")
	w.git("commit", "--allow-empty", "-m", "change")
	return w.git("rev-parse", "HEAD")
}

// result is one finished command.
type result struct {
	t              tester
	code           int
	stdout, stderr string
	requests       []sandbox.Request
}

func (w *world) runContext(ctx context.Context, args ...string) result {
	var stdout, stderr bytes.Buffer
	before := len(w.server.Requests())
	if args[0] != "show" {
		args = append(slices.Clone(args), "--dir", w.path(""))
	}
	code := execute(ctx, args, host{
		stdin: w.answer, interactive: w.answer != nil, stdout: stream{&stdout, w.terminal}, stderr: stream{&stderr, w.terminal},
		getenv: func(name string) string { return w.env[name] }, now: func() time.Time { return w.now },
	})
	r := result{t: w.t, code: code, stdout: stdout.String(), stderr: stderr.String(), requests: w.server.Requests()[before:]}
	r.lacks(w.server.Token)
	return r
}

// run runs a command and demands an exit code.
func (w *world) run(code int, args ...string) result {
	w.t.Helper()
	return w.runContext(context.Background(), args...).exits(code)
}

// converge applies, plans again, and demands an empty plan.
func (w *world) converge(args ...string) result {
	w.t.Helper()
	applied := w.run(0, append([]string{"apply", "--auto-approve"}, args...)...)
	w.run(0, "plan", "--detailed-exitcode").has("No changes.")
	return applied
}

// plans demands the changes of a plan, written as "delete a, update b".
func (w *world) plans(want string, args ...string) result {
	w.t.Helper()
	r := w.run(0, append([]string{"plan", "--format", "json"}, args...)...)
	var changes []string
	for _, change := range decode[plan.Plan](r).Changes {
		changes = append(changes, string(change.Action)+" "+strings.TrimSuffix(change.UserName, "@example.com"))
	}
	if got := strings.Join(changes, ", "); got != want {
		r.fail("the plan is %q, want %q", got, want)
	}
	return r
}

func (r result) fail(format string, args ...any) {
	r.t.Helper()
	r.t.Fatalf("%s\n--- stdout\n%.6000s--- stderr\n%.6000s", fmt.Sprintf(format, args...), r.stdout, r.stderr)
}

func (r result) exits(code int) result {
	r.t.Helper()
	if r.code != code {
		r.fail("exit code %d, want %d", r.code, code)
	}
	return r
}

func (r result) has(texts ...string) result {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.stdout+r.stderr, text) {
			r.fail("missing %q", text)
		}
	}
	return r
}

func (r result) lacks(texts ...string) result {
	r.t.Helper()
	for _, text := range texts {
		if strings.Contains(r.stdout+r.stderr, text) {
			r.fail("unwanted %q", text)
		}
	}
	return r
}

func (r result) count(method string) int {
	return len(slices.DeleteFunc(slices.Clone(r.requests), func(request sandbox.Request) bool { return request.Method != method }))
}

func (r result) costs(reads, writes int) result {
	r.t.Helper()
	if got := r.count("GET"); got != reads || len(r.requests)-got != writes {
		r.fail("sent %v, want %d reads and %d writes", r.requests, reads, writes)
	}
	return r
}

func decode[T any](r result) T {
	r.t.Helper()
	var value T
	if err := json.Unmarshal([]byte(r.stdout), &value); err != nil {
		r.fail("stdout is not JSON: %v", err)
	}
	return value
}
