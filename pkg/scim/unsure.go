package scim

import (
	"errors"
	"net/http"
)

const unsureHint = "the write may have been made; run the same command again to find out and finish"

// attempts follows the tries of one write. Once one of them has had no clear answer, the write may have been made,
// however the later ones end.
type attempts struct{ mayHaveWritten bool }

// note takes the error of one try, and returns it.
func (a *attempts) note(err error) error {
	if failed, ok := errors.AsType[*callError](err); ok && failed.transient {
		a.mayHaveWritten = a.mayHaveWritten || failed.status != http.StatusTooManyRequests
	}
	return err
}

// outcome takes the error that the write ended with, and has it match ErrUnsure if need be.
func (a *attempts) outcome(err error) error {
	if err == nil || !a.mayHaveWritten {
		return err
	}
	if Status(err) != http.StatusConflict { // a conflict has a better hint of its own
		err = withHint(err, unsureHint)
	}
	return unsureError{err}
}

type unsureError struct{ error }

func (e unsureError) Unwrap() error        { return e.error }
func (e unsureError) Is(target error) bool { return target == ErrUnsure }
