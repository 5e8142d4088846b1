package calendar_test

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
	_ "github.com/hicert-go/hicert/internal/seeded"
)

// holidays lists the weekdays on which c is closed.
func holidays(c calendar.Calendar, first, last calendar.Date) (days []string) {
	for d := first; !d.After(last); d = d.AddDays(1) {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday && !c.IsOpen(d) {
			days = append(days, d.String())
		}
	}
	return days
}

func TestHolidaysAgainstOutsideData(t *testing.T) {
	for name, c := range map[string]calendar.Calendar{"market": calendar.Milan(), "target": calendar.TARGET()} {
		data, err := os.ReadFile("../../shared/data/" + name + "-holidays.txt")
		if errors.Is(err, fs.ErrNotExist) {
			t.Skip("no list of holidays")
		}
		if diff := cmp.Diff(strings.Fields(string(data)), holidays(c, date("2015-01-01"), date("2035-12-31"))); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

// In 2014 every holiday fell on a weekday, Easter on 20 April, and there were 261 weekdays.
func TestAYearOfHolidays(t *testing.T) {
	const milan = "01-01 04-18 04-21 05-01 08-15 12-24 12-25 12-26 12-31"
	first, last := date("2014-01-01"), date("2014-12-31")
	for _, c := range []struct {
		calendar calendar.Calendar
		closed   string
		open     int
	}{
		{calendar.Milan(), milan, 252}, {calendar.Calendar{}, milan, 252}, {calendar.EveryDay(), "", 365},
		{calendar.TARGET(), "01-01 04-18 04-21 05-01 12-25 12-26", 255},
		{calendar.EveryDay().WithClosures(date("2014-06-03")).WithClosures(date("2014-06-02")), "06-02 06-03", 363},
	} {
		closed := strings.ReplaceAll(strings.Join(holidays(c.calendar, first, last), " "), "2014-", "")
		if open := c.calendar.Count(first, last); closed != c.closed || open != c.open {
			t.Errorf("%v is open on %d days and closed on %s", c.calendar, open, closed)
		}
		if c.calendar.IsOpen(calendar.Date{}) || c.calendar.Count(last, first) != 0 {
			t.Errorf("%v is open on no date", c.calendar)
		}
	}
}

// The oracle is another computus, that of Meeus, Jones and Butcher.
func TestEasterInEveryYear(t *testing.T) {
	known := map[int]string{1818: "1818-03-22", 1954: "1954-04-18", 1981: "1981-04-19", 2038: "2038-04-25", 2285: "2285-03-22"}
	for year := 1583; year <= 9999; year++ {
		a, b, c := year%19, year/100, year%100
		h := (19*a + b - b/4 - (b-(b+8)/25+1)/3 + 15) % 30
		l := (32 + 2*(b%4) + 2*(c/4) - h - c%4) % 7
		easter := calendar.NewDate(year, time.March, 22+h+l-7*((a+11*h+22*l)/451))
		if want, ok := known[year]; ok && easter != date(want) {
			t.Fatalf("the oracle gives %v, want %s", easter, want)
		}
		if got := calendar.TARGET().Add(easter.AddDays(-3), 1); got != easter.AddDays(2) {
			t.Fatalf("Easter is %v, but TARGET opens again on %v", easter, got)
		}
	}
}

func TestBusinessDaysAgreeWithAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := date("2026-01-01").AddDays(rapid.IntRange(0, 730).Draw(t, "day"))
		c := rapid.SampledFrom([]calendar.Calendar{calendar.Milan(), calendar.TARGET(), calendar.EveryDay()}).Draw(t, "calendar").
			WithClosures(rapid.SliceOfN(rapid.Map(rapid.IntRange(-5, 5), d.AddDays), 0, 4).Draw(t, "closures")...)
		for _, step := range []int{-1, 1} {
			n := 0
			for i := 1; i < 20; i++ {
				if e := d.AddDays(i * step); c.IsOpen(e) {
					if n += step; c.Add(d, n) != e || step > 0 && c.Count(d.AddDays(1), e) != n {
						t.Fatalf("Add(%v, %d) = %v, want %v", d, n, c.Add(d, n), e)
					}
				}
			}
		}
		if next := c.OnOrAfter(d); c.Add(d, 0) != d || !c.IsOpen(next) || c.Count(d, next) != 1 {
			t.Fatalf("Add(%v, 0) = %v, OnOrAfter = %v", d, c.Add(d, 0), next)
		}
	})
}

func TestCalendarIsAValue(t *testing.T) {
	var zero calendar.Calendar
	dates := []calendar.Date{date("2026-06-03"), {}, date("2026-06-02")}
	own := zero.WithClosures(dates...)
	dates[0] = date("2026-06-04")
	more := own.WithClosures(date("2026-06-01"))
	if own.String() != "Milan 2026-06-02 2026-06-03" || own.Equal(more) || own.IsZero() || !dates[1].IsZero() {
		t.Errorf("own = %v, from %v", own, dates)
	}
	if !zero.IsZero() || calendar.Milan().IsZero() || !zero.Equal(calendar.Milan()) || zero.Equal(calendar.TARGET()) {
		t.Error("the zero value must equal Milan, and be told apart by IsZero")
	}
}
