package main

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

var firstDay = calendar.MustParseDate("2026-03-02")

// venue is one run: a market on a manual clock, and an agenda of what the cast will do next.
type venue struct {
	market *market.Market
	clock  *calendar.ManualClock
	agenda []task // in order of time
	day    calendar.Date
	err    error

	world      *world
	specialist *specialist
	broker     *broker
	fast       *fastTrader
	tally      *tally
	charts     charts
}

type task struct {
	at time.Time
	do func()
}

func newVenue(c config, rfe bool) (v *venue, err error) {
	v = &venue{clock: calendar.NewManualClock(firstDay.At(0)), day: firstDay, tally: newTally()}
	if v.market, err = market.New(v.clock); err != nil {
		return nil, err
	}
	v.world = newWorld(c, rfe)
	v.specialist, v.broker, v.fast = newSpecialist(v, c), newBroker(v, c), &fastTrader{venue: v}
	for _, p := range v.world.products {
		v.send(market.List{Instrument: p.Instrument})
	}
	v.charts = newCharts(v.world.products)
	return v, v.err
}

// after puts something on the agenda.
func (v *venue) after(d time.Duration, do func()) {
	at := v.clock.Now().Add(d)
	i := sort.Search(len(v.agenda), func(i int) bool { return v.agenda[i].at.After(at) })
	v.agenda = slices.Insert(v.agenda, i, task{at, do})
}

// send applies a command. The cast acts on news that may be stale, so some refusals are part of the
// game. Any other is a fault in this program.
func (v *venue) send(command market.Command) {
	err := v.market.Apply(command)
	expected := []error{trading.ErrPhase, trading.ErrNoQuote, trading.ErrRFEOpen, trading.ErrNoRFE, trading.ErrLimit1}
	if err != nil && !slices.ContainsFunc(expected, func(reason error) bool { return errors.Is(err, reason) }) {
		v.err = fmt.Errorf("%+v: %w", command, err)
	}
}

func (v *venue) book(p *product) book.View {
	b, _ := v.market.Book(p.ISIN) // it is listed
	return b
}

// playDay runs the next trading day, and reports now and then how much of it is done.
func (v *venue) playDay(progress func(done float64)) error {
	session, _ := calendar.Schedule{}.Session(v.day)
	v.clock.Set(session.PreTrading)
	v.deliver()
	v.world.start(v, session)
	v.broker.start(session)
	v.charts.start(v, session)
	const steps = 20
	for step := range steps {
		v.playUntil(session.Open.Add(session.Close.Sub(session.Open) * time.Duration(step+1) / steps))
		progress(float64(step+1) / steps)
	}
	v.agenda, v.day = nil, calendar.Milan().Add(v.day, 1)
	report, err := v.market.Report()
	v.tally.closeDay(report, calendar.DateOf(session.Close))
	return errors.Join(v.err, err)
}

// playUntil jumps from one task or timer to the next.
func (v *venue) playUntil(end time.Time) {
	for v.err == nil {
		next := task{at: end}
		if due, ok := v.market.NextDeadline(); ok && due.Before(end) {
			next.at = due
		}
		if len(v.agenda) > 0 && v.agenda[0].at.Before(next.at) {
			next = v.agenda[0]
			v.agenda = slices.Delete(v.agenda, 0, 1)
		}
		if v.clock.Set(next.at); next.do != nil {
			next.do()
		}
		if v.deliver(); next.at.Equal(end) {
			return
		}
	}
}

func (v *venue) deliver() {
	for e := range v.market.Events() {
		v.tally.see(&e)
		v.charts.see(&e)
		v.specialist.see(&e)
		if e.Kind == book.Breached { // the venue's staff accept the new level (art. 19)
			command := market.SetPrice{ISIN: e.ISIN, Dynamic: e.Price}
			v.after(time.Minute, func() { v.send(command) })
		}
	}
}
