package sim

import (
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// Flow is an [Agent] that sends a crowd's orders to every instrument while it is quoted. One in four
// is an IOC order at the quote's price. The others rest from a tick inside the quote to four
// behind it, and the oldest makes way once there are ten. Its habits are made up, and are no model of
// the real venue's clients.
//
// The zero value is ready to join a [Sim]. Any other host calls [Flow.Sit] first, since the flow passes
// over every event until then.
type Flow struct {
	// Every is the mean time between two orders in one instrument: a minute if zero.
	Every time.Duration
	// Size is the largest order: about 2,000 euros' worth if zero.
	Size trading.Quantity

	seat     Seat
	byISIN   map[trading.ISIN]*flowListing
	arrivals agenda[*flowListing]
}

const flowDepth = 10

type flowListing struct {
	listing
	chance  chance
	booked  bool // whether its next order is on the agenda
	lastID  trading.OrderID
	resting []trading.OrderID // oldest first
}

// Sit tells the flow its member, its seed and the rules.
func (f *Flow) Sit(seat Seat) {
	seat.Rules = seat.Rules.WithDefaults()
	f.seat = seat
	for _, l := range f.byISIN {
		l.derive(&f.seat.Rules)
	}
}

// Receive takes in an event.
func (f *Flow) Receive(now time.Time, e book.Event) {
	l := f.byISIN[e.ISIN]
	if l == nil && e.Kind == book.Listed && f.seat.Member != "" {
		if f.byISIN == nil {
			f.byISIN = map[trading.ISIN]*flowListing{}
		}
		l = &flowListing{chance: newChance(f.seat, e.ISIN, "flow")}
		f.byISIN[e.ISIN] = l
	}
	if l == nil {
		return
	}
	l.follow(&e, &f.seat.Rules)
	switch e.Kind {
	case book.Listed:
		l.resting = nil // a briefing goes on to name those that are live
	case book.Accepted:
		l.resting, l.lastID = append(l.resting, e.Order.ID), max(l.lastID, e.Order.ID)
	case book.Cancelled:
		l.forget(e.Order.ID)
	case book.Traded:
		for _, party := range [...]trading.Party{e.Trade.Buyer, e.Trade.Seller} {
			if party.Member == f.seat.Member && party.Open == 0 {
				l.forget(party.Order)
			}
		}
	case book.Freed:
		delete(f.byISIN, e.ISIN)
	default:
	}
	if l.phase == calendar.Continuous && !l.booked {
		f.book(l, now)
	}
}

// Refused passes over a refusal, since a crowd acts on news that may be stale.
func (f *Flow) Refused(time.Time, market.Command, error) {}

// Act sends the orders that are due. With a nil send they stay due.
func (f *Flow) Act(now time.Time, send func(market.Command)) time.Time {
	for send != nil && f.arrivals.next() <= now.UnixNano() {
		l := f.arrivals.take()
		l.booked = false
		if l.phase == calendar.Continuous {
			f.order(l, send)
			f.book(l, now)
		}
	}
	if f.arrivals.next() == never {
		return time.Time{}
	}
	return nanos.Time(f.arrivals.next())
}

func (f *Flow) book(l *flowListing, now time.Time) {
	l.booked = true
	f.arrivals.add(now.UnixNano()+1+l.chance.below(2*int64(within(f.Every, time.Minute))), l)
}

func (f *Flow) order(l *flowListing, send func(market.Command)) {
	largest := min(f.Size, trading.MaxQuantity)
	if largest <= 0 {
		largest = l.worth(2000)
	}
	// It draws even when it cannot trade, so that one run's orders stay in step with another's.
	sells, takes := l.chance.below(2) == 0, l.chance.below(4) == 0
	behind, wanted := l.chance.below(6)-1, 1+trading.Quantity(l.chance.below(int64(largest)))
	bid, ask := l.quote.Bid.Price, l.quote.Ask.Price
	if l.Instrument.Method == trading.BidOnly {
		ask = l.step(bid, 2) // sellers rest a little above the bid
	}
	if bid.IsZero() || ask.IsZero() {
		return
	}
	o := book.Order{Member: f.seat.Member, ID: l.lastID + 1, Side: trading.Buy, Price: l.step(bid, -behind)}
	switch {
	case sells && takes:
		o.Side, o.Price, o.Validity = trading.Sell, bid, book.IOC
	case sells:
		o.Side, o.Price = trading.Sell, l.step(ask, behind)
	case takes:
		o.Price, o.Validity = ask, book.IOC
	}
	o.Price = l.band.Clamp(o.Price)
	o.Quantity = l.size(wanted, o.Price)
	if !takes && len(l.resting) >= flowDepth {
		send(market.Cancel{ISIN: l.Instrument.ISIN, Member: f.seat.Member, ID: l.resting[0]})
		l.forget(l.resting[0])
	}
	l.lastID++
	send(market.Submit{ISIN: l.Instrument.ISIN, Order: o})
}

func (l *flowListing) forget(id trading.OrderID) {
	l.resting = slices.DeleteFunc(l.resting, func(other trading.OrderID) bool { return other == id })
}
