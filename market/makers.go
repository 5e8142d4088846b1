package market

import (
	"maps"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// makers finds the members that act as market makers with their orders, and so must sign a MiFID
// agreement (art. 3). It covers one instrument for one session. Time is read from the Specialist's
// meter, which runs only while quoting is owed, so a suspension or an exemption counts for nobody.
type makers struct{ members map[trading.Member]*maker }

// maker is one member's live orders, and how long they have amounted to a compliant quote.
type maker struct {
	buys, sells map[trading.OrderID]trading.QuoteSide
	// firm is the time for which some buy and some sell of its orders complied as a pair. It was last
	// brought up to date when the meter showed counted, and complies says whether they have since.
	firm, counted time.Duration
	complies      bool
}

func newMakers() *makers { return &makers{map[trading.Member]*maker{}} }

func (ms *makers) of(name trading.Member) *maker {
	if ms.members[name] == nil {
		ms.members[name] = &maker{buys: map[trading.OrderID]trading.QuoteSide{}, sells: map[trading.OrderID]trading.QuoteSide{}}
	}
	return ms.members[name]
}

func (mk *maker) side(side trading.Side) map[trading.OrderID]trading.QuoteSide {
	if side == trading.Buy {
		return mk.buys
	}
	return mk.sells
}

// set notes what is open of an order. IOC and FOK orders do not rest in the book, and so do not count.
func (mk *maker) set(o book.Order, open trading.Quantity) {
	if open == 0 || o.Validity == book.IOC || o.Validity == book.FOK {
		delete(mk.side(o.Side), o.ID)
	} else {
		mk.side(o.Side)[o.ID] = trading.QuoteSide{Quantity: open, Price: o.Price}
	}
}

// firmBy returns the member's compliant time as of when the meter shows owed.
func (mk *maker) firmBy(owed time.Duration) time.Duration {
	if mk.complies {
		return mk.firm + owed - mk.counted
	}
	return mk.firm
}

// retest counts the time up to now, and tests the orders as they now stand.
func (mk *maker) retest(l *listing, now time.Time) {
	owed := l.monitor.Meter.At(now).Owed
	mk.firm, mk.counted, mk.complies = mk.firmBy(owed), owed, false
	if len(mk.buys) > 0 && len(mk.sells) > 0 {
		// Whether there is a pair does not depend on the order in which the maps give them.
		_, mk.complies = l.monitor.Terms.Under(l.monitor.Conditions).Pair(slices.Collect(maps.Values(mk.buys)), slices.Collect(maps.Values(mk.sells)))
	}
}

func (ms *makers) observe(l *listing, e *book.Event) {
	switch e.Kind {
	case book.Accepted, book.Modified:
		mk := ms.of(e.Member)
		mk.set(e.Order, e.Open)
		if e.Kind == book.Modified || !mk.complies { // a new order cannot undo a pair that complies
			mk.retest(l, e.Time)
		}
	case book.Cancelled:
		ms.shrink(l, e.Time, e.Member, e.Order.Side, e.Order.ID, 0)
	case book.Traded:
		buyer, seller := &e.Trade.Buyer, &e.Trade.Seller
		ms.shrink(l, e.Time, buyer.Member, trading.Buy, buyer.Order, buyer.Open)
		ms.shrink(l, e.Time, seller.Member, trading.Sell, seller.Order, seller.Open)
	case book.StressChanged, book.TermsChanged, book.ReferenceSet:
		for _, mk := range ms.members {
			mk.retest(l, e.Time)
		}
	default:
	}
}

func (ms *makers) shrink(l *listing, now time.Time, name trading.Member, side trading.Side, id trading.OrderID, open trading.Quantity) {
	mk := ms.members[name]
	if mk == nil || mk.side(side)[id].IsZero() {
		return
	}
	mk.set(book.Order{ID: id, Side: side, Price: mk.side(side)[id].Price}, open)
	if open > 0 || mk.complies { // the loss of an order cannot make a pair where there was none
		mk.retest(l, now)
	}
}

// endMakersDay counts the day for each member whose orders complied for long enough.
func (m *Market) endMakersDay(l *listing) {
	if l.makers == nil {
		return
	}
	owed := l.monitor.Meter.At(m.time()).Owed
	// The map's random order does no harm, since each member is handled apart from the others.
	for name, mk := range l.makers.members {
		var day spread.Month
		day.Add(spread.Day{Times: spread.Presence{Owed: owed, Firm: mk.firmBy(owed)}}, m.rules.Spread)
		if day.FirmDays > 0 {
			t := m.member(name).month(l.date)
			t.setFirmDays(l.isin, t.firmDays[l.isin]+1)
		}
	}
	l.makers = nil
}

// codeMakers stores each member's compliant time so far. Its orders are not stored again: on reading
// they are taken from the book.
func (m *Market) codeMakers(c *wire.Codec, l *listing) {
	if !m.rules.MiFIDTest || !l.inSession() || !c.OK() {
		return
	}
	if c.Reading() {
		l.makers = newMakers()
	}
	owed := l.monitor.Meter.At(m.time()).Owed
	names := slices.Sorted(maps.Keys(l.makers.members))
	wire.List(c, &names, func(name *trading.Member) {
		wire.String(c, name)
		c.Check(name.Validate())
		mk := l.makers.of(*name)
		firm := mk.firmBy(owed)
		wire.Counts(c, &firm)
		c.Require(firm <= owed, "a member's presence is impossible")
		mk.firm, mk.counted = firm, owed
	})
	if !c.Reading() {
		return
	}
	for _, o := range l.book.Orders() {
		l.makers.of(o.Order.Member).set(o.Order, o.Open)
	}
	for _, mk := range l.makers.members {
		mk.retest(l, m.time())
	}
}
