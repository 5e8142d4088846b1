package book

import (
	"iter"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/outbox"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Book is the order book of one instrument. Make one with [New]. It is not safe for concurrent use.
type Book struct {
	clock  calendar.Clock
	manual *calendar.ManualClock // clock, if it is one
	now    int64                 // Unix nanoseconds
	due    int64                 // no timer is due before this
	out    *[]Event              // own.Events, unless the host gave another

	phase   calendar.Phase
	rank    uint64 // the last time priority given
	quote   quote
	checker Checker
	prices  limits.Prices
	trades  trading.TradeNumber

	instrument trading.Instrument
	rules      *ruleSet
	notice     *notice // never nil, and never changed in place
	day        day
	rfe        rfe.Machine
	staging    staging
	orders     ladder.Orders
	own        outbox.Outbox[Event]
}

// New lists an instrument at the time that clock shows. The book starts in the phase of that
// time, with no event.
func New(instrument trading.Instrument, clock calendar.Clock, options ...Option) (*Book, error) {
	b, err := blank(clock, options)
	if err != nil {
		return nil, err
	}
	if b.now, err = nanos.Read(clock); err != nil {
		return nil, err
	}
	if err := b.list(instrument); err != nil {
		return nil, err
	}
	if err := b.startDay(); err != nil {
		return nil, err
	}
	return b, nil
}

func blank(clock calendar.Clock, options []Option) (*Book, error) {
	c := configure(options)
	if clock == nil {
		return nil, faults.Invalid("clock", "it is nil")
	}
	b := &Book{clock: clock, rules: c.rules, out: c.outbox, notice: &noNotice}
	b.manual, _ = clock.(*calendar.ManualClock)
	if b.out == nil {
		b.out = &b.own.Events
	}
	b.orders.Watch = c.levels
	for _, side := range bothSides {
		*b.quote.side(side) = ladder.Entry{Side: side, Quote: true, Origin: trading.Origin{Account: trading.Principal}}
	}
	return b, c.err
}

var errNotMade = faults.Invalid("book", "it was not made by New")

var bothSides = [...]trading.Side{trading.Buy, trading.Sell}

func (b *Book) list(instrument trading.Instrument) error {
	if err := instrument.Validate(); err != nil {
		return err
	}
	b.instrument, b.rfe.ISIN = instrument.WithDefaults(), instrument.ISIN
	b.prices = limits.NewPrices(instrument.Reference)
	b.prices.Averaging = b.rules.Averaging
	b.deriveTerms()
	var f faults.List
	f.Add(b.schedule(b.notice).Validate())
	return f.Err("timetable")
}

// Events fires the timers that are due, and then drains the outbox, oldest event first. Events
// that a loop does not reach stay for the next. The loop's body may call the book, and the loop
// then goes on to the events of those calls. With [WithOutbox] it yields none.
func (b *Book) Events() iter.Seq[Event] {
	return func(yield func(Event) bool) {
		b.look()
		for e := b.own.Next(); e != nil && yield(*e); {
			e = b.own.Next()
		}
	}
}

// emit appends an event, and the caller sets every field of its kind. So where the outbox last
// held one with the same fields, there is nothing to clear, and an event is large.
func (b *Book) emit(kind Kind) *Event {
	e := outbox.Spare(*b.out)
	if e != nil && (e.Kind == kind || max(e.Kind, kind) <= Cancelled) {
		*b.out = (*b.out)[:len(*b.out)+1]
	} else {
		e = outbox.Append(b.out)
	}
	e.ISIN, e.Kind = b.instrument.ISIN, kind
	e.Time = b.time()
	return e
}

// publishLevels ends each command and timer, so that the feed never shows a state in between.
func (b *Book) publishLevels() {
	if b.orders.Changed() {
		b.emitLevels()
	}
}

func (b *Book) emitLevels() {
	for _, l := range b.orders.Changes() {
		b.emit(LevelChanged).Level = levelOf(l)
	}
}

// nextRank leaves a gap below each rank, for a quote that a validation puts ahead of it.
func (b *Book) nextRank() uint64 {
	b.rank += 2
	return b.rank
}
