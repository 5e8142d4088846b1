package live

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
)

// drift is the largest difference between the two clocks that is not a step.
const drift = 100 * time.Millisecond

// tick is how long a system's clock may show the same time although it runs.
const tick = 20 * time.Millisecond

// reading is what the two clocks showed at one moment.
type reading struct {
	wall time.Time     // the clock that may step
	mono time.Duration // real time, counted from any start
}

// course is a stretch in which a wall clock runs along with real time, from one step to the next. Its
// latest reading is enough to predict what the clock should show later.
type course struct {
	reading
	stood time.Duration // how long it has shown the same time
}

// at returns what the wall clock should show at a later moment.
func (c *course) at(mono time.Duration) time.Time { return c.wall.Add(mono - c.mono) }

// take reports whether r continues the course, and if so makes it the latest reading. Otherwise the
// clock has stepped.
//
// A clock that has stood still may start again at any moment, so it may show less than real time would
// have it. next says that the previous reading was on this course too. Without that, the same time seen
// again may not be a clock that stands, but one that was set back and is passing that time again.
func (c *course) take(r reading, next bool) bool {
	off := r.wall.Sub(c.at(r.mono))
	switch {
	case r.wall.Equal(c.wall) && (next || c.stood > tick):
		c.stood += r.mono - c.mono
	case off <= drift && (off >= -drift || c.stood > tick && r.wall.After(c.wall)):
		c.stood = 0
	default:
		return false
	}
	c.reading = r
	return true
}

// shield makes a time that a market can run on from a wall clock that may step. That time never
// goes back, and keeps to real time while an RFE is open (art. 15). The shield reads no clock itself.
type shield struct {
	config Config // its OnStep is called at once

	now  time.Time
	mono time.Duration // when it was now

	trusted course
	// After a step the clock is on a doubted course, until it comes back or that is trusted.
	doubted *course
	since   time.Duration // when that course began

	held error // why the market must stand and take no command
}

// newShield goes on from the time at which a market stands. There is no earlier reading to hold the
// first against, so that one is trusted at once if it is within the bounds.
func newShield(config Config, from time.Time, r reading) *shield {
	s := &shield{config: config, now: from, mono: r.mono, trusted: course{reading: reading{from, r.mono}}}
	s.held = s.checkBounds(r.wall)
	if s.held != nil {
		s.doubted, s.since = &course{reading: r}, r.mono
		s.tell(StepRefused, r)
		return s
	}
	if r.wall.Sub(from) < -drift {
		s.tell(StepFollowed, r)
	}
	s.trusted, s.now = course{reading: r}, later(from, r.wall)
	return s
}

// read moves the time on. quiet says that no RFE has been open since the last reading. It reports
// an outage if the market has to get over a time in which it did not trade.
func (s *shield) read(r reading, quiet bool) (outage bool) {
	stood := s.trusted.stood
	onCourse := s.trusted.take(r, s.doubted == nil)
	s.pace(r.mono, quiet)
	if stood <= drift && s.trusted.stood > drift {
		s.tell(StepStill, r)
	}
	switch {
	case onCourse && s.doubted == nil:
		return false
	case onCourse:
		s.tell(StepOver, r)
		return s.endDoubt()
	}
	onDoubtedCourse := s.doubted != nil && s.doubted.take(r, true)
	if !onDoubtedCourse {
		s.doubted, s.since = &course{reading: r}, r.mono
		s.tell(StepSeen, r)
		return false
	}
	return s.judge(r, quiet)
}

// pace moves the market's time on. While an RFE is open it runs at real time, so that the Specialist
// gets its whole window (art. 15). Otherwise it follows the trusted course. If it is ahead of that, it
// runs at half speed until the clock has caught up, or waits if the clock stands still.
func (s *shield) pace(mono time.Duration, quiet bool) {
	passed := mono - s.mono
	s.mono = mono
	switch {
	case !quiet:
		s.now = s.now.Add(passed)
	case s.trusted.stood > 0:
		s.now = later(s.now, s.trusted.at(mono))
	default:
		s.now = later(s.now.Add(passed/2), s.trusted.at(mono))
	}
}

// judge decides on a doubted course once it has lasted long enough.
func (s *shield) judge(r reading, quiet bool) (outage bool) {
	overdue := r.mono - s.since - s.config.Settle
	if overdue < 0 {
		return false
	}
	if err := s.checkBounds(r.wall); err != nil {
		if s.held == nil {
			s.tell(StepRefused, r)
		}
		s.held = err
		return false
	}
	// Following a step forward would abort the open RFEs, so it waits until there are none. A busy
	// market may always have one, so it waits for one more Settle at most.
	if r.wall.After(s.now) && !quiet && s.held == nil && overdue < s.config.Settle {
		return false
	}
	return s.follow(r)
}

// follow trusts the course of a reading from now on.
func (s *shield) follow(r reading) (outage bool) {
	s.tell(StepFollowed, r)
	jump := r.wall.Sub(s.now) > drift
	s.trusted, s.now = course{reading: r}, later(s.now, r.wall)
	return s.endDoubt() || jump
}

func (s *shield) endDoubt() (wasHeld bool) {
	wasHeld = s.held != nil
	s.doubted, s.held = nil, nil
	return wasHeld
}

func (s *shield) checkBounds(wall time.Time) error {
	var cause string
	switch lead := wall.Sub(s.now); {
	case calendar.Check(wall) != nil:
		cause = calendar.ErrRange.Error()
	case lead > max(s.config.MaxAhead, drift):
		cause = fmt.Sprintf("more than %v ahead", s.config.MaxAhead)
	case lead < -max(s.config.MaxBack, drift):
		cause = fmt.Sprintf("more than %v behind", s.config.MaxBack)
	default:
		return nil
	}
	return fmt.Errorf("%w: at the market's %s it shows %s, which is %s: set it right, or call AcceptClock",
		ErrClock, s.now.In(calendar.Rome()).Format(time.RFC3339), wall.In(calendar.Rome()).Format(time.RFC3339), cause)
}

func (s *shield) tell(kind StepKind, r reading) {
	s.config.OnStep(Step{Kind: kind, Clock: r.wall, Market: s.now})
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
