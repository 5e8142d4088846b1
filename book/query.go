package book

import (
	"fmt"
	"slices"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// View is the part of a [Book] that answers questions.
type View interface {
	Instrument() trading.Instrument
	Phase() calendar.Phase
	Terms() Terms
	Checker() Checker
	CurrentQuote() (trading.Quote, bool)
	RFE() (rfe.Request, bool)
	Order(member trading.Member, id trading.OrderID) (Status, bool)
	Orders() []Status
	Best(side trading.Side) (Level, bool)
	Depth(side trading.Side, levels int) []Level
	Entries(side trading.Side) []Entry
	LastTrade() trading.TradeNumber

	view() // keeps other packages from implementing View, so that a release can add methods
}

func (b *Book) view() {}

// Instrument returns the instrument, with its defaults filled in and its latest reference price.
func (b *Book) Instrument() trading.Instrument {
	b.look()
	i := b.instrument
	i.Reference = b.prices.Reference
	return i
}

// Phase returns the phase.
func (b *Book) Phase() calendar.Phase {
	b.look()
	return b.phase
}

// Terms is what holds for the trading day under way or, while the book is closed, the next.
type Terms struct {
	Date    calendar.Date    `json:"date"`
	Session calendar.Session `json:"session"`
	Limits  limits.Terms     `json:"limits"`

	Reference price.Price `json:"reference"`
	Static    price.Price `json:"static"`
	Dynamic   price.Price `json:"dynamic"`
	// Limit1 is where orders and quotes may be priced, and Limit2 where the next trade may be.
	Limit1 price.Band `json:"limit1"`
	Limit2 price.Band `json:"limit2"`
}

// Terms returns the day's hours, prices and bands, notices included.
func (b *Book) Terms() Terms {
	b.look()
	if b.rules == nil {
		return Terms{}
	}
	session, _ := b.schedule(b.notice).Session(b.day.date)
	return Terms{
		Date: b.day.date, Session: session, Limits: b.checker.terms,
		Reference: b.prices.Reference, Static: b.prices.Static, Dynamic: b.prices.Dynamic,
		Limit1: b.checker.limit1, Limit2: b.checker.terms.Limit2.Band(b.prices.Dynamic),
	}
}

// Checker returns the entry checks as they stand now.
func (b *Book) Checker() Checker {
	b.look()
	if b.rules == nil {
		return Checker{}
	}
	return Checker{b.checker, b.timetable()}
}

// CurrentQuote returns what is left of the quote, and whether the instrument is quoted. Once
// trades use up one side it is not, though the other stays on display.
func (b *Book) CurrentQuote() (trading.Quote, bool) {
	b.look()
	return b.quote.value(), b.quoted()
}

// RFE returns the open request, if there is one.
func (b *Book) RFE() (rfe.Request, bool) {
	b.look()
	if !b.rfe.IsOpen() {
		return rfe.Request{}, false
	}
	return b.rfe.Last, true
}

// LastTrade returns the number of the latest trade, or 0.
func (b *Book) LastTrade() trading.TradeNumber {
	b.look()
	return b.trades
}

// Status is the state of a live order.
type Status struct {
	Order  Order            `json:"order"`
	Open   trading.Quantity `json:"open"`
	Filled trading.Quantity `json:"filled"`
	// Staged says that the order waits, unseen, for the end of an RFE.
	Staged bool `json:"staged,omitzero"`
}

// Order returns the state of a live order. The book forgets an order once it is finished.
func (b *Book) Order(member trading.Member, id trading.OrderID) (Status, bool) {
	b.look()
	e, _ := b.orders.Find(member, id)
	if e == nil {
		return Status{}, false
	}
	return b.status(e), true
}

// Orders returns the state of every live order, staged ones too, by time priority.
func (b *Book) Orders() []Status {
	b.look()
	orders := make([]Status, 0, b.orders.Len())
	for _, e := range b.orders.All() {
		orders = append(orders, b.status(e))
	}
	return orders
}

func (b *Book) status(e *ladder.Entry) Status {
	s := Status{Open: trading.Quantity(e.Open), Filled: trading.Quantity(e.Total - e.Open), Staged: e.Staged}
	load(&s.Order, b.orders.Member(e), e)
	s.Order.Until = b.until(e)
	return s
}

// Level is what is on display at one price.
type Level struct {
	Price    price.Price      `json:"price"`
	Quantity trading.Quantity `json:"quantity"`
	// Orders counts the orders at this price. The quote is not counted.
	Orders int32        `json:"orders"`
	Side   trading.Side `json:"side"`
}

func levelOf(l ladder.Level) Level {
	return Level{l.Price, trading.Quantity(l.Quantity), l.Orders, l.Side}
}

// String prints l as "buy 300@2.05 orders=2".
func (l Level) String() string {
	return fmt.Sprintf("%s %d@%s orders=%d", l.Side, l.Quantity, l.Price, l.Orders)
}

// Best returns the best level on a side, quote included, and false if the side is empty.
func (b *Book) Best(side trading.Side) (Level, bool) {
	var room [2]Level
	if levels := b.appendDepth(room[:0], side, 1); len(levels) > 0 {
		return levels[0], true
	}
	return Level{}, false
}

// Depth returns up to that many of the best levels on a side, quote included. With 0 it returns all.
func (b *Book) Depth(side trading.Side, levels int) []Level { return b.appendDepth(nil, side, levels) }

func (b *Book) appendDepth(depth []Level, side trading.Side, levels int) []Level {
	b.look()
	if !side.IsValid() {
		return nil
	}
	for l := range b.orders.Levels(side) {
		depth = append(depth, levelOf(l))
		if len(depth) == levels {
			break
		}
	}
	// The quote is kept apart from the orders, so it is merged in at its price.
	if q := b.quote.side(side); q.Open > 0 {
		i := 0
		for i < len(depth) && !q.Accepts(depth[i].Price) {
			i++
		}
		if i == len(depth) || depth[i].Price != q.Price {
			depth = slices.Insert(depth, i, Level{Price: q.Price, Side: side})
		}
		depth[i].Quantity += trading.Quantity(q.Open)
	}
	if levels > 0 && len(depth) > levels {
		return depth[:levels]
	}
	return depth
}

// Entry is an order or a side of the quote on display. It names the member, so it is for the
// host and not for publication.
type Entry struct {
	Price price.Price   `json:"price"`
	Party trading.Party `json:"party"`
}

// String prints e as "100@2.05 ALFA/7".
func (e Entry) String() string { return fmt.Sprintf("%d@%s %s", e.Party.Open, e.Price, e.Party) }

// Entries returns all that is on display on a side, in rank order.
func (b *Book) Entries(side trading.Side) []Entry {
	b.look()
	if !side.IsValid() {
		return nil
	}
	var entries []Entry
	for e := range b.displayed(side) {
		entries = append(entries, Entry{Price: e.Price})
		b.describe(&entries[len(entries)-1].Party, e)
	}
	return entries
}
