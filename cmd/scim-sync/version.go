package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// The linker sets these in a release build.
var version, commit string

func versionCommand() command {
	return command{
		name: "version", summary: "report the build",
		about:    "Report the version, commit, Go version and platform of this build.",
		examples: []string{"scim-sync version", "scim-sync version --format json"},
		flags:    []string{"format"}, formats: dataFormats,
		run: runVersion,
	}
}

type build struct {
	Version  string `json:"version"`
	Commit   string `json:"commit,omitempty"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

func runVersion(_ context.Context, s *invocation) error {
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
	return emit(s, b, func(_ report.Terminal, b build) string {
		return safe.Text(fmt.Sprintf("scim-sync %s, commit %s, %s, %s", b.Version, cmp.Or(b.Commit, "unknown"), b.Go, b.Platform)) + "\n"
	}, nil)
}
