package book

import (
	"errors"
	"iter"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/outbox"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Book is the order book of one instrument. Make one with [New]. It is not safe for concurrent use.
type Book struct {
	// The order of the fields matters for speed. Those that a new quote needs come first, up to the
	// start of orders, so that they fill few cache lines. controls.Touch relies on this order.
	manual *calendar.ManualClock // clock, if it is one
	now    int64                 // Unix nanoseconds
	due    int64                 // no timer is due before this
	out    *[]Event              // where events go: own.Events, or the slice given to WithOutbox

	phase      calendar.Phase
	rank       uint64 // the last time priority given
	quote      quote
	prices     limits.Prices
	samples    [10]price.Band // backs prices.Samples, to spare an allocation
	instrument trading.Instrument
	checker    sizeChecks
	rfe        rfe.Machine
	orders     ladder.Orders

	clock   calendar.Clock
	trades  trading.TradeNumber
	rules   *ruleSet
	notice  *notice // noNotice if there is none; shared, so it is replaced and not changed in place
	day     day
	staging staging
	own     outbox.Outbox[Event]
}

// New lists an instrument at the time that clock shows. The book starts in the phase of that
// time, with no event.
func New(instrument trading.Instrument, clock calendar.Clock, options ...Option) (*Book, error) {
	b, err := blank(clock, options)
	if err != nil {
		return nil, err
	}
	b.now, err = nanos.Read(clock)
	if err != nil {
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

// blank returns a book with its options applied and no instrument yet, for New or Restore to fill in.
func blank(clock calendar.Clock, options []Option) (*Book, error) {
	c := configure(options)
	if nanos.IsNil(clock) {
		return nil, faults.Invalid("clock", "it is nil")
	}
	b := place(clock)
	b.rules, b.out, b.notice = c.rules, c.outbox, &noNotice
	if b.out == nil {
		b.out = &b.own.Events
	}
	b.orders.Watch = c.levels
	for _, side := range bothSides {
		*b.quote.side(side) = ladder.Entry{Side: side, Quote: true, Origin: trading.Origin{Account: trading.Principal}}
	}
	return b, c.err
}

// place returns an empty book on clock. A market passes a link as the clock, and the book is then built
// inside the link, so that it lies in memory next to the market's own data on the instrument.
func place(clock calendar.Clock) *Book {
	l, inMarket := clock.(*link)
	if !inMarket {
		manual, _ := clock.(*calendar.ManualClock)
		return &Book{clock: clock, manual: manual}
	}
	l.Book = Book{clock: clock, manual: &l.ManualClock}
	l.Controls = (*controls)(&l.Book)
	return &l.Book
}

// ErrInDoubt is the error of a book or a market that a panic, as in a rule of the host's own, has
// left with a change half done. It takes no more commands.
var ErrInDoubt = errors.New("a panic has left a change half done, so the state is in doubt")

var errNotMade = faults.Invalid("book", "it was not made by New")

func (b *Book) list(instrument trading.Instrument) error {
	if err := instrument.Validate(); err != nil {
		return err
	}
	b.instrument, b.rfe.ISIN = instrument.WithDefaults(), instrument.ISIN
	b.prices = limits.NewPrices(instrument.Reference)
	b.prices.Averaging, b.prices.Samples = b.rules.Averaging, b.samples[:0]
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
		if !b.keptUp() {
			b.look()
		}
		for e := b.own.Next(); e != nil; e = b.own.Next() {
			if !yield(*e) {
				return
			}
		}
	}
}

// emit appends a blank event of that kind, for the caller to fill in.
func (b *Book) emit(kind Kind) *Event {
	e := outbox.Append(b.out)
	e.ISIN, e.Kind = b.instrument.ISIN, kind
	e.Time = b.time()
	return e
}

// publishLevels announces the price levels that have changed. It is called at the end of a command or a
// timer, so that the feed does not show the levels as they stood in the middle of a match.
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
