package main

import (
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// openInBrowser serves a page on loopback and loads it. It returns the count of requests for anything else.
func openInBrowser(t testing.TB, page string) (context.Context, *atomic.Int64) {
	var browser string
	for _, name := range []string{os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil && browser == "" {
			browser = path
		}
	}
	if browser == "" && os.Getenv("CI") == "" {
		t.Skip("no Chromium on PATH or in $CHROMIUM, so the HTML page is not tested")
	} else if browser == "" {
		t.Fatal("CI must have Chromium")
	}
	var others atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/review.html" {
			others.Add(1)
		}
		_, _ = w.Write([]byte(page))
	}))
	t.Cleanup(server.Close)

	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.WSURLReadTimeout(2*time.Minute))
	// Chromium's sandbox cannot start as root, nor under the AppArmor rules of Ubuntu 24.04 runners.
	if os.Geteuid() == 0 || os.Getenv("GITHUB_ACTIONS") != "" {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	must(t, chromedp.Do(ctx, chromedp.Navigate(server.URL+"/review.html")))
	return ctx, &others
}

func TestTheReviewPageInABrowser(t *testing.T) {
	t.Parallel()
	const markup = `</script><img src=/leak onerror="document.title='hacked'">`
	w := everyPath(t)
	w.seed("stranger")
	w.server.Edit(func(c *sandbox.Company) { c.Workspaces = append(c.Workspaces, perm.Workspace{Name: markup, ID: "x"}) })
	w.edit("stranger", func(u *perm.User) {
		u.Name.Given, u.Name.Family, u.Department, u.LastSignInAt = markup, "Zoë", `"`+markup, "2025 Jan 1, 9:00 AM"
		u.Permissions.Workspaces = []perm.Workspace{{ID: "x", Permissions: []string{markup}}}
	})
	w.write("../roster.txt", "stranger@example.com")
	ctx, otherRequests := openInBrowser(t, w.run(0, "access", "--live", "--roster", w.path("../roster.txt"), "--format", "html").stdout)

	// after acts, then demands that an expression's text holds want.
	after := func(script, want string, actions ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		must(t, chromedp.Do(ctx, actions...))
		got, err := chromedp.Run(ctx, chromedp.Evaluate[string]("'[' + ("+script+") + ']'"))
		if err != nil || !strings.Contains(got, want) {
			t.Fatalf("%s is %q, want %q (%v)", script, got, want, err)
		}
	}
	const (
		shown   = `[...document.querySelectorAll("#grid tbody tr")].filter(r => r.offsetHeight).map(r => r.innerText.split("@")[0]).join(" ")`
		details = `document.querySelector("dialog[open]")?.innerText`
	)
	after(shown, "[lapsed own plain profile role root set stage stranger team]")
	after(`document.getElementById("provenance").innerText`, "Read from Braze")
	after(`document.getElementById("provenance").innerText`, "at commit "+w.git("rev-parse", "HEAD"))
	after(`["admin", "dormant", "expiring", "undeclared", "holds-view_pii"].map(tag => document.querySelector("[data-tag=" + tag + "] b").innerText)`, "[1,1,1,1,6]")
	after(`getComputedStyle(document.querySelector("button.admin")).backgroundColor`, "rgb(143, 29, 29)")

	after(shown, "[own profile role root stage team]", chromedp.Click(chromedp.CSS(`[data-tag="holds-view_pii"]`)))
	after(shown, "[role]", chromedp.SendKeys(chromedp.CSS("#search"), "support"))
	after(details, "view_pii (sensitive)\trole Support", chromedp.Click(chromedp.CSS(`#grid tr:not([hidden]) button.sensitive`)))
	after(details, "undefined", chromedp.KeyEvent(kb.Escape))
	after(shown, "[root set stage]", chromedp.Click(chromedp.CSS("#clear")), chromedp.SendKeys(chromedp.CSS("#workspace"), "Staging"))

	// By keyboard alone, to a name full of markup.
	after(shown, "[stranger]", chromedp.Click(chromedp.CSS("#clear")), chromedp.SendKeys(chromedp.CSS("#search"), "zoe"))
	after(details, "stranger@example.com: "+markup, chromedp.Focus(chromedp.CSS("#clear")), chromedp.KeyEvent(kb.Tab+kb.ArrowRight+kb.Enter))
	after(details, markup+"\t"+markup+"\tnot in the files")
	after(`document.querySelector("#grid tr:not([hidden]) .name").innerText`, markup+" Zoë")
	after(`document.images.length + " " + document.title`, "[0 Braze access review")
	if n := otherRequests.Load(); n > 0 {
		t.Errorf("the page made %d requests", n)
	}
}
