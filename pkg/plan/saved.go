package plan

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Seal returns the plan with the checksum that Decode demands. It catches
// damage and edits by hand; it is no signature.
func (p Plan) Seal() (Plan, error) {
	// Take the sum of the plan as it will be read back.
	encoded, err := json.Marshal(p)
	if err != nil {
		return p, err
	}
	var sealed Plan
	if err := json.Unmarshal(encoded, &sealed); err != nil {
		return p, err
	}
	sealed.Checksum, err = sealed.sum()
	return sealed, err
}

// sum covers the keys that this version knows. A key added later must be
// omitted when empty, or the plans that people have saved would stop opening.
func (p Plan) sum() (string, error) {
	p.Checksum = ""
	hash := sha256.New()
	err := json.NewEncoder(hash).Encode(p)
	return fmt.Sprintf("sha256:%x", hash.Sum(nil)), err
}

// Decode reads the JSON of a sealed plan. It refuses a newer format and a damaged file.
func Decode(data []byte) (Plan, error) {
	damaged := func(cause string) (Plan, error) {
		return Plan{}, diag.Problem{
			Message: "not a saved plan, or a damaged one: " + cause,
			Hint:    `make a new one with "scim-sync plan --out FILE"`,
		}
	}
	var header struct {
		FormatVersion int `json:"formatVersion"`
	}
	switch err := json.Unmarshal(data, &header); {
	case err != nil:
		return damaged(err.Error())
	case header.FormatVersion < 1:
		return damaged("it has no formatVersion")
	case header.FormatVersion > FormatVersion:
		return Plan{}, diag.Problem{
			Message: fmt.Sprintf("the plan has formatVersion %d, and this scim-sync reads up to %d",
				header.FormatVersion, FormatVersion),
			Hint: "use the newer scim-sync that made it, or plan again",
		}
	}
	var p Plan
	if err := json.Unmarshal(data, &p); err != nil {
		return damaged(err.Error())
	}
	if sum, err := p.sum(); err != nil || sum != p.Checksum {
		return damaged("its content does not match its checksum")
	}
	if err := p.Check(); err != nil {
		return damaged(err.Error())
	}
	return p, nil
}

// Check refuses a plan whose changes Build could not have made.
func (p Plan) Check() error {
	seen := map[string]bool{}
	for _, change := range p.Changes {
		key := address.Key(change.UserName)
		before := change.Before != nil && address.Key(change.Before.UserName) == key && change.Before.ID != ""
		after := change.After != nil && address.Key(change.After.UserName) == key
		wellFormed := change.Action == Create && change.Before == nil && after ||
			change.Action == Update && before && after ||
			change.Action == Delete && before && change.After == nil
		if !wellFormed || seen[key] {
			return fmt.Errorf("the change for %q is malformed", change.UserName)
		}
		seen[key] = true
	}
	return nil
}
