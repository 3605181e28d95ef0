package source

import "github.com/scim-sync/scim-sync/pkg/diag"

// UnfinishedName is the file that is in the directory for as long as an edit is being written.
// It is no dotfile, so that "git add users/*" and a copy of the files take it along.
const UnfinishedName = "scim-sync.unfinished"

// Unfinished says that the files beside this one are not to be trusted.
func Unfinished(file string) diag.Problem {
	return diag.Problem{
		Pos:     diag.Pos{File: file},
		Message: "a command that edits these files has not finished, so they may be half edited",
		Hint: `run that command again, which first undoes its half; or only undo it, with "scim-sync tidy". ` +
			"If the half was committed, commit the result too",
	}
}
