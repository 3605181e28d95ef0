package sandbox

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"sigs.k8s.io/yaml"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const (
	maxFileMiB = 64
	fileHeader = "# An imitation of a Braze company, kept by scim-sync --sandbox. Edit it to act as someone\n" +
		"# in the dashboard; delete it to start again.\n"
)

//go:embed sample.yaml
var sampleYAML []byte

// Sample returns the company that a new sandbox file starts with.
func Sample() Company {
	company, err := decode("sample.yaml", sampleYAML)
	if err != nil {
		panic(err)
	}
	return company
}

// plainWords rewords the errors of the JSON and YAML libraries.
var plainWords = strings.NewReplacer("json: unknown field", "unknown key", "yaml: unmarshal errors:", "")

func decode(name string, data []byte) (Company, error) {
	var company Company
	refuse := func(cause, hint string) (Company, error) {
		cause = strings.Join(strings.Fields(plainWords.Replace(cause)), " ")
		return company, diag.Problem{
			Pos:     diag.Pos{File: name},
			Message: "not a usable sandbox file: " + cause,
			Hint:    hint,
		}
	}
	const mend = "mend it, or name a file that does not exist to start from the sample company"
	// The converter below drops later documents without a word.
	if documents, err := yamlfile.Parse(name, data); err != nil {
		return company, err
	} else if len(documents) != 1 {
		return refuse(fmt.Sprintf("it holds %d YAML documents, not one", len(documents)), mend)
	}
	text, _, _ := fileio.Decode(name, data) // Parse has checked the encoding
	// With no target type to guide it, an unquoted No stays a boolean and is refused, not read as "false".
	converted, err := yaml.YAMLToJSONStrict([]byte(text))
	if err != nil {
		return refuse(err.Error(), mend)
	}
	decoder := json.NewDecoder(bytes.NewReader(converted))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&company)
	mistyped, isMistyped := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case company.FormatVersion > formatVersion:
		cause := fmt.Sprintf("it has formatVersion %d, and this scim-sync reads up to %d",
			company.FormatVersion, formatVersion)
		return refuse(cause, "use a newer scim-sync")
	case company.FormatVersion < 1:
		return refuse("it has no formatVersion", mend)
	case isMistyped:
		cause := fmt.Sprintf("%s cannot be a %s", mistyped.Field, mistyped.Value)
		return refuse(cause, "put quotes around text such as No or 0123")
	case err != nil:
		return refuse(err.Error(), mend)
	}
	if err := company.check(); err != nil {
		return refuse(err.Error(), mend)
	}
	return company, nil
}

// store keeps a company in a file.
type store struct {
	path string
	seen fs.FileInfo
	// encoded holds each user's YAML by ID, so that a write encodes one user rather than all.
	encoded map[string][]byte
}

// load returns the file's company, or nil if the file is as it was last seen.
func (s *store) load() (*Company, error) {
	info, err := os.Stat(s.path)
	if errors.Is(err, fs.ErrNotExist) {
		s.encoded = nil
		company := Sample()
		return &company, s.save(company)
	}
	if err == nil && s.unchanged(info) {
		return nil, nil
	}
	data, err := fileio.ReadFile(s.path, maxFileMiB)
	if err != nil {
		return nil, err
	}
	company, err := decode(s.path, data)
	if err != nil {
		return nil, err
	}
	s.seen, s.encoded = info, nil
	return &company, nil
}

func (s *store) unchanged(now fs.FileInfo) bool {
	return s.seen != nil && os.SameFile(now, s.seen) &&
		now.ModTime().Equal(s.seen.ModTime()) && now.Size() == s.seen.Size()
}

func (s *store) save(company Company) error {
	users := company.Users
	company.Users = nil
	top, err := safe.YAML(company)
	if err != nil {
		return err
	}
	data := append([]byte(fileHeader), top...)
	if len(users) > 0 {
		data = append(data, "users:\n"...)
	}
	if s.encoded == nil {
		s.encoded = map[string][]byte{}
	}
	for _, user := range users {
		if s.encoded[user.ID] == nil {
			s.encoded[user.ID], err = safe.YAML([]perm.User{user})
			if err != nil {
				return err
			}
		}
		data = append(data, s.encoded[user.ID]...)
	}
	if err := fileio.WriteFile(s.path, data, 0o600); err != nil {
		return err
	}
	s.seen, err = os.Stat(s.path)
	return err
}
