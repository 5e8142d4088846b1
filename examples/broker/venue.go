package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

var firstDay = calendar.MustParseDate("2026-03-02")

// venue is one run: a simulation, its cast, and what is recorded of it.
type venue struct {
	*sim.Sim
	day     calendar.Date
	session calendar.Session
	err     error

	world        *world
	broker, fast *sim.Desk
	clients      *rand.Rand
	lastID       trading.OrderID
	tally        *tally
	charts       charts
}

func newVenue(c config, rfe bool) (*venue, error) {
	s, err := sim.New(firstDay.At(0), c.Seed)
	if err != nil {
		return nil, err
	}
	v := &venue{Sim: s, day: firstDay, world: newWorld(c, rfe), clients: newRandom(c, 3), tally: newTally()}
	v.charts = newCharts(v.world.products)
	v.OnEvent(v.tally.see)
	v.OnEvent(v.charts.see)
	v.OnEvent(func(e book.Event) {
		if e.Kind == book.Breached { // the venue's staff accept the new level (art. 19)
			v.applyAfter(time.Minute, market.SetPrice{ISIN: e.ISIN, Dynamic: e.Price})
		}
	})
	v.Join(specialistName, sim.Latency{}, newSpecialist(v.world, c))
	v.broker = v.Join(brokerName, sim.Latency{ToVenue: 200 * time.Millisecond}, nil)
	v.fast = v.Join(fastName, sim.Latency{ToVenue: 5 * time.Millisecond}, nil)
	v.broker.OnRefusal(v.check)
	v.fast.OnRefusal(v.check)
	for _, p := range v.world.products {
		v.applyAfter(0, market.List{Instrument: p.Instrument})
	}
	return v, nil
}

func (v *venue) applyAfter(d time.Duration, command market.Command) {
	v.At(v.Now().Add(d), func() { v.check(command, v.Apply(command)) })
}

// check notes a fault in this program. The cast acts on news that may be stale, so some refusals are
// part of the game.
func (v *venue) check(command market.Command, err error) {
	expected := []error{trading.ErrPhase, trading.ErrNoQuote, trading.ErrRFEOpen, trading.ErrLimit1}
	if err != nil && !slices.ContainsFunc(expected, func(reason error) bool { return errors.Is(err, reason) }) {
		v.err = fmt.Errorf("%+v: %w", command, err)
	}
}

func (v *venue) book(p *product) book.View {
	b, _ := v.Market().Book(p.ISIN) // it is listed
	return b
}

// repeat calls do from today's open to the close. Each call returns how long to wait for the next.
func (v *venue) repeat(do func(*venue) time.Duration) {
	var turn func()
	turn = func() {
		if next := v.Now().Add(do(v)); next.Before(v.session.Close) {
			v.At(next, turn)
		}
	}
	v.At(v.session.Open, turn)
}

// playDay runs the next trading day, and reports now and then how much of it is done.
func (v *venue) playDay(progress func(done float64)) error {
	v.session, _ = calendar.Schedule{}.Session(v.day)
	v.repeat(v.world.tick)
	v.repeat((*venue).serveClient)
	if v.day == firstDay {
		v.repeat(v.charts.look)
		u := &v.world.on[0] // which has bad news at three
		v.At(firstDay.At(calendar.NewTimeOfDay(15, 0, 0)), func() { u.move(v, 0.93*min(u.level, 1)) })
	}
	const steps = 20
	for step := range steps {
		end := v.session.Open.Add(v.session.Close.Sub(v.session.Open) * time.Duration(step+1) / steps)
		if err := errors.Join(v.RunUntil(end), v.err); err != nil {
			return err
		}
		progress(float64(step+1) / steps)
	}
	report, err := v.Market().Report()
	v.tally.closeDay(report, v.day)
	v.day = calendar.Milan().Add(v.day, 1)
	return err
}
