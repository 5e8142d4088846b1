package sim

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/market"
)

const never = math.MaxInt64

// maxRounds bounds the steps at one instant. With no latency, two members that answer each other
// would otherwise keep the clock still for ever.
const maxRounds = 2_000_000

// Sim is a market, its clock, and an agenda of what happens next. Make one with [New].
type Sim struct {
	market   *market.Market
	clock    *calendar.ManualClock
	now      int64
	seed     uint64
	agenda   agenda[func()]
	desks    []*Desk
	watchers []func(book.Event)

	rules      string // those that the agents were last told
	rulesAt    time.Time
	rounds     int
	running    bool
	publishing bool
	err        error
}

// New returns a simulation at start, with no instrument. The seed picks all that the agents leave to
// chance.
func New(start time.Time, seed uint64, options ...market.Option) (*Sim, error) {
	clock := calendar.NewManualClock(start)
	m, err := market.New(clock, options...)
	if err != nil {
		return nil, err
	}
	rules, err := m.Rules()
	return &Sim{market: m, clock: clock, now: start.UnixNano(), seed: seed, rules: rules.String()}, err
}

func errNotMade() error { return faults.Invalid("simulation", "it was not made by New") }

// Now returns the simulation's time, in Rome.
func (s *Sim) Now() time.Time { return nanos.Time(s.now) }

// Market returns the market to look at, as the venue sees it: every order, and no delay.
func (s *Sim) Market() market.View {
	if s.market == nil {
		return new(market.Market) // which refuses every query
	}
	return s.market
}

// Apply carries out a command at once, as the venue does when it lists or halts an instrument.
func (s *Sim) Apply(command market.Command) error {
	if s.market == nil {
		return errNotMade()
	}
	err := s.market.Apply(command)
	s.publish()
	return err
}

// At calls f at a time, after the market's own timers of that instant. Functions for one instant are
// called in the order given, and a time that is past means now. At the very start that may be before a
// [Robot] has quoted, when orders are refused (art. 15).
func (s *Sim) At(t time.Time, f func()) {
	if f == nil {
		s.fail(errors.New("no function was given to At or After"))
		return
	}
	s.schedule(s.instant(t), f)
}

// After is [Sim.At] for so long from now.
func (s *Sim) After(d time.Duration, f func()) { s.At(s.Now().Add(d), f) }

// OnEvent calls f with every event as it happens. That is the venue's full record: for what a member
// sees, use [Desk.OnEvent].
func (s *Sim) OnEvent(f func(book.Event)) {
	if f != nil {
		s.watchers = append(s.watchers, f)
	}
}

// RunUntil plays all that is due up to and including end, and leaves the clock there. It stops early
// with an error on a refusal that nobody listens for (see [Desk.OnRefusal]), on a mistake in an earlier
// call, or when two million steps in a row do not move the clock. It can then be called again.
func (s *Sim) RunUntil(end time.Time) error {
	if s.market == nil {
		return errNotMade()
	}
	if s.running || s.publishing {
		return errors.New("RunUntil was called from inside the simulation")
	}
	if err := calendar.Check(end); err != nil {
		return err
	}
	if end.Before(s.Now()) {
		return fmt.Errorf("cannot run until %s: it is %s already", end.In(calendar.Rome()), s.Now())
	}
	s.running, s.rounds = true, 0
	defer func() { s.running, s.publishing, s.err = false, false, nil }()
	for s.err == nil && s.step(end.UnixNano()) {
	}
	return errors.Join(s.err, s.market.Err())
}

// step moves the clock to the next timer or task, or else does one task. It reports whether there may
// be more before end.
func (s *Sim) step(end int64) bool {
	if s.agenda.next() <= s.now {
		s.agenda.take()()
		return true
	}
	if s.now == end {
		return false
	}
	next := min(end, s.agenda.next())
	if due, ok := s.market.NextDeadline(); ok {
		next = min(next, due.UnixNano())
	}
	s.now, s.rounds = next, 0
	s.clock.Set(s.Now())
	s.publish()
	return true
}

// instant returns t for the agenda: no earlier than now, and never if it is beyond the calendar.
func (s *Sim) instant(t time.Time) int64 {
	switch {
	case t.Before(s.Now()):
		return s.now
	case calendar.Check(t) != nil:
		return never
	}
	return t.UnixNano()
}

func (s *Sim) schedule(at int64, f func()) {
	s.agenda.add(at, f)
	if at > s.now || !s.running {
		return
	}
	s.rounds++
	if s.rounds > maxRounds {
		s.fail(fmt.Errorf("the clock is stuck at %s: do members with no latency answer each other for ever?", s.Now()))
	}
}

func (s *Sim) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// publish hands the market's events to the desks and the watchers.
func (s *Sim) publish() {
	if s.publishing { // a watcher has applied a command, and the loop below will come to its events
		return
	}
	s.publishing = true
	for e := range s.market.EventsInPlace() {
		for _, d := range s.desks {
			d.post(e)
		}
		if len(s.watchers) > 0 || e.Kind == book.TermsChanged {
			s.watch(*e) // a copy, since a call of the market may overwrite the event
		}
	}
	s.publishing = false
}

func (s *Sim) watch(e book.Event) {
	// An amendment shows as a change of every instrument's terms, all at one instant.
	if e.Kind == book.TermsChanged && !e.Time.Equal(s.rulesAt) {
		s.rulesAt = e.Time
		s.schedule(s.now, s.announceRules)
	}
	for _, f := range s.watchers {
		f(e)
	}
}

func (s *Sim) announceRules() {
	rules, err := s.market.Rules()
	if err != nil || rules.String() == s.rules {
		return
	}
	s.rules = rules.String()
	for _, d := range s.desks {
		d.seat(rules)
	}
}
