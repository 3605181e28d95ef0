package main

import (
	"encoding/json"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/scim-sync/scim-sync/internal/audit/certify"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// round is a periodic review, with its workbooks outside the repository.
type round struct {
	*world
	out string
}

const viewerProfile = "permissions:\n  appGroup:\n    - appGroupName: Production\n      appGroupPermissions: [view_campaigns, view_segments]\n"

func viewer(name string, extras ...string) string {
	return person(name, extras...) + "profiles: [viewer]\n"
}

// newRound has a, b and c under boss, d under chief, and e under nobody. Each has a profile and one extra.
func newRound(t tester) round {
	w := newWorld(t)
	w.write("profiles/viewer.yaml", viewerProfile)
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		w.write(name+".yaml", viewer(name, "view_pii"))
	}
	w.commit()
	return round{world: w}
}

func (r *round) handOut(code int, args ...string) result {
	r.t.Helper()
	folder := tempDir(r.t)
	staff := "Email,Manager Email\na@example.com,boss@example.com\nb@example.com,Boss@example.com\nc@example.com,boss@example.com\nd@example.com,chief@example.com\n"
	must(r.t, os.WriteFile(filepath.Join(folder, "staff.csv"), []byte(staff), 0o644))
	r.out = filepath.Join(folder, "out")
	return r.run(code, append([]string{"certify", "--staff", filepath.Join(folder, "staff.csv"), "--out", r.out}, args...)...)
}

func (r round) workbook(reviewer string) string {
	if reviewer == "" {
		return filepath.Join(r.out, "no-manager.xlsx")
	}
	return filepath.Join(r.out, reviewer+"@example.com.xlsx")
}

const certifyHeaderRow = 6

// inRow opens a workbook at someone's row, and saves it afterwards.
func (r round) inRow(reviewer, name string, visit func(book *excelize.File, cell func(header string) string)) {
	r.t.Helper()
	book, err := excelize.OpenFile(r.workbook(reviewer))
	must(r.t, err)
	rows, err := book.GetRows("Review")
	must(r.t, err)
	row := slices.IndexFunc(rows, func(row []string) bool { return len(row) > 0 && row[0] == name+"@example.com" })
	visit(book, func(header string) string {
		cell, err := excelize.CoordinatesToCellName(slices.Index(rows[certifyHeaderRow-1], header)+1, row+1)
		must(r.t, err)
		return cell
	})
	must(r.t, book.Save())
	must(r.t, book.Close())
}

func (r round) fill(reviewer, name, header, text string) {
	r.t.Helper()
	r.inRow(reviewer, name, func(book *excelize.File, cell func(string) string) {
		must(r.t, book.SetCellStr("Review", cell(header), text))
	})
}

func (r round) shows(reviewer, name, header, want string) {
	r.t.Helper()
	r.inRow(reviewer, name, func(book *excelize.File, cell func(string) string) {
		if got, _ := book.GetCellValue("Review", cell(header)); got != want {
			r.t.Fatalf("%s of %s is %q, want %q", header, name, got, want)
		}
	})
}

// decide fills in a to e.
func (r round) decide(decisions ...string) {
	for i, decision := range decisions {
		r.fill([]string{"boss", "boss", "boss", "chief", ""}[i], string(rune('a'+i)), "Decision", decision)
	}
	r.fill("", "e", "Reviewer", "it@example.com")
}

func (r round) record() (record certify.Record) {
	must(r.t, json.Unmarshal([]byte(r.read("../reviews/2026-12-20.json")), &record))
	return record
}

func (r round) wantRecord(want string) {
	r.t.Helper()
	var got []string
	for _, v := range r.record().People {
		got = append(got, strings.TrimSpace(strings.TrimSuffix(v.UserName, "@example.com")+" "+string(v.Status)+" "+string(v.Decision)))
	}
	if strings.Join(got, ", ") != want {
		r.t.Fatalf("the record has %q, want %q", strings.Join(got, ", "), want)
	}
}

