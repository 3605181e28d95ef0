// Package fileio reads files as people save them, in any encoding, and writes several at once or none.
// Start at ReadText and ChangeAll.
package fileio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Encoding is how a file was saved. The zero value is plain UTF-8.
type Encoding struct {
	mark string
	wide encoding.Encoding
}

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

	// UTF-32 comes first, since one of its marks starts like one of UTF-16's.
	markedEncodings = []Encoding{
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
		{"\xef\xbb\xbf", nil},
	}
)

func detect(data string) Encoding {
	for _, e := range markedEncodings {
		if strings.HasPrefix(data, e.mark) {
			return e
		}
	}
	switch {
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return Encoding{wide: utf16LE}
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return Encoding{wide: utf16BE}
	}
	return Encoding{}
}

// Decode returns a file's text without its byte-order mark. It refuses a legacy
// code page, whose accents can only be guessed, but still returns those bytes.
func Decode(name string, data []byte) (string, Encoding, error) {
	return DecodeString(name, string(data))
}

// DecodeString is Decode for bytes that are in a string already, which spares a copy.
func DecodeString(name, data string) (string, Encoding, error) {
	e := detect(data)
	text := data[len(e.mark):]
	if e.wide != nil {
		decoded, err := e.wide.NewDecoder().String(text)
		if err != nil || string(e.Encode(decoded)) != data {
			return "", e, diag.Problem{
				Pos:     diag.Pos{File: name, Line: 1, Column: 1},
				Message: "the file starts as UTF-16 or UTF-32 but is damaged", Hint: "save it again as UTF-8",
			}
		}
		return decoded, e, nil
	}
	if utf8.ValidString(text) {
		return text, e, nil
	}
	valid := 0
	for {
		r, size := utf8.DecodeRuneInString(text[valid:])
		if r == utf8.RuneError && size == 1 {
			break
		}
		valid += size
	}
	return text, e, diag.Problem{
		Pos: PosAt(name, text, valid),
		Message: fmt.Sprintf("byte 0x%02X is not UTF-8, and the file does not say which code page it uses",
			text[valid]),
		Hint: "save the file as UTF-8",
	}
}

// Encode returns text as the file that it came from would hold it.
func (e Encoding) Encode(text string) []byte {
	if e.wide != nil {
		// These encoders substitute rather than fail.
		text, _ = e.wide.NewEncoder().String(text)
	}
	return []byte(e.mark + text)
}

// PosAt returns the line and column of a byte offset.
func PosAt(name, text string, offset int) diag.Pos {
	before := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text[:offset])
	return diag.Pos{
		File:   name,
		Line:   1 + strings.Count(before, "\n"),
		Column: 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]),
	}
}

// ReadFile reads a file of at most limitMiB mebibytes.
func ReadFile(path string, limitMiB int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Unreadable(path, err)
	}
	defer file.Close()
	return Read(path, file, limitMiB)
}

// ReadText is ReadFile and Decode, for a file that is not written back.
func ReadText(path string, limitMiB int) (string, error) {
	data, err := ReadFile(path, limitMiB)
	if err != nil {
		return "", err
	}
	text, _, err := Decode(path, data)
	return text, err
}

// Read reads at most limitMiB mebibytes, and refuses what is longer.
func Read(name string, r io.Reader, limitMiB int) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, 4096))
	if err := ReadInto(buffer, name, r, limitMiB); err != nil {
		return nil, err
	}
	return buffer.Bytes(), nil
}

// ReadInto is Read with a buffer that the caller reuses.
func ReadInto(buffer *bytes.Buffer, name string, r io.Reader, limitMiB int) error {
	if _, err := buffer.ReadFrom(io.LimitReader(r, int64(limitMiB)<<20+1)); err != nil {
		return Unreadable(name, err)
	}
	if buffer.Len() > limitMiB<<20 {
		return diag.Problem{
			Pos:     diag.Pos{File: name, Line: 1, Column: 1},
			Message: fmt.Sprintf("the file is larger than the limit of %d MiB", limitMiB),
			Hint:    "check that it is the right file, or split it",
		}
	}
	return nil
}

// Unreadable words a file system error, naming the path once.
func Unreadable(name string, err error) diag.Problem {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return diag.Problem{
		Pos:     diag.Pos{File: name},
		Message: "cannot be read: " + err.Error(), Hint: "check the path and its permissions",
	}
}
