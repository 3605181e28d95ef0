//go:build linux

package main

import (
	"fmt"
	"strings"
	"testing"
)

// BenchmarkSharedProfile gives 10,000 people a profile of 30 workspaces with 10 teams each.
func BenchmarkSharedProfile(b *testing.B) {
	const list = "[view_campaigns, edit_campaigns, view_canvases, view_segments, edit_segments]"
	const plain = "profiles: [wide]\n"
	const extra = plain + "permissions: {appGroup: [{appGroupName: Brand 7, appGroupPermissions: [launch_campaigns]}]}\n"
	teams := each(10, "    - {teamName: Team %d, teamPermissions: "+list+"}\n")
	profile := "permissions:\n  appGroup:\n" + each(30, "  - appGroupName: Brand %d\n    appGroupPermissions: "+list+"\n    team:\n"+teams)
	for _, shape := range []struct {
		name    string
		members []string // taken in turn
	}{
		{"alike", []string{plain}},
		{"varied", []string{
			plain, plain, plain, plain, plain, extra, "profiles: [wide, small]\n", plain + "expires: 2099-01-01\n",
			"profiles: [{name: wide, expires: 2099-01-01}]\n", "profiles: [{name: wide, without: [{appGroupName: Brand 7}]}]\n",
		}},
		{"extras", []string{extra}},
	} {
		b.Run(shape.name, func(b *testing.B) {
			x := newBench(b, 1, 0)
			x.write("profiles/wide.yaml", profile)
			x.write("profiles/small.yaml", strings.TrimPrefix(extra, plain))
			for i, name := range numbered(10_000) {
				x.write(name+".yaml", bare(name)+shape.members[i%len(shape.members)])
			}
			x.commit()
			x.write("u00000.yaml", strings.Replace(bare("u00000"), "Test", "Changed", 1)+shape.members[0])
			x.commit()
			x.git("repack", "-adq")
			average(b, func() map[string]float64 {
				figures := map[string]float64{}
				run := func(unit string, requests int, args ...string) {
					c := x.spend(requests, args...)
					figures[unit+"-s"], figures[unit+"-cpu-s"], figures[unit+"-MB"] = c.seconds, c.cpu, c.megabytes
					if old, ok := x.baseline(); ok {
						was := old.spend(requests, args...)
						for measure, value := range map[string]float64{"s": was.seconds, "cpu-s": was.cpu, "MB": was.megabytes} {
							figures[fmt.Sprint("baseline-", unit, "-", measure)] = value
						}
					}
				}
				x.write("scim-sync.yaml", "")
				run("validate", 0, "validate")
				// The second request is for another member, to confirm the names of the workspaces.
				run("target", 2, "plan", "--target", "u00000@example.com")
				run("since", 2, "plan", "--since", "HEAD~1")
				x.write("scim-sync.yaml", "rules: [{name: a, forbid: [view_pii]}, {name: b, forbidTogether: [edit_campaigns, approve_deny_campaigns]}]\n")
				run("rules", 0, "validate")
				return figures
			})
		})
	}
}
