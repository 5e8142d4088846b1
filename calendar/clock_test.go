package calendar_test

import (
	"errors"
	"math"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
)

func TestCheck(t *testing.T) {
	first, end := time.Date(1981, 1, 1, 0, 0, 0, 0, time.UTC), time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC)
	for at, want := range map[time.Time]error{first: nil, end.Add(-1): nil, first.Add(-1): calendar.ErrRange, end: calendar.ErrRange, {}: calendar.ErrRange} {
		if err := calendar.Check(at); !errors.Is(err, want) {
			t.Errorf("Check(%v) = %v, want %v", at, err, want)
		}
	}
}

func TestANilManualClockShowsTheZeroTime(t *testing.T) {
	if now := (*calendar.ManualClock)(nil).Now(); !now.IsZero() {
		t.Error(now)
	}
}

func TestSystemClock(t *testing.T) {
	if before, now, after := time.Now(), (calendar.SystemClock{}).Now(), time.Now(); now.Before(before) || now.After(after) {
		t.Errorf("%v is not from %v to %v", now, before, after)
	}
}

// The clock counts in nanoseconds within range, and must agree with time.Time in and out of it.
func TestManualClockAgreesWithTime(t *testing.T) {
	first, end := time.Date(1981, 1, 1, 0, 0, 0, 0, time.UTC), time.Date(2200, 1, 1, 1, 0, 0, 0, calendar.Rome())
	for _, want := range []time.Time{{}, first, end, time.Unix(0, 0)} {
		clock := calendar.NewManualClock(want)
		for _, d := range []time.Duration{0, -1, -1, 1, 1, 1, time.Hour, math.MaxInt64, -math.MaxInt64, math.MinInt64, math.MaxInt64} {
			clock.Advance(d)
			want = want.Add(d)
			var nanos int64
			if calendar.Check(want) == nil {
				nanos = want.UnixNano()
			}
			if got := clock.Now(); !got.Equal(want) || got.Location() != want.Location() || clock.UnixNano() != nanos {
				t.Errorf("got %v and %d, want %v and %d", got, clock.UnixNano(), want, nanos)
			}
		}
	}
}
