package reconcile

import (
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// StaffTally says whom HR's list could answer for. It counts and names only what the files declare.
type StaffTally struct {
	// Judged people are at one of Domains, or on the list themselves. Current is how many of them work here.
	Judged  int      `json:"judged"`
	Current int      `json:"current"`
	Domains []string `json:"domains,omitempty"`
	// NotCovered people are at OtherDomains.
	NotCovered   int      `json:"notCovered,omitempty"`
	OtherDomains []string `json:"otherDomains,omitempty"`
	Protected    int      `json:"protected,omitempty"`
	// NamesOnly is set for a list with no status column and no end date, on which everyone counts as current.
	NamesOnly bool `json:"namesOnly,omitempty"`
	// Columns say how the list was read.
	Columns []StaffColumn `json:"columns,omitempty"`
}

// StaffColumn is a header of HR's list, and what it was taken for: a key of staff.columns in the settings.
type StaffColumn struct {
	For    string `json:"for"`
	Header string `json:"header"`
}

// staffCheck is the files held against HR's list.
type staffCheck struct {
	tally    StaffTally
	findings []Finding
	warnings diag.List
	// unseen is set when the list answers for nobody, which is no clean check.
	unseen diag.List
}

// checkStaff needs nothing from Braze, so a bad list costs no request.
func (d *Directory) checkStaff() (*staffCheck, error) {
	path := d.options.StaffFile
	if path == "" {
		return nil, nil
	}
	list, warnings, err := hr.Open(path, d.Config.Settings.Staff, d.today())
	if err != nil {
		return nil, err
	}
	check := &staffCheck{warnings: warnings}
	check.tally.NamesOnly = list.NamesOnly
	for _, column := range list.Columns {
		check.tally.Columns = append(check.tally.Columns, StaffColumn(column))
	}
	if err := check.judge(d.peopleInScope(), d.Config.Settings, list); err != nil {
		return nil, err
	}
	if !d.scope().Narrowed() {
		check.doubtTheList(path)
	}
	return check, nil
}

// peopleInScope are those whom the files give an account with access today.
func (d *Directory) peopleInScope() []desired.User {
	inScope := map[string]bool{}
	for _, userName := range d.userNames {
		inScope[address.Key(userName)] = true
	}
	today := d.today()
	return slices.DeleteFunc(d.Config.Managed(), func(user desired.User) bool {
		return user.Absent || user.Expires.Lapsed(today) || !inScope[address.Key(user.UserName)]
	})
}

func (c *staffCheck) judge(people []desired.User, settings desired.Settings, list *hr.List) error {
	domains, otherDomains := map[string]bool{}, map[string]bool{}
	var blanks []hr.Employee
	for _, user := range people {
		if settings.Protects(user.UserName) {
			c.tally.Protected++
			continue
		}
		answer, row := list.Ask(user.UserName)
		domain := hr.DomainOf(user.UserName)
		if answer == hr.NotCovered {
			c.tally.NotCovered++
			otherDomains[domain] = true
			continue
		}
		c.tally.Judged++
		if list.Covers(domain) {
			domains[domain] = true
		}
		switch answer {
		case hr.Current:
			c.tally.Current++
		case hr.Blank:
			blanks = append(blanks, row)
		default:
			c.findings = append(c.findings, staffFinding(user, answer, row))
		}
	}
	c.tally.Domains = slices.Sorted(maps.Keys(domains))
	c.tally.OtherDomains = slices.Sorted(maps.Keys(otherDomains))
	if len(blanks) > 0 {
		return blanks[0].Status.Problem(
			fmt.Sprintf("the status is blank for %s, so the list does not say whether they have left",
				english.Count(len(blanks), "declared user")),
			`fill in "active" or "terminated"; or export only current staff, without this column`)
	}
	return nil
}

func staffFinding(user desired.User, answer hr.Answer, row hr.Employee) Finding {
	const remove = "remove the user from the files (scim-sync remove), and apply deletes the account"
	finding := Finding{UserName: user.UserName, Status: Left, Pos: user.Pos, Diff: []plan.Difference{}}
	finding.Reason, finding.Hint = row.Reason, remove
	switch answer {
	case hr.NotListed:
		finding.Status = NotListed
		finding.Hint = "if they have left, " + remove +
			"; if not, have HR list this address, or put a service account under protect"
	case hr.Suspended:
		finding.Status, finding.Hint = Suspended, "ask HR whether they have left, or only pause"
	case hr.Disputed:
		finding.Hint = "ask HR which is right, and have the list corrected"
		if !row.IsPastLastDay {
			finding.Status = Disputed
		}
	}
	return finding
}

// doubtTheList says when the list is likelier to be wrong than the files.
func (c *staffCheck) doubtTheList(path string) {
	const hint = "check that it is the whole of the right export, with work addresses"
	const fewestToDoubt = 3
	unlisted := len(slices.DeleteFunc(slices.Clone(c.findings), func(f Finding) bool { return f.Status != NotListed }))
	switch {
	case c.tally.Judged == 0 && c.tally.NotCovered > 0:
		c.unseen = diag.List{
			{
				Code:    "staff",
				Message: path + " covers the domain of no declared user, so nobody was checked against it", Hint: hint,
			},
		}
	case unlisted >= fewestToDoubt && 2*unlisted >= c.tally.Judged:
		c.warnings = append(c.warnings, diag.Problem{
			Code: "staff", Hint: hint + ", before you remove anyone",
			Message: fmt.Sprintf("%s lacks %s of the %s at its domains", path, english.Number(unlisted),
				english.Count(c.tally.Judged, "declared user")),
		})
	}
}

// addTo puts the findings beside those about Braze: a leaver may have drifted too.
func (c *staffCheck) addTo(drift *Drift, snapshot observed.Snapshot) {
	accounts, reported := map[string]perm.User{}, map[string]bool{}
	for _, lookup := range snapshot {
		if lookup.User != nil {
			accounts[address.Key(lookup.UserName)] = *lookup.User
		}
	}
	findings := slices.Clone(c.findings)
	for i, finding := range findings {
		key := address.Key(finding.UserName)
		findings[i].LastSignInAt, findings[i].Inactive = accounts[key].LastSignInAt, accounts[key].Inactive
		reported[key] = true
	}
	for i, finding := range drift.Findings {
		if finding.Status == Missing && reported[address.Key(finding.UserName)] {
			drift.Findings[i].Revert = "" // it would give a leaver a new account
		}
	}
	drift.Staff, drift.Findings = new(c.tally), append(drift.Findings, findings...)
	drift.Warnings, drift.Unseen = slices.Concat(drift.Warnings, c.warnings), slices.Concat(drift.Unseen, c.unseen)
	sortFindings(drift.Findings)
}
