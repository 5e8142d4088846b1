package live

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
)

// ErrClock refuses a command while the clock is beyond a bound of the [Config]. The market's time
// stands and nothing is journalled, but queries and subscriptions go on. That lasts until the clock
// is within the bounds again, or the host calls [Market.AcceptClock], and is booked as an outage.
var ErrClock = errors.New("the market does not trust its clock")

// clock stands between an engine and its own clock.
type clock struct {
	own     calendar.Clock // nil while the engine has it
	shown   calendar.ManualClock
	shield  *shield // nil if the engine's clock is believed
	started time.Time
	told    chan struct{} // closed once the host has heard of the latest step
}

func (c *clock) read() reading {
	wall := c.own.Now()
	// Round strips a time of its monotonic part, which would hide a step from every comparison.
	if _, ok := c.own.(calendar.SystemClock); ok {
		return reading{wall.Round(0), wall.Sub(c.started)}
	}
	return reading{wall.Round(0), time.Since(c.started)}
}

func (c *clock) refusal() error {
	if c.shield == nil {
		return nil
	}
	return c.shield.held
}

func (c *clock) raiseShield(config Config, from time.Time) {
	onStep := config.OnStep
	config.OnStep = func(step Step) { c.tell(onStep, step) }
	c.shield = newShield(config, from, c.read())
}

// doubted returns the reading that the host may accept, or nil if there is none.
func (c *clock) doubted() (*reading, error) {
	if c.shield == nil || c.shield.doubted == nil {
		return nil, nil
	}
	r := c.shield.doubted.reading
	if err := calendar.Check(r.wall); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrClock, err)
	}
	return &r, nil
}

// startClock puts the engine on a clock that shows only what the shield lets through.
func (m *Market) startClock() {
	c := &m.clock
	c.shown.Set(m.engine.Now())
	c.own, c.started = m.controls.SwapClock(&c.shown), time.Now()
	if m.config.Believe {
		if m.config.Outage {
			m.bookOutage(c.read().wall)
		}
		m.giveClockBack()
		return
	}
	c.raiseShield(m.config, m.engine.Now())
	m.showTime(m.config.Outage)
}

func (m *Market) giveClockBack() {
	if m.clock.own != nil {
		m.controls.SwapClock(m.clock.own)
		m.clock.own = nil
	}
}

// readClock sets the time for what the engine does next.
func (m *Market) readClock() {
	if s := m.clock.shield; s != nil {
		m.showTime(s.read(m.clock.read(), !m.controls.AnyRFE()))
	}
}

func (m *Market) showTime(outage bool) {
	switch s := m.clock.shield; {
	case s.held != nil:
	case outage:
		m.bookOutage(s.now)
	default:
		m.clock.shown.Set(s.now)
		m.controls.ReadClock()
	}
}

// bookOutage takes the engine to a time through an outage. It goes a day at a time, since the events
// of a long one could not all be held at once, and cuts at midnight, when no book is open.
func (m *Market) bookOutage(until time.Time) {
	if err := calendar.Check(until); err != nil {
		m.stop(fmt.Errorf("%w: %w", ErrClock, err))
	}
	for more := true; more && m.running(); {
		since := m.engine.Now()
		end := calendar.DateOf(since).AddDays(1).At(0)
		more = end.Before(until)
		if !more {
			end = until
		}
		m.clock.shown.Set(end)
		m.stop(m.engine.Apply(market.Outage{Since: since, DropQuotes: m.config.DropQuotes}))
		m.handOut()
	}
}

// AcceptClock is the host's word that the clock is right. The market follows a step at once, whatever
// its size, and takes commands again. If there is no step, it does nothing.
//
// A step forward cannot be undone. After a step back the market runs at half speed, so it takes twice
// the length of the step to agree with the clock again.
func (m *Market) AcceptClock(ctx context.Context) error {
	return m.Do(ctx, func(market.View) error {
		doubted, err := m.clock.doubted()
		if doubted == nil {
			return err
		}
		m.guard(func() { m.showTime(m.clock.shield.follow(*doubted)) })
		return m.err
	})
}

// tell gives the host a step outside the turn, once it has heard of those before.
func (c *clock) tell(onStep func(Step), step Step) {
	earlier, told := c.told, make(chan struct{})
	c.told = told
	go func() {
		defer close(told)
		defer func() {
			if cause := recover(); cause != nil {
				slog.Error("hicert: a panic in OnStep", "panic", cause)
			}
		}()
		if earlier != nil {
			<-earlier
		}
		onStep(step)
	}()
}
