package apply_test

import (
	"context"
	"fmt"
	"net/http/httptest"
	"slices"
	"testing"
	"testing/fstest"
	"time"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheSecondPlanIsEmpty(t *testing.T) {
	braze := sandbox.New(sandbox.Sample())
	server := httptest.NewServer(braze)
	defer server.Close()
	client, err := scim.New(scim.Config{URL: server.URL, Origin: sandbox.Origin, Token: braze.Token})
	check(t, err)

	config, err := desired.Load(fstest.MapFS{"kim.yaml": {
		Data: []byte("{userName: kim@example.com, name: {givenName: Kim, familyName: Ito}, department: pm}"),
	}}, "users")
	check(t, err)

	ctx, today := context.Background(), perm.DateOf(time.Now())
	var got []string
	for range 2 {
		snapshot, err := observed.Fetch(ctx, client, []string{config.Users[0].UserName}, observed.Options{})
		check(t, err)
		p := plan.Build(plan.Input{Desired: config, Observed: snapshot, Today: today})
		got = append(got, fmt.Sprint(p.Summary.Create, p.Summary.Update, p.Summary.Delete, p.Summary.Unchanged))
		results, err := apply.Run(ctx, client, p, apply.Options{Today: today})
		check(t, err)
		for _, result := range results {
			got = append(got, result.UserName+" "+string(result.Outcome))
		}
	}
	if want := []string{"1 0 0 0", "kim@example.com created", "0 0 0 1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
