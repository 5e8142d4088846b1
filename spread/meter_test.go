package spread_test

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/spread"
)

func TestMeterCountsWhatTimeSubGives(t *testing.T) {
	instant := rapid.Custom(func(t *rapid.T) time.Time {
		return time.Unix(rapid.Int64Range(-1<<35, 1<<35).Draw(t, "seconds"), rapid.Int64Range(0, 999_999_999).Draw(t, "nanoseconds")).In(calendar.Rome())
	})
	rapid.Check(t, func(t *rapid.T) {
		from, to := instant.Draw(t, "from"), instant.Draw(t, "to")
		m := spread.Meter{Since: from, State: spread.State{Owed: true}}
		if got, want := m.At(to).Owed, max(to.Sub(from), 0); got != want {
			t.Fatalf("%v is owed, want %v", got, want)
		}
	})
}
