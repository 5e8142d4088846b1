// Package seeded fixes the seed of the property tests that import it, so that "go test" is
// repeatable. RAPID_SEED or -rapid.seed gives another, and 0 a random one.
package seeded

import (
	"flag"
	"os"

	_ "pgregory.net/rapid" // defines the flag
)

func init() {
	if os.Getenv("RAPID_SEED") == "" {
		if err := flag.Set("rapid.seed", "20220411"); err != nil {
			panic(err)
		}
	}
}
