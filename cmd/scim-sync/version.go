package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// The linker sets these in a release build.
var version, commit string

func newVersionCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use: "version", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short:   "report the build",
		Long:    "Report the version, commit, Go version and platform of this build.",
		Example: examples("scim-sync version", "scim-sync version --format json"),
		RunE:    func(*cobra.Command, []string) error { return runVersion(c) },
	}
	formatFlag(cmd, c, dataFormats)
	return cmd
}

type build struct {
	Version  string `json:"version"`
	Commit   string `json:"commit,omitempty"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

func runVersion(c *console) error {
	b := build{Version: version, Commit: commit, Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	if info, ok := debug.ReadBuildInfo(); ok {
		b.Version = cmp.Or(b.Version, info.Main.Version)
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				b.Commit = cmp.Or(b.Commit, setting.Value)
			}
		}
	}
	b.Version = cmp.Or(b.Version, "(devel)")
	return emit(c, b, func(_ report.Terminal, b build) string {
		line := fmt.Sprintf("scim-sync %s, commit %s, %s, %s", b.Version, cmp.Or(b.Commit, "unknown"), b.Go, b.Platform)
		return safe.Text(line) + "\n"
	}, nil)
}
