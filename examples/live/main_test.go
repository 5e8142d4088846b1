package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market/journal"
)

// Orders come at 0.8, 1.6 and 2.4 s. The first run stops in the middle of the third one's RFE,
// which the outage aborts: the Specialist has not missed it.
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
		if got != "replayed, trade 1, trade 2, replayed, trade 3" {
			t.Errorf("got %s from\n%s", got, &out)
		}
		var outcomes []string
		j, _, err := journal.Open(path, calendar.SystemClock{}, func(e book.Event) {
			if e.Kind == book.RFEClosed {
				outcomes = append(outcomes, e.Result.Outcome.String())
			}
		}, everyDay)
		if err != nil {
			t.Fatal(err)
		}
		if err := j.Close(); err != nil || strings.Join(outcomes, " ") != "validated validated aborted validated" {
			t.Errorf("the RFEs ended as %v, and the journal with %v", outcomes, err)
		}
	})
}
