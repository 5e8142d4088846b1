package calendar_test

import (
	"errors"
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
