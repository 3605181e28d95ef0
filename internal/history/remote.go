package history

import (
	"context"
	"strings"
)

// RemoteURL returns the URL of the remote "origin", or "" if git gives none. It may hold a password: never print it.
func (r *Repo) RemoteURL(ctx context.Context) string {
	out, _ := r.git(ctx, "", "remote", "get-url", "origin")
	return strings.TrimSpace(string(out))
}
