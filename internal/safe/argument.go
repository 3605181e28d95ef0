package safe

import (
	"regexp"
	"strings"
)

var plainArgument = regexp.MustCompile(`^[\pL\pN][\pL\pN@._+/-]*$`)

// Argument quotes s for a command that someone may paste into a shell.
func Argument(s string) string {
	if plainArgument.MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