// leavesAlone runs a command, and demands that no file of the repository changes.
func (r round) leavesAlone(code int, args ...string) result {
	r.t.Helper()
	files := func() map[string]string {
		found := map[string]string{}
		must(r.t, fs.WalkDir(os.DirFS(r.root), ".", func(name string, _ fs.DirEntry, err error) error {
			if name == ".git" {
				return fs.SkipDir
			}
			data, _ := os.ReadFile(filepath.Join(r.root, name))
			found[name] = string(data)
			return err
		}))
		return found
	}
	before := files()
	result := r.run(code, args...)
	if !maps.Equal(before, files()) {
		result.fail("files changed")
	}
	return result
}

func TestAReviewFromWorkbooksToBraze(t *testing.T) {
	r := newRound(t)
	r.remove("c.yaml")
	r.write("d.yaml", viewer("c", "view_pii")+"---\n# on loan from sales\n"+viewer("d", "view_pii"))
	r.write("scim-sync.yaml", "maxDeletes: 1\n")
	commit := r.commit()
	r.converge()
	r.handOut(0).has("Wrote 3 workbooks for 5 people, from commit "+commit[:7]).costs(0, 0)
	r.leavesAlone(2, "certify", r.out).has("Undecided, waiting for boss@example.com:\n  a@example.com", "5 undecided")

	r.decide("KEEP", " Remove  Extras", "remove", "", "Remove")
	r.fill("boss", "c", "Comment", "=left in\nOctober")
	r.leavesAlone(2, "certify", r.out).has("--write edits the files of 3 people", "--max-deletes 2")
	r.run(2, "certify", r.workbook("boss"), "--write").has("Undecided, in none of the workbooks:\n  d@example.com").costs(0, 0)
	r.wantRecord("a decided keep, b decided remove extras, c decided remove, d undecided, e undecided")
	r.leavesAlone(2, "certify", r.workbook("boss"), "--write").has("Nothing is new", "0 changed")

	r.fill("chief", "d", "Decision", "keep")
	r.now = r.now.AddDate(0, 0, 3)
	r.run(0, "certify", r.workbook("chief"), r.workbook(""), "--write")
	r.wantRecord("a decided keep, b decided remove extras, c decided remove, d decided keep, e decided remove")
	if record := r.record(); record.Commit != commit || record.People[2].Comment != "=left in\nOctober" || record.People[2].Edited != "2026-12-20" || record.People[4].Reviewer != "it@example.com" {
		t.Errorf("the record is %+v", record)
	}
	if got := r.read("d.yaml"); !strings.Contains(got, "# on loan from sales\n"+viewer("d", "view_pii")) || strings.Contains(got, "c@") {
		t.Errorf("d.yaml is:\n%s", got)
	}
	r.commit()
	r.leavesAlone(0, "certify", r.out, "--write").has("Nothing is new")
	r.plans("update b, delete c, delete e", "--max-deletes", "2").lacks("warning")
	r.converge("--max-deletes", "2")
	r.wantAccounts("a b d")

	r.write("b.yaml", viewer("b", "view_pii"))
	r.run(2, "certify", r.out, "--write").has("the access is back, after it was removed on 2026-12-20")
	r.plans("update b")
}

