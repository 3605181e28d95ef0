package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// reviewRows returns a workbook's header and the rows below it.
func reviewRows(t tester, path string) (header []string, rows [][]string) {
	book, err := excelize.OpenFile(path)
	must(t, err)
	rows, err = book.GetRows("Review")
	must(t, err)
	must(t, book.Close())
	return rows[certifyHeaderRow-1], rows[certifyHeaderRow:]
}

func saveCSV(t tester, path string, rows [][]string) {
	var out strings.Builder
	must(t, csv.NewWriter(&out).WriteAll(rows))
	must(t, os.WriteFile(path, []byte(out.String()), 0o600))
}

func TestBrazeEndsUpAsDecided(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := round{world: newWorld(t)}
		r.write("profiles/viewer.yaml", viewerProfile)
		r.write("stays.yaml", viewer("stays"))
		r.write("scim-sync.yaml", "ignore: [stays@example.com]\n")
		names := []string{"a", "b", "c", "d", "e"}
		extras, shared, fileOf := map[string][]string{}, map[string][]string{}, map[string]string{}
		writeAll := func() {
			files := map[string][]string{}
			for _, name := range names {
				text := person(name, extras[name]...)
				if shared[name] != nil {
					text = viewer(name, extras[name]...)
				}
				files[fileOf[name]] = append(files[fileOf[name]], "# "+name+"\n"+text)
			}
			for file, users := range files {
				r.write(file, strings.Join(users, "---\n"))
			}
		}
		for _, name := range names {
			extras[name] = rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"view_pii", "view_segments", "view_canvases"}), 1, 3, rapid.ID).Draw(t, "extras")
			shared[name] = rapid.SampledFrom([][]string{nil, {"view_campaigns", "view_segments"}}).Draw(t, "profile")
			fileOf[name] = rapid.SampledFrom([]string{name, "team"}).Draw(t, "file") + ".yaml"
		}
		writeAll()
		if rapid.Bool().Draw(t, "git") {
			r.commit()
		}
		r.seed(names...)
		r.handOut(0)

		want, code := map[string][]string{}, 0
		var files []string
		for _, reviewer := range []string{"boss", "chief", ""} {
			header, rows := reviewRows(t, r.workbook(reviewer))
			table := [][]string{append(header, "Mine")}
			for _, row := range rapid.Permutation(rows).Draw(t, "order") {
				name := strings.TrimSuffix(row[0], "@example.com")
				decision := rapid.SampledFrom([]string{"keep", "remove extras", "remove", "", "deleted row"}).Draw(t, "decision")
				row[slices.Index(header, "Decision")], row[slices.Index(header, "Reviewer")] = strings.ToUpper(decision), "it@example.com"
				if decision == "deleted row" && len(table) == 1 {
					row[slices.Index(header, "Decision")] = ""
				}
				if decision != "deleted row" || len(table) == 1 {
					table = append(table, append(row, "x"))
				}
				if rapid.IntRange(0, 5).Draw(t, "changed") == 5 {
					extras[name], decision = append(extras[name], "view_reports"), ""
				}
				switch decision {
				case "remove":
				case "remove extras":
					want[name] = shared[name]
				default:
					want[name] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(shared[name], extras[name]))))
					if decision != "keep" {
						code = 2
					}
				}
			}
			columns := rapid.Permutation([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}).Draw(t, "columns")
			for i, row := range table {
				table[i] = nil
				for _, column := range columns {
					table[i] = append(table[i], row[column])
				}
			}
			files = append(files, filepath.Join(r.out, fmt.Sprint(len(files), ".csv")))
			saveCSV(t, files[len(files)-1], table)
		}
		writeAll()

		files = rapid.Permutation(files).Draw(t, "files")
		split := rapid.IntRange(1, 2).Draw(t, "split")
		r.run(2, append([]string{"certify", "--write"}, files[:split]...)...)
		r.run(code, append([]string{"certify", "--write"}, files[split:]...)...)
		r.leavesAlone(code, append([]string{"certify", "--write"}, files...)...)
		r.write("new.yaml", person("new", "view_campaigns")) // a directory may not be empty
		want["new"] = []string{"view_campaigns"}
		r.converge()
		got := map[string][]string{}
		r.server.Edit(func(c *sandbox.Company) {
			for _, user := range c.Users {
				var held []string
				for _, workspace := range user.Permissions.Workspaces {
					held = append(held, workspace.Permissions...)
				}
				got[strings.TrimSuffix(user.UserName, "@example.com")] = slices.Sorted(slices.Values(held))
			}
		})
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("Braze has %v, want %v", got, want)
		}
	})
}

// BenchmarkCertify has ten people to a manager, each with a profile of 60 permissions. A third lose their extras.
func BenchmarkCertify(b *testing.B) {
	var list []string
	for _, entry := range perm.Catalog() {
		if entry.Scope == perm.WorkspaceScope && entry.Vocabulary == perm.Granular && entry.String != "view_pii" && len(list) < 60 {
			list = append(list, entry.String)
		}
	}
	for _, users := range []int{1000, 10000} {
		w, folder := newWorld(b), b.TempDir()
		w.write("profiles/viewer.yaml", strings.Replace(viewerProfile, "view_campaigns, view_segments", strings.Join(list, ", "), 1))
		staff := [][]string{{"email", "manager"}}
		for i, name := range numbered(users) {
			w.write(name+".yaml", viewer(name, "view_pii"))
			staff = append(staff, []string{name + "@example.com", fmt.Sprintf("m%d@example.com", i/10)})
		}
		w.commit()
		saveCSV(b, filepath.Join(folder, "staff.csv"), staff)
		var out string
		handOut := func() {
			out = filepath.Join(b.TempDir(), "out")
			w.run(0, "certify", "--staff", filepath.Join(folder, "staff.csv"), "--out", out)
		}
		b.Run(fmt.Sprint("write/", users), func(b *testing.B) {
			for b.Loop() {
				handOut()
			}
		})
		b.Run(fmt.Sprint("read/", users), func(b *testing.B) {
			handOut()
			r := round{w, out}
			for i, name := range numbered(users) {
				if i%3 == 0 {
					r.fill(fmt.Sprint("m", i/10), name, "Decision", "remove extras")
				}
			}
			for b.Loop() {
				w.run(2, "certify", out, "--write")
				b.StopTimer()
				w.git("checkout", ".")
				w.git("clean", "-fd")
				b.StartTimer()
			}
		})
	}
}
