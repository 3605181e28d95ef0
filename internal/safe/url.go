package safe

import (
	"net"
	"net/url"
	"strings"
)

// ForToken reports whether a token may be sent to a URL: over https, or over http on loopback.
func ForToken(u *url.URL) bool {
	onLoopback := strings.EqualFold(u.Hostname(), "localhost") || net.ParseIP(u.Hostname()).IsLoopback()
	return u.Scheme == "https" || u.Scheme == "http" && onLoopback
}
