package apply_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"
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

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// From files to writes, twice: the second plan is empty.
func Example() {
	braze := sandbox.New(sandbox.Sample())
	server := httptest.NewServer(braze)
	defer server.Close()
	client, err := scim.New(scim.Config{URL: server.URL, Origin: sandbox.Origin, Token: braze.Token})
	check(err)

	config, err := desired.Load(fstest.MapFS{"kim.yaml": {
		Data: []byte("{userName: kim@example.com, name: {givenName: Kim, familyName: Ito}, department: pm}"),
	}}, "users")
	check(err)

	ctx, today := context.Background(), perm.DateOf(time.Now())
	for range 2 {
		snapshot, err := observed.Fetch(ctx, client, []string{config.Users[0].UserName}, observed.Options{})
		check(err)
		p := plan.Build(plan.Input{Desired: config, Observed: snapshot, Today: today})
		fmt.Printf("%+v\n", p.Summary)
		results, err := apply.Run(ctx, client, p, apply.Options{Today: today})
		check(err)
		for _, result := range results {
			fmt.Println(result.UserName, result.Outcome)
		}
	}
	// Output:
	// {Create:1 Update:0 Delete:0 Unchanged:0}
	// kim@example.com created
	// {Create:0 Update:0 Delete:0 Unchanged:1}
}
