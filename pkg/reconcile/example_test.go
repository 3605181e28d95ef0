package reconcile_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/scim-sync/scim-sync/pkg/reconcile"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

// From files to writes, and then no drift. For a real company, use Connect in place of ConnectSandbox.
func Example() {
	work, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(work)
	users := filepath.Join(work, "users")
	check(os.Mkdir(users, 0o755))
	check(os.WriteFile(filepath.Join(users, "kim.yaml"),
		[]byte("{userName: kim@example.com, name: {givenName: Kim, familyName: Ito}, department: pm}"), 0o644))

	ctx := context.Background()
	directory, err := reconcile.Open(ctx, users, reconcile.Options{})
	check(err)
	braze, err := reconcile.ConnectSandbox(filepath.Join(work, "sandbox.yaml"), scim.Config{})
	check(err)
	defer braze.Close()

	plan, err := directory.Plan(ctx, braze)
	check(err)
	fmt.Println(plan.Summary.Create, "to create")

	applied, err := braze.Apply(ctx, plan, reconcile.ApplyOptions{})
	check(err)
	for _, result := range applied.Results {
		fmt.Println(result.UserName, result.Outcome)
	}

	drift, err := directory.Drift(ctx, braze)
	check(err)
	fmt.Println(len(drift.Findings), "accounts differ")
	// Output:
	// 1 to create
	// kim@example.com created
	// 0 accounts differ
}