func TestWhatAWorkbookShows(t *testing.T) {
	r := newRound(t)
	r.write("a.yaml", person("a", "view_pii")+"expires: 2027-05-01\nprofiles:\n  - {name: viewer, expires: 2027-02-01, without: [{appGroupName: Production, appGroupPermissions: [view_segments]}]}\n")
	r.write("b.yaml", "userName: b@example.com\nname: {givenName: '=1+1', familyName: Test}\ndepartment: pm\npermissions: {roles: [{roleName: Analyst}]}\n")
	r.write("gone.yaml", person("gone")+"state: absent\n---\n"+person("lapsed")+"expires: 2026-01-01\n")
	r.write("scim-sync.yaml", "protect: [c@example.com]\n")
	r.handOut(0).has("differs from the last commit", "for 5 people")
	r.shows("boss", "a", "Profiles", "viewer (until 2027-02-01)\nAllows View Campaigns, in Production.\n- without View Segments in Production")
	r.shows("boss", "a", "Extras", "Production: View PII")
	r.shows("boss", "a", "Sensitive", "Production: View PII (extra)")
	r.shows("boss", "a", "Expires", "2027-05-01")
	r.shows("boss", "b", "Person", "=1+1 Test")
	r.shows("boss", "b", "Profiles", `none, so "remove extras" leaves an account with no access`)
	r.shows("boss", "b", "Sensitive", "Not known for role Analyst: only Braze shows the contents")
	r.shows("boss", "c", "Person", "c Test\nProtected: cannot be removed.")
	r.shows("", "e", "Person", "e Test\nNot on HR's list.")
}

func TestAProfileIsToldByWhatCanDoMost(t *testing.T) {
	r := newRound(t)
	r.write("profiles/viewer.yaml", strings.Replace(viewerProfile, "]", ", archive_segments, edit_campaigns, launch_campaigns, view_pii]", 1))
	r.handOut(0)
	r.shows("boss", "a", "Profiles", "viewer\nAllows View PII, Launch Campaigns, Edit Campaigns, Archive Segments and 2 more, in Production.")

	r.write("profiles/viewer.yaml", viewerProfile+"    - {appGroupName: Staging, appGroupPermissions: [edit_campaigns]}\n")
	r.handOut(0)
	r.shows("boss", "a", "Profiles", "viewer\nAllows Edit Campaigns, View Campaigns and View Segments. Differs between Production and Staging.")
}

func TestEveryCommentIsPrintedOnce(t *testing.T) {
	r := newRound(t)
	r.handOut(0)
	r.decide("keep", "", "remove", "keep", "keep")
	r.fill("boss", "a", "Comment", "she moved\nto finance")
	r.fill("boss", "b", "Comment", "not mine\u202e")
	r.fill("boss", "c", "Comment", "left in May")
	data, err := os.ReadFile(r.workbook("boss"))
	must(t, err)
	must(t, os.WriteFile(r.workbook("copy"), data, 0o600))
	r.fill("copy", "a", "Decision", "")
	r.fill("copy", "a", "Comment", "ask HR")
	r.run(2, "certify", r.out, "--write").lacks("\u202e").has(
		"a@example.com  keep      boss@example.com  she moved to finance", "a@example.com  (none)    boss@example.com  ask HR",
		"not mine", "left in May", "Read the 4 comments")
	r.run(2, "certify", r.workbook("chief")).has("she moved to finance") // from the record
}

func TestALiveWorkbookHasTheLastSignIn(t *testing.T) {
	r := newRound(t)
	r.seed("a", "b", "d")
	r.edit("a", func(u *perm.User) { u.LastSignInAt = "2026-10-02T08:00:00Z" })
	r.handOut(0, "--live").costs(5, 0)
	r.shows("boss", "a", "Last sign-in", "2026-10-02")
	r.shows("boss", "c", "Last sign-in", "no account")
	r.decide("keep", "keep", "keep", "keep", "keep")
	r.run(0, "certify", r.out)

	r.between(func(w http.ResponseWriter, request *http.Request, next http.Handler) {
		if strings.Contains(request.URL.Query().Get("filter"), `"d@`) {
			w.WriteHeader(http.StatusInternalServerError)
			return
		}
		next.ServeHTTP(w, request)
	})
	r.handOut(1, "--live").has("d@example.com")
	r.shows("chief", "d", "Last sign-in", "unknown")
}

