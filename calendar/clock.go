// Package calendar tells the time at the venue: clocks, Rome time, trading days and hours.
//
// The library never reads the system's time on its own. It asks a [Clock], which in a simulator
// or a test is a [ManualClock]. A [Date] and a [TimeOfDay] are what a wall calendar and a wall
// clock in [Rome] show. A [Calendar] says which dates are business days, a [Schedule] gives the
// [Phase] at any instant (art. 12), and a [Maturity] the day of delisting (art. 20).
package calendar

import (
	"errors"
	"fmt"
	"time"
)

// Clock is a source of time.
type Clock interface {
	Now() time.Time
}

// ErrRange is the error for a time outside the years 1981 to 2199, such as the zero time.
var ErrRange = errors.New("outside the years 1981 to 2199")

const firstSecond, endSecond = 347155200, 7258118400 // 1981-01-01 and 2200-01-01, UTC

// Check returns [ErrRange] unless the library can work with t.
func Check(t time.Time) error {
	if s := t.Unix(); s < firstSecond || s >= endSecond {
		return outOfRange(t)
	}
	return nil
}

func outOfRange(t time.Time) error {
	return fmt.Errorf("time %s is %w", t.Format(time.RFC3339), ErrRange)
}

// ManualClock is a [Clock] that moves only when it is told to. It is not safe for concurrent use.
type ManualClock struct {
	// Simulators move and read it for every command, so within range it is a plain count.
	nanos int64
	set   time.Time // as last set: the zone, and the time too while nanos is 0
}

// NewManualClock returns a clock that shows start.
func NewManualClock(start time.Time) *ManualClock {
	c := new(ManualClock)
	c.Set(start)
	return c
}

// Now returns the time that the clock shows, or the zero time if c is nil.
func (c *ManualClock) Now() time.Time {
	switch {
	case c == nil:
		return time.Time{}
	case c.nanos == 0:
		return c.set
	}
	return time.Unix(0, c.nanos).In(c.set.Location())
}

// UnixNano returns the time as Unix nanoseconds, or 0 if [Check] would refuse it.
func (c *ManualClock) UnixNano() int64 {
	if c == nil {
		return 0
	}
	return c.nanos
}

// Advance moves the clock on by d.
func (c *ManualClock) Advance(d time.Duration) {
	if n := c.nanos + int64(d); c.nanos != 0 && firstSecond*int64(time.Second) <= n && n < endSecond*int64(time.Second) {
		c.nanos = n
	} else {
		c.Set(c.Now().Add(d))
	}
}

// Set moves the clock to t.
func (c *ManualClock) Set(t time.Time) {
	if c.set, c.nanos = t, 0; Check(t) == nil {
		c.nanos = t.UnixNano()
	}
}
