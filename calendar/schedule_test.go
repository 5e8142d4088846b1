package calendar_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
)

func checkDay(t *testing.T, s calendar.Schedule, day, pre, opens, closes string) {
	t.Helper()
	phases := []calendar.Phase{calendar.Closed, calendar.PreTrading, calendar.Continuous, calendar.Closed}
	for i, edge := range []string{pre, opens, closes} {
		at := date(day).At(clock(edge)).UTC()
		if before, after := s.PhaseAt(at.Add(-1)), s.PhaseAt(at); before != phases[i] || after != phases[i+1] {
			t.Errorf("%v on %s goes from %v to %v at %s", s.Hours, day, before, after, edge)
		}
	}
}

// Trading Guide §4, on the trading days around both changes of the clocks.
func TestGuideHours(t *testing.T) {
	for opens, pre := range map[string]string{"08:10": "07:55", "09:05": "08:50", "14:30": "14:15", "15:30": "15:15"} {
		for _, closes := range []string{"17:30", "18:30", "20:00", "21:55", "22:55"} {
			h := calendar.Hours{Open: clock(opens), Close: clock(closes)}
			if !h.InGuide() || !slices.Contains(calendar.GuideHours(), h) {
				t.Errorf("%v is missing", h)
			}
			for _, off := range []calendar.TimeOfDay{-1, 1} {
				if (calendar.Hours{Open: h.Open + off, Close: h.Close}).InGuide() || (calendar.Hours{Open: h.Open, Close: h.Close + off}).InGuide() {
					t.Errorf("hours next to %v are taken", h)
				}
			}
			for _, day := range []string{"2026-03-27", "2026-03-30", "2026-10-23", "2026-10-26"} {
				checkDay(t, calendar.Schedule{Hours: h}, day, pre, opens, closes)
			}
		}
	}
	if n := len(calendar.GuideHours()); n != 20 {
		t.Errorf("%d hours, want 20", n)
	}
}

// Art. 12.
func TestPhaseAt(t *testing.T) {
	checkDay(t, calendar.Schedule{}, "2026-03-02", "08:50", "09:05", "17:30")
	checkDay(t, calendar.Schedule{Calendar: calendar.EveryDay(), PreTrading: time.Hour}, "2026-03-29", "08:05", "09:05", "17:30")
	for _, day := range []string{"2026-02-28", "2026-03-01", "2026-12-24"} {
		if got := (calendar.Schedule{}).PhaseAt(date(day).At(clock("10:00"))); got != calendar.Closed {
			t.Errorf("%s is %v", day, got)
		}
	}
}

func TestScheduleValidate(t *testing.T) {
	const hour, day = time.Hour, 24 * time.Hour
	for _, c := range []struct {
		opens, closes, pre time.Duration
		ok                 bool
	}{
		{0, 0, 0, true}, {hour, hour + 1, hour, true}, {hour, day - 1, 1, true},
		{hour, hour, 0, false}, {2 * hour, hour, 0, false}, {-1, hour, 0, false}, {hour, day, 0, false},
		{hour, 2 * hour, hour + 1, false}, {hour, 2 * hour, -1, false}, {14 * time.Minute, hour, 0, false},
	} {
		s := calendar.Schedule{Hours: calendar.Hours{Open: calendar.TimeOfDay(c.opens), Close: calendar.TimeOfDay(c.closes)}, PreTrading: c.pre}
		if err := s.Validate(); (err == nil) != c.ok {
			t.Errorf("%v: %v", s, err)
		}
	}
}
