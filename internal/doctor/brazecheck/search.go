package brazecheck

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

const (
	searchCase  doctor.Name = "braze.searchCase"
	listing     doctor.Name = "braze.listing"
	wrongOrigin doctor.Name = "braze.wrongOrigin"
)

// OtherCase returns text in other capitals. It is the same only if it has no letters.
func OtherCase(text string) string {
	if upper := strings.ToUpper(text); upper != text {
		return upper
	}
	return strings.ToLower(text)
}

// checkSearchCase takes an address as its account has it.
func (r *reader) checkSearchCase(ctx context.Context, userName string) doctor.Check {
	if err := r.afford(1); err != nil {
		return searchCase.SkipFor(err)
	}
	found, err := r.client.Count(ctx, OtherCase(userName))
	switch {
	case err != nil:
		return searchCase.SkipFor(fmt.Errorf("whether the search minds capitals: %w", err))
	case found == 0:
		return searchCase.Warn("the search minds capitals, so an address in the wrong ones looks like no account",
			"write each address as Braze has it; scim-sync tries only lower case and the spellings that it has seen")
	}
	return searchCase.OK("the search ignores capitals")
}

func (r *reader) checkListing(ctx context.Context) doctor.Check {
	found, err := r.client.Count(ctx, "")
	switch {
	case scim.Status(err) == http.StatusBadRequest, err == nil && found == 0:
		return listing.OK("Braze does not list its users, so only drift --roster can show an undeclared account")
	case err != nil:
		return listing.SkipFor(fmt.Errorf("whether Braze lists its users: %w", err))
	}
	return listing.Warn("a search with no filter finds "+english.Count(found, "user")+", which Braze does not document",
		"scim-sync makes no use of it, so use drift --roster all the same; please tell scim-sync's maintainers")
}

// checkWrongOrigin needs a client of its own, since a refusal halts one.
func (r *reader) checkWrongOrigin(ctx context.Context) doctor.Check {
	config := r.config
	config.Origin = "https://wrong-origin.scim-sync.invalid"
	client, err := scim.New(config)
	if err != nil {
		return wrongOrigin.SkipFor(err)
	}
	defer client.Close()
	_, err = client.Count(ctx, nobody)
	r.elsewhere += client.Usage().Used
	switch status := scim.Status(err); {
	case err == nil:
		return wrongOrigin.Warn("Braze accepts a wrong origin, so the token alone opens every account",
			"turn on the IP allowlist under Settings > Company Settings > Admin Settings > SCIM Provisioning")
	case status == http.StatusUnauthorized:
		return wrongOrigin.OK("a wrong origin gets a 401, which stops a run at once")
	case status == http.StatusForbidden:
		return wrongOrigin.OK("a wrong origin gets a 403, which stops a run after a few requests")
	}
	return wrongOrigin.SkipFor(fmt.Errorf("how Braze takes a wrong origin: %w", err))
}
