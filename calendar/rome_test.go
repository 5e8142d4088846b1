package calendar_test

import (
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/hicert-go/hicert/calendar"
)

func TestRomeAgreesWithTheTimeZoneDatabase(t *testing.T) {
	database, err := time.LoadLocation("Europe/Rome")
	if err != nil {
		t.Fatal(err)
	}
	// Clocks change at 01:00 UTC, so both sides of that instant are tested on every day.
	for day := time.Date(1981, 1, 1, 1, 0, 0, 0, time.UTC); day.Year() <= 2100; day = day.Add(24 * time.Hour) {
		for _, at := range []time.Time{day.Add(-1), day} {
			name, offset := at.In(calendar.Rome()).Zone()
			if wantName, want := at.In(database).Zone(); name != wantName || offset != want {
				t.Fatalf("got %v, want %v", at.In(calendar.Rome()), at.In(database))
			}
		}
	}
}

func TestWallClockAcrossBothChanges(t *testing.T) {
	for _, c := range []struct {
		utc, day, wall string
		repeated       bool
	}{
		{"2026-03-28T22:59:59.5Z", "2026-03-28", "23:59:59.5", false}, {"2026-03-28T23:00:00Z", "2026-03-29", "00:00", false},
		{"2026-03-29T00:59:59Z", "2026-03-29", "01:59:59", false}, {"2026-03-29T01:00:00Z", "2026-03-29", "03:00", false},
		{"2026-03-29T07:05:00Z", "2026-03-29", "09:05", false}, {"2026-10-24T22:00:00Z", "2026-10-25", "00:00", false},
		{"2026-10-25T00:59:59Z", "2026-10-25", "02:59:59", true}, {"2026-10-25T01:00:00Z", "2026-10-25", "02:00", true},
		{"2026-10-25T08:05:00Z", "2026-10-25", "09:05", false}, {"2199-07-01T07:05:00Z", "2199-07-01", "09:05", false},
	} {
		at, _ := time.Parse(time.RFC3339, c.utc)
		d, wall := calendar.DateOf(at), calendar.TimeOfDayOf(at)
		if d != date(c.day) || wall != clock(c.wall) || !c.repeated && !d.At(wall).Equal(at) {
			t.Errorf("%s is %v %v, and back %v", c.utc, d, wall, d.At(wall))
		}
	}
}