func TestNoWorkbookIsOverwritten(t *testing.T) {
	r := newRound(t)
	r.handOut(0)
	must(t, os.Remove(r.workbook("boss")))
	must(t, os.Remove(r.workbook("")))
	must(t, os.Rename(r.workbook("chief"), r.workbook("CHIEF")))
	staff := filepath.Join(r.out, "..", "staff.csv")
	r.run(1, "certify", "--staff", staff, "--out", r.out, "--live").has("may hold decisions").costs(0, 0)
	if entries, _ := os.ReadDir(r.out); len(entries) != 1 {
		t.Errorf("the folder has %v", entries)
	}
	r.leavesAlone(1, "certify", "--staff", staff, "--out", r.path("q4")).has("--out is inside --dir")
	r.run(1, "certify").has("takes --staff and --out")
	r.run(1, "certify", r.out, "--live").has("--live is for writing")
	r.run(1, "certify", staff).has(`a workbook that "certify --out" wrote`)
}

func TestEveryBadCellIsNamedAndNothingIsWritten(t *testing.T) {
	r := newRound(t)
	r.write("scim-sync.yaml", "protect: [c@example.com, d@example.com]\n")
	r.write("d.yaml", "userName: d@example.com\npermissions: {companyPermissions: [admin]}\n")
	r.handOut(0)
	r.decide("remove?\x1b", "remove", "remove", "remove extras", "keep")
	r.fill("boss", "b", "Reviewer", "B+admin@example.com")
	r.fill("", "e", "Reviewer", "")
	r.leavesAlone(1, "certify", r.out, "--write").lacks("\x1b").has(
		"boss@example.com.xlsx[Review]:7:4", "is not a decision", "[Review]:8:9: b@example.com cannot review their own access",
		"[Review]:9:4: c@example.com is protected", "would lose company admin", "no-manager.xlsx[Review]:7:9: this decision has no reviewer")

	r.handOut(0)
	r.decide("remove", "keep")
	r.fill("boss", "a", "Email", "z@example.com")
	r.fill("boss", "b", "Email", "a@example.com")
	r.fill("boss", "c", "Commit", "git-"+strings.Repeat("0", 40))
	r.leavesAlone(1, "certify", r.out, "--write").has(`:7:1: the hidden cells of this row were not made for "z@example.com"`, ":8:1", ":9:1")
}

func TestTwoAnswersForOnePerson(t *testing.T) {
	r := newRound(t)
	r.handOut(0)
	r.decide("remove extras", "keep", "keep", "keep", "keep")
	data, err := os.ReadFile(r.workbook("boss"))
	must(t, err)
	must(t, os.WriteFile(r.workbook("deputy"), data, 0o600))
	must(t, os.WriteFile(r.workbook("~$boss"), []byte("lock"), 0o600))
	r.fill("deputy", "b", "Reviewer", "deputy@example.com")
	r.run(0, "certify", r.out, "--write")
	r.leavesAlone(0, "certify", r.out, "--write")

	r.fill("deputy", "b", "Decision", "remove")
	r.leavesAlone(1, "certify", r.out, "--write").has(`b@example.com has "remove" here, and "keep" at`)
	r.leavesAlone(1, "certify", r.workbook("deputy"), "--write").has("2026-12-20.json")

	// A reviewer may change their mind, and the record keeps both.
	r.fill("boss", "a", "Decision", "keep")
	r.run(2, "certify", r.workbook("boss")).has("an earlier decision removed the extras")
	r.fill("boss", "a", "Decision", "remove")
	r.fill("boss", "c", "Decision", "")
	r.run(0, "certify", r.workbook("boss"), "--write")
	r.wantRecord("a decided remove, b decided keep, c decided keep, d decided keep, e decided keep")
	if earlier := r.record().People[0].Earlier; len(earlier) != 1 || earlier[0].Decision != certify.RemoveExtras || earlier[0].Edited == "" {
		t.Errorf("the earlier decisions are %+v", earlier)
	}
}

