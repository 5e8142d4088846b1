package calendar

import (
	"cmp"
	"fmt"
	"time"

	"github.com/hicert-go/hicert/internal/lenient"
)

// Date is a day of the Gregorian calendar, from the year 1 to 9999. The zero value is no date,
// and moving it by days or months leaves it so.
type Date struct{ days int32 } // 1 is 0001-01-01

const (
	secondsPerDay = 24 * 60 * 60
	unixEpoch     = 719163  // 1970-01-01
	lastDay       = 3652059 // 9999-12-31
)

// NewDate returns a date. Like [time.Date] it carries over, so 32 January is 1 February. Before
// the year 1 or after 9999 it returns the nearest date there is, as does all arithmetic on dates.
func NewDate(year int, month time.Month, day int) Date {
	t := time.Date(bound(year), time.Month(bound(int(month))), bound(day), 0, 0, 0, 0, time.UTC)
	return dayNumber(t.Unix()/secondsPerDay + unixEpoch)
}

// bound stops a count of years, months or days from overflowing. What it cuts is out of range
// all the same.
func bound(n int) int { return min(max(n, -lastDay), lastDay) }

func dayNumber(n int64) Date { return Date{int32(min(max(n, 1), lastDay))} }

// DateOf returns the date in Rome at t.
func DateOf(t time.Time) Date { return NewDate(t.In(rome).Date()) }

// ParseDate reads a date written as 2026-03-02.
func ParseDate(s string) (Date, error) {
	t, err := time.Parse(time.DateOnly, s)
	if err != nil || t.Year() < 1 {
		return Date{}, fmt.Errorf("date %.40q is not a real day written as YYYY-MM-DD", s)
	}
	return NewDate(t.Date()), nil
}

// MustParseDate is [ParseDate] for constants. It panics on an error.
func MustParseDate(s string) Date {
	d, err := ParseDate(s)
	if err != nil {
		panic(err)
	}
	return d
}

func (d Date) utc() time.Time { return time.Unix(int64(d.days-unixEpoch)*secondsPerDay, 0).UTC() }

// Date returns the year, month and day.
func (d Date) Date() (year int, month time.Month, day int) { return d.utc().Date() }

// Weekday returns the day of the week.
func (d Date) Weekday() time.Weekday { return time.Weekday(d.days % 7) }

// At returns the instant at which clocks in Rome show t on d.
func (d Date) At(t TimeOfDay) time.Time {
	year, month, day := d.Date()
	since := time.Duration(t)
	return time.Date(year, month, day, 0, 0, int(since/time.Second), int(since%time.Second), rome)
}

// AddDays returns the date n calendar days on, or back if n is negative.
func (d Date) AddDays(n int) Date {
	if d.IsZero() {
		return d
	}
	return dayNumber(int64(d.days) + int64(bound(n)))
}

// AddMonths returns the same day n months on, or that month's last if it has no such day.
func (d Date) AddMonths(n int) Date {
	if d.IsZero() {
		return d
	}
	year, month, day := d.Date()
	month += time.Month(bound(n))
	return Date{min(NewDate(year, month, day).days, NewDate(year, month+1, 0).days)}
}

// FirstOfMonth returns the first day of d's month.
func (d Date) FirstOfMonth() Date { return d.AddDays(1 - d.utc().Day()) }

// Sub returns the calendar days from e to d.
func (d Date) Sub(e Date) int { return int(d.days - e.days) }

// IsZero reports whether d is no date.
func (d Date) IsZero() bool { return d.days == 0 }

// Compare returns -1, 0 or +1 as d is before, equal to or after e.
func (d Date) Compare(e Date) int { return cmp.Compare(d.days, e.days) }

// Before reports whether d is before e.
func (d Date) Before(e Date) bool { return d.days < e.days }

// After reports whether d is after e.
func (d Date) After(e Date) bool { return d.days > e.days }

// Equal reports whether d == e.
func (d Date) Equal(e Date) bool { return d == e }

// String prints d as 2026-03-02, and no date as empty text.
func (d Date) String() string {
	if d.IsZero() {
		return ""
	}
	return d.utc().Format(time.DateOnly)
}

// MarshalText returns the text of [Date.String].
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what [Date.MarshalText] writes. It also reads a date at midnight, such as
// 2026-03-02T00:00:00, which is how a language with no type for dates writes one.
func (d *Date) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*d = Date{}
		return nil
	}
	parsed, err := ParseDate(string(text))
	if err == nil {
		*d = parsed
		return nil
	}
	t, zoned, notTime := lenient.Time(string(text))
	if notTime != nil || !zoned && NewTimeOfDay(t.Clock()) != 0 {
		return err
	}
	return d.setMidnight(t)
}
