package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// Orders come at 0.8, 1.6 and 2.4 s. The first run stops in the middle of the third one's RFE.
func TestARestartGoesOnWhereItWas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "live.journal")
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		for _, length := range []time.Duration{2500 * time.Millisecond, time.Second} {
			if err := run(t.Context(), path, length, &out); err != nil {
				t.Fatal(err)
			}
			time.Sleep(time.Minute)
		}
		got := strings.Join(regexp.MustCompile(`replayed|trade \d+|rfe \d+ closed timeout`).FindAllString(out.String(), -1), ", ")
		if got != "replayed, trade 1, trade 2, replayed, rfe 3 closed timeout, trade 3" {
			t.Errorf("got %s from\n%s", got, &out)
		}
	})
}
