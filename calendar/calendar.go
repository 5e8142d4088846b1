package calendar

import (
	"slices"
	"strings"
	"time"

	"github.com/hicert-go/hicert/internal/enum"
)

// Calendar says which dates are business days. It is immutable, and takes today's holidays to
// hold in every year. The zero value is [Milan].
type Calendar struct {
	rule     rule
	closures []Date // sorted
}

type rule uint8

const (
	unset rule = iota
	milan
	target
	everyDay
)

var rules = enum.New[rule]("calendar", "Milan", "Milan", "TARGET", "every-day")

// Milan returns the venue's calendar, that of the Milan exchange: closed when [TARGET] is, and on
// 15 August and 24 and 31 December.
func Milan() Calendar { return Calendar{rule: milan} }

// TARGET returns the euro's settlement calendar: closed at weekends and on 1 January, Good
// Friday, Easter Monday, 1 May, and 25 and 26 December.
func TARGET() Calendar { return Calendar{rule: target} }

// EveryDay returns a calendar with no weekend or holiday, for a test venue.
func EveryDay() Calendar { return Calendar{rule: everyDay} }

// WithClosures returns a calendar that is closed on these dates too.
func (c Calendar) WithClosures(dates ...Date) Calendar {
	closures := slices.DeleteFunc(slices.Concat(c.closures, dates), Date.IsZero)
	slices.SortFunc(closures, Date.Compare)
	return Calendar{max(c.rule, milan), slices.Compact(closures)}
}

// IsOpen reports whether d is a business day.
func (c Calendar) IsOpen(d Date) bool {
	if _, closed := slices.BinarySearchFunc(c.closures, d, Date.Compare); closed || d.IsZero() {
		return false
	}
	if c.rule == everyDay {
		return true
	}
	if d.Weekday() == time.Saturday || d.Weekday() == time.Sunday {
		return false
	}
	year, month, day := d.Date()
	switch int(month)*100 + day {
	case 101, 501, 1225, 1226:
		return false
	case 815, 1224, 1231:
		return c.rule == target
	}
	sinceEaster := d.Sub(easter(year))
	return sinceEaster != -2 && sinceEaster != 1
}

// easter returns Easter Sunday, by the Gregorian computus in Lichtenberg's form.
func easter(year int) Date {
	century, golden := year/100, year%19
	solar := (3*century + 3) / 4
	moon := (19*golden + 15 + solar - (8*century+13)/25) % 30
	fullMoon := NewDate(year, time.March, 21+moon-(moon+golden/11)/29)
	return fullMoon.AddDays(7 - int(fullMoon.Weekday()))
}

// OnOrAfter returns d if it is a business day, and otherwise the next one.
func (c Calendar) OnOrAfter(d Date) Date {
	if c.IsOpen(d) {
		return d
	}
	return c.Add(d, 1)
}

// Add returns the nth business day after d, or before it if n is negative. With 0 it returns d.
func (c Calendar) Add(d Date, n int) Date {
	step := min(max(n, -1), 1)
	for n != 0 && d.AddDays(step) != d {
		if d = d.AddDays(step); c.IsOpen(d) {
			n -= step
		}
	}
	return d
}

// Count returns how many business days there are from first to last, both included.
func (c Calendar) Count(first, last Date) int {
	n := 0
	for d := first; !d.After(last); d.days++ {
		if c.IsOpen(d) {
			n++
		}
	}
	return n
}

// IsZero reports whether c is the zero value.
func (c Calendar) IsZero() bool { return c.rule == unset }

// Equal reports whether both calendars have the same rule and added closures.
func (c Calendar) Equal(other Calendar) bool { return c.String() == other.String() }

// String names the calendar, then its added closures: "Milan 2026-06-02".
func (c Calendar) String() string {
	words := []string{rules.String(c.rule)}
	for _, d := range c.closures {
		words = append(words, d.String())
	}
	return strings.Join(words, " ")
}

// MarshalText returns the text of [Calendar.String].
func (c Calendar) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads what [Calendar.MarshalText] writes.
func (c *Calendar) UnmarshalText(text []byte) error {
	name, rest, _ := strings.Cut(string(text), " ")
	var parsed Calendar
	if err := rules.Unmarshal(&parsed.rule, []byte(name)); err != nil {
		return err
	}
	for word := range strings.FieldsSeq(rest) {
		d, err := ParseDate(word)
		if err != nil {
			return err
		}
		parsed.closures = append(parsed.closures, d)
	}
	*c = parsed.WithClosures()
	return nil
}