func TestAccessThatChangedSinceItsWorkbook(t *testing.T) {
	r := newRound(t)
	r.handOut(0)
	r.decide("remove", "remove extras", "remove", "remove", "keep")
	r.write("a.yaml", viewer("a", "view_pii", "edit_campaigns"))
	r.write("b.yaml", person("b", "view_pii", "view_campaigns", "view_segments")) // the same access, but all of it extras
	r.write("c.yaml", person("c", "View_Segments", "view_pii", "view_campaigns"))
	r.write("d.yaml", viewer("d", "view_pii")+"expires: 2027-06-01\n")
	r.remove("e.yaml")
	r.write("f.yaml", viewer("f"))
	r.commit()
	r.converge()
	r.run(2, "certify", r.out, "--write").has("the extras are no longer those", "3 changed")
	r.wantRecord("a changed remove, b changed remove extras, c decided remove, d changed remove, e gone keep, f undecided")
	r.plans("delete c")
	r.commit()

	first := r.out
	r.now = r.now.AddDate(0, 0, 7)
	r.handOut(0)
	r.fill("boss", "a", "Decision", "keep")
	r.fill("boss", "b", "Decision", "remove extras")
	r.fill("chief", "d", "Decision", "keep")
	r.fill("", "f", "Decision", "keep")
	r.fill("", "f", "Reviewer", "it@example.com")
	r.run(0, "certify", first, r.out, "--write").has("left with no access", "made from 2026-12-20 to 2026-12-27")
	r.wantRecord("a decided keep, b decided remove extras, c decided remove, d decided keep, e gone keep, f decided keep")
	if record := r.record(); record.Commit != "" || record.People[0].Commit == record.People[2].Commit {
		t.Errorf("two commits were reviewed, and the record is %+v", record)
	}
	r.leavesAlone(0, "certify", first, r.out, "--write")
	r.plans("update b, delete c")
	r.converge()
}

func TestTidyAndMigrateChangeNobodysAccess(t *testing.T) {
	r := newRound(t)
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		r.write(name+".yaml", person(name, "basic_access", "send_campaigns_canvases"))
	}
	r.handOut(0)
	r.decide("keep", "keep", "keep", "keep", "keep")
	r.run(0, "migrate", "--write").has("Rewrote 5 files")
	r.run(0, "tidy", "--write").has("Wrote ")
	r.run(0, "certify", r.out)
}

func TestRemovingSomeoneWhomGitDoesNotKnow(t *testing.T) {
	for name, hide := range map[string]func(round){
		"no git": func(r round) { must(t, os.RemoveAll(filepath.Join(r.root, ".git"))) },
		"ignored": func(r round) {
			must(t, os.RemoveAll(filepath.Join(r.root, ".git")))
			r.write("../.gitignore", "a.yaml\n")
			r.commit()
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRound(t)
			hide(r)
			r.converge()
			r.handOut(0).has("will name no commit")
			r.decide("remove", "keep", "keep", "keep", "keep")
			r.run(0, "certify", r.out, "--write").has("state: absent")
			if record := r.record(); record.Commit != "" || record.People[1].Commit != "" {
				t.Errorf("the record names a commit: %+v", record)
			}
			r.leavesAlone(0, "certify", r.out, "--write")
			r.converge()
			r.wantAccounts("b c d e")
		})
	}
}

func TestLineEndingsAreNoUncommittedChange(t *testing.T) {
	r := newRound(t)
	r.write("a.yaml", strings.ReplaceAll(r.read("a.yaml"), "\n", "\r\n"))
	r.handOut(0).has("from commit").lacks("warning")
}

