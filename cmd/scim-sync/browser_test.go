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
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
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

// checker returns a function that acts, then demands that an expression's text holds want.
func checker(ctx context.Context, t *testing.T) func(script, want string, actions ...chromedp.Action[chromedp.Void]) {
	return func(script, want string, actions ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		must(t, chromedp.Do(ctx, actions...))
		got, err := chromedp.Run(ctx, chromedp.Evaluate[string]("'[' + ("+script+") + ']'"))
		if err != nil || !strings.Contains(got, want) {
			t.Fatalf("%s is %q, want %q (%v)", script, got, want, err)
		}
	}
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

	after := checker(ctx, t)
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

// wideCompany has 30 workspaces, and 10 profiles that give 9 permissions in 10 of them. Every seventh user has no profile.
func wideCompany(t tester, users int) *world {
	w := newWorld(t)
	for profile := range 10 {
		text := "permissions:\n  appGroup:\n"
		for i := range 10 {
			text += fmt.Sprintf("    - appGroupName: Brand %02d - Production\n      appGroupPermissions: [view_campaigns, edit_campaigns, view_canvases, "+
				"edit_canvases, view_segments, edit_segments, view_tags, edit_tags, view_pii]\n", (profile*3+i)%30)
		}
		w.write(fmt.Sprintf("profiles/job-%d.yaml", profile), text)
	}
	for i, name := range numbered(users) {
		text := fmt.Sprintf("userName: %s.anne-marie.papadopoulos@example.com\nname: {givenName: Anne-Marie, familyName: Papadopoulos}\ndepartment: pm\n", name)
		if i%7 == 6 {
			w.write(name+".yaml", text+"permissions: {roles: [{roleName: Support}, {roleName: Auditor}]}\n")
		} else {
			w.write(name+".yaml", text+fmt.Sprintf("profiles: [job-%d]\n", i%10))
		}
	}
	return w
}

func TestTheReviewPageWithThirtyWorkspaces(t *testing.T) {
	t.Parallel()
	w := wideCompany(t, 60)
	w.write("u00003.yaml", strings.Replace(w.read("u00003.yaml"), "job-3", "{name: job-3, without: [{appGroupName: Brand 09 - Production}]}", 1))
	ctx, _ := openInBrowser(t, w.run(0, "access", "--format", "html").stdout)
	after := checker(ctx, t)
	const (
		rows    = `[...document.querySelectorAll("#grid tbody tr")].filter(r => r.offsetHeight)`
		shown   = rows + `.map(r => r.innerText.split(".")[0]).join(" ")`
		wrapped = `[...document.querySelectorAll("#grid tbody th button, #grid .name")].filter(e => e.offsetHeight > 25 || e.scrollWidth > e.clientWidth).length`
		// inView asks that nothing covers either end of an element.
		inView = `(e => { const b = e.getBoundingClientRect(); return [b.left + 2, b.right - 2].every(x => e.contains(document.elementFromPoint(x, b.top + b.height / 2))) })`
		grants = `document.getElementById("grants").innerText`
	)
	after(wrapped, "[0]", chromedp.EmulateViewport(1366, 768))
	after(rows+`.filter(r => r.getBoundingClientRect().bottom <= innerHeight).length >= 20`, "true")
	after(`document.getElementById("grants").offsetHeight`, "[0]")
	after(`scrollTo(1e5, 1e5), scrollX > 1500 && scrollY > 500`, "true")
	after(`[...`+rows+`.at(-1).querySelectorAll("th button, .name"), document.querySelector(".place:last-child")].map(`+inView+`)`, "[true,true,true]")
	after(`scrollTo(1e5, 0), `+inView+`(document.getElementById("profile"))`, "true")

	// The keyboard brings a cell out from under the names.
	after(`(e => [e.dataset.column, `+inView+`(e)])(document.activeElement)`, "[1,true]",
		chromedp.Focus(chromedp.CSS("#clear")), chromedp.KeyEvent(kb.Tab+kb.ArrowRight))

	after(shown, "[u00006 u00013 u00020 u00027 u00034 u00041 u00048 u00055]", chromedp.SendKeys(chromedp.CSS("#profile"), "("))
	after(shown, "[u00003 u00023 u00033 u00043 u00053]", chromedp.Click(chromedp.CSS("#clear")), chromedp.SendKeys(chromedp.CSS("#search"), "job-3"))
	after(shown, "[u00003 u00023 u00033 u00043 u00053]", chromedp.Click(chromedp.CSS("#clear")), chromedp.SendKeys(chromedp.CSS("#profile"), "job-3"))
	after(rows+`[0].querySelector(".profiles").innerText`, "[job-3 -1]")
	after(rows+`[0].querySelector("button").click(), document.querySelector("dialog[open]").innerText`, "job-3.yaml:6)")
	after(`document.getElementById("exceptions").innerText`, "profile job-3 without workspace Brand 09 - Production")

	// Paper has the filtered users whole, with nothing beyond its edge.
	_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	must(t, err)
	after(`document.documentElement.scrollWidth <= innerWidth`, "true", chromedp.KeyEvent(kb.Escape), chromedp.EmulateViewport(1000, 700))
	after(`document.body.innerText`, "Showing 5 of 60 users: profile job-3.")
	after(`document.body.innerText`, "Cannot see into role Support")
	after(grants+`.match(/u000\d\d/g)`, "[u00003,u00023,u00033,u00043,u00053]")
	after(grants, "sensitive: view_pii edit_campaigns, edit_canvases")

	_, err = chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "screen"})
	must(t, err)
	_, err = chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	must(t, err)
	after(`[document.getElementById("grants").offsetHeight > 0, `+grants+`.match(/@example/g).length, document.getElementById("search").offsetHeight]`, "[true,60,0]", chromedp.Reload())
}
