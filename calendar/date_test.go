package calendar_test

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
)

var date, clock = calendar.MustParseDate, calendar.MustParseTimeOfDay

func TestDateAgreesWithTime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from := time.Date(rapid.IntRange(5, 9990).Draw(t, "year"), 1, rapid.IntRange(1, 366).Draw(t, "day"), 0, 0, 0, 0, time.UTC)
		d := calendar.NewDate(from.Date())
		for _, n := range []int{-1, 0, 1, rapid.IntRange(-1000, 1000).Draw(t, "n")} {
			e, to := d.AddDays(n), from.AddDate(0, 0, n)
			if e.String() != to.Format(time.DateOnly) || e != date(e.String()) || e.Weekday() != to.Weekday() || e.Sub(d) != n {
				t.Errorf("%v + %d = %v %v, want %v", d, n, e.Weekday(), e, to)
			}
			if e.Compare(d) != to.Compare(from) || e.Before(d) != (n < 0) || e.After(d) != (n > 0) || e.Equal(d) != (n == 0) {
				t.Errorf("%v and %v compare wrongly", e, d)
			}
		}
	})
}

func TestDateArithmetic(t *testing.T) {
	const first, last = "0001-01-01", "9999-12-31"
	var none calendar.Date
	d := date("2024-01-31")
	for i, c := range []struct {
		got  calendar.Date
		want string
	}{
		{calendar.NewDate(2026, 1, 32), "2026-02-01"}, {d.FirstOfMonth(), "2024-01-01"},
		{d.AddMonths(1), "2024-02-29"}, {d.AddMonths(13), "2025-02-28"}, {d.AddMonths(2), "2024-03-31"},
		{d.AddMonths(-2), "2023-11-30"}, {date("2026-01-15").AddMonths(1), "2026-02-15"},
		{calendar.NewDate(0, 12, 31), first}, {calendar.NewDate(10000, 1, 1), last},
		{calendar.NewDate(math.MinInt, 1, 1), first}, {calendar.NewDate(math.MaxInt, 1, 1), last},
		{calendar.NewDate(2026, math.MinInt, 1), first}, {calendar.NewDate(2026, math.MaxInt, 1), last},
		{calendar.NewDate(2026, 1, math.MinInt), first}, {calendar.NewDate(2026, 1, math.MaxInt), last},
		{d.AddDays(math.MinInt), first}, {d.AddDays(math.MaxInt), last}, {d.AddMonths(math.MinInt), first}, {d.AddMonths(math.MaxInt), last},
		{calendar.Milan().Add(date("0001-01-09"), math.MinInt), first}, {calendar.Milan().Add(date("9999-12-20"), math.MaxInt), last},
		// No date, such as the maturity of an open-ended certificate, must not turn into one long past.
		{none.AddDays(1), ""}, {none.AddMonths(1), ""}, {none.FirstOfMonth(), ""},
		{calendar.TARGET().Add(none, -2), ""}, {calendar.Milan().OnOrAfter(none), ""},
	} {
		if c.got.String() != c.want {
			t.Errorf("case %d: %q, want %q", i, c.got, c.want)
		}
	}
}