func TestTheRecordIsWrittenWithTheEditsOrNotAtAll(t *testing.T) {
	r := newRound(t)
	r.handOut(0)
	r.decide("remove", "remove extras", "keep", "keep", "keep")
	r.write("../plan.json", `{"formatVersion": 1}`)
	r.leavesAlone(1, "certify", r.out, "--write", "--record", r.path("../plan.json")).has("not the record of a review")
	r.leavesAlone(1, "certify", r.out, "--write", "--record", r.path("../new/"+strings.Repeat("x", 300)+"/q4.json")).has("cannot write")
	r.leavesAlone(1, "certify", r.out, "--write", "--record", r.path("q4.yaml")).has("--record is inside --dir")
	if result := decode[certify.Certification](r.run(0, "certify", r.out, "--write", "--format", "json")); !result.Written || len(result.Edits) != 2 {
		t.Errorf("the result is %+v", result)
	}
	r.write("../reviews/2026-12-20.json", strings.Replace(r.read("../reviews/2026-12-20.json"), "it@", "e@", 1))
	r.leavesAlone(1, "certify", r.workbook("boss"), "--write").has("the entry of e@example.com is damaged")
}

func TestTheRecordStaysInARepositoryThatIsTheDirectory(t *testing.T) {
	r := newRound(t)
	must(t, os.RemoveAll(filepath.Join(r.root, ".git")))
	r.root, r.dir = r.path(""), "."
	r.commit()
	r.converge()
	r.handOut(0)
	r.decide("remove", "keep", "keep", "keep", "keep")
	r.run(0, "certify", r.out, "--write").has(filepath.Join(".reviews", "2026-12-20.json"))
	r.converge().lacks("warning")
	r.wantAccounts("b c d e")
}

func TestAWorkbookThatLibreOfficeSaved(t *testing.T) {
	soffice, err := exec.LookPath("soffice")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("no soffice on PATH, so no workbook is saved by a spreadsheet")
	}
	must(t, err)
	profile := "-env:UserInstallation=file:///" + strings.TrimPrefix(filepath.ToSlash(t.TempDir()), "/")
	for _, format := range []string{"xlsx", "csv:Text - txt - csv (StarCalc):59,34,76"} {
		r := newRound(t)
		r.converge()
		r.handOut(0)
		r.decide("remove", "remove extras", "keep", "keep", "keep")
		comments := []string{"=1+1", "0012", "zwölf; \"so\"\n1e5"}
		for i, comment := range comments {
			r.fill("boss", string(rune('a'+i)), "Comment", comment)
		}
		r.inRow("boss", "a", func(book *excelize.File, _ func(string) string) {
			must(t, book.SetRowVisible("Review", certifyHeaderRow+1, false))
		})
		saved := t.TempDir()
		convert := exec.CommandContext(t.Context(), soffice, profile, "--headless", "--convert-to", format, "--outdir", saved, r.workbook("boss"), r.workbook("chief"), r.workbook(""))
		if out, err := convert.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		r.run(0, "certify", saved, "--write").lacks("warning")
		r.wantRecord("a decided remove, b decided remove extras, c decided keep, d decided keep, e decided keep")
		for i, want := range comments {
			if got := r.record().People[i].Comment; got != want {
				t.Errorf("%s: the comment is %q, want %q", format, got, want)
			}
		}
		r.plans("delete a, update b")
		r.converge()
	}
}

func TestRemoveStillAppliesToSomeoneWhoHasExpiredSince(t *testing.T) {
	t.Parallel()
	r := newRound(t)
	r.converge()
	r.handOut(0)
	r.decide("remove", "keep", "keep", "keep", "keep")
	r.write("a.yaml", r.read("a.yaml")+"expires: 2026-12-01\n")
	r.commit()
	r.run(0, "certify", r.out, "--write")
	r.converge()
	r.wantAccounts("b c d e")
}

func TestCertifyRefusesAListThatDriftWouldRefuse(t *testing.T) {
	r := newRound(t)
	for cells, want := range map[string]string{"Sacked,": `unknown status "Sacked"`, "Active,soon": `"soon" is not a date`} {
		staff := filepath.Join(r.root, "doubtful.csv")
		must(t, os.WriteFile(staff, []byte("Email,Manager Email,Status,End Date\na@example.com,boss@example.com,Active,\nboss@example.com,,"+cells+"\n"), 0o600))
		r.run(1, "certify", "--staff", staff, "--out", t.TempDir()).has(want).lacks("Wrote")
	}
}
