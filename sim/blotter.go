package sim

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Blotter is one member's own record of its orders, its position and its cash, with busts undone. It
// needs only events, from a [Desk], a market or a lone book, and passes over those of other members.
// An order that is refused gives no event, and so has no ticket. Make one with [NewBlotter].
type Blotter struct {
	member    trading.Member
	seq       uint64
	orders    []*ticket // in the order of acceptance
	latest    map[orderKey]*ticket
	fills     map[fillKey]*fill // those that stand
	positions map[trading.ISIN]*holding
}

// Ticket is the state of one order.
type Ticket struct {
	ISIN  trading.ISIN `json:"isin"`
	Order book.Order   `json:"order"`
	State State        `json:"state"`
	// Open can still trade, and Filled has traded and stands. A bust lowers Filled alone, since it puts
	// nothing back on the book.
	Open   trading.Quantity `json:"open"`
	Filled trading.Quantity `json:"filled"`
	// Average is the mean price of Filled, rounded half-even to eight decimals.
	Average price.Price `json:"average"`
	// Cause is why a cancelled order ended.
	Cause book.Cause `json:"cause,omitzero"`
	// Accepted is when the venue took the order, and Changed is the time of its latest event.
	Accepted time.Time `json:"accepted"`
	Changed  time.Time `json:"changed"`
}

// String prints t as "ALFA/1 buy 400@2.01: filled, 400 at 2.01".
func (t Ticket) String() string {
	text := fmt.Sprintf("%s: %s", t.Order, t.State)
	if t.State == Cancelled {
		text += fmt.Sprintf(" (%s)", t.Cause)
	}
	if t.Filled > 0 {
		text += fmt.Sprintf(", %d at %s", t.Filled, t.Average)
	}
	return text
}

// State is whether an order can still trade.
type State string

// The states of an order.
const (
	Live      State = "live"      // some of it is open
	Filled    State = "filled"    // all of it has traded, and stands
	Cancelled State = "cancelled" // it has ended otherwise, or it had filled and a trade was then busted
)

// Position is what a member's trades in one instrument add up to, those of its quote included.
type Position struct {
	ISIN trading.ISIN `json:"isin"`
	// Quantity is the pieces bought less those sold.
	Quantity trading.Quantity `json:"quantity"`
	// Cash is what sales brought less what purchases cost, exactly, in the instrument's currency.
	Cash *apd.Decimal `json:"cash"`
}

// String prints p as "IT00HICERT04 400 pieces, cash -804.00".
func (p Position) String() string {
	return fmt.Sprintf("%s %d pieces, cash %f", p.ISIN, p.Quantity, cmp.Or(p.Cash, new(apd.Decimal)))
}

type orderKey struct {
	isin trading.ISIN
	id   trading.OrderID
}

type fillKey struct {
	isin   trading.ISIN
	number trading.TradeNumber
	side   trading.Side
}

type ticket struct {
	Ticket
	fills []*fill
}

type fill struct {
	of       *ticket // nil for the quote, or for an order from before the first event
	at       time.Time
	quantity trading.Quantity // 0 once it is busted
	price    price.Price
}

type holding struct {
	quantity trading.Quantity
	cash     apd.Decimal
}

// NewBlotter returns an empty blotter for a member.
func NewBlotter(member trading.Member) *Blotter {
	return &Blotter{member: member, latest: map[orderKey]*ticket{}, fills: map[fillKey]*fill{}, positions: map[trading.ISIN]*holding{}}
}

// Receive takes in the next event. One with a Seq that it has had, as may come after a crash, does nothing.
func (b *Blotter) Receive(e book.Event) {
	if b.latest == nil || e.Seq != 0 && e.Seq <= b.seq {
		return
	}
	b.seq = max(b.seq, e.Seq)
	switch e.Kind {
	case book.Accepted, book.Modified, book.Cancelled:
		if e.Member == b.member {
			b.update(&e)
		}
	case book.Traded:
		b.trade(&e, trading.Buy, e.Trade.Buyer)
		b.trade(&e, trading.Sell, e.Trade.Seller)
	case book.Busted:
		b.bust(&e, trading.Buy)
		b.bust(&e, trading.Sell)
	default:
	}
}

func (b *Blotter) update(e *book.Event) {
	key := orderKey{e.ISIN, e.Order.ID}
	t := b.latest[key]
	if t == nil || t.State != Live { // a finished order's ID is free again
		t = &ticket{Ticket: Ticket{ISIN: e.ISIN, State: Live, Accepted: e.Time}}
		b.latest[key], b.orders = t, append(b.orders, t)
	}
	t.Order, t.Open, t.Changed = e.Order, e.Open, e.Time
	if e.Kind == book.Cancelled {
		t.State, t.Open, t.Cause = Cancelled, 0, e.Cause
	}
}

func (b *Blotter) trade(e *book.Event, side trading.Side, party trading.Party) {
	if party.Member != b.member || b.member == "" {
		return
	}
	f := &fill{at: e.Time, quantity: e.Trade.Quantity, price: e.Trade.Price}
	b.fills[fillKey{e.ISIN, e.Trade.Number, side}] = f
	b.hold(e.ISIN, side, f)
	t := b.latest[orderKey{e.ISIN, party.Order}]
	if t == nil || t.State != Live {
		return
	}
	f.of, t.fills = t, append(t.fills, f)
	t.Open, t.Filled, t.Changed = party.Open, t.Filled+f.quantity, e.Time
	t.settle()
}

// settle ends an order that has nothing open. It is filled only if no trade of it has been busted.
func (t *ticket) settle() {
	switch {
	case t.Open > 0 || t.State == Cancelled:
	case t.Cause == 0:
		t.State = Filled
	default:
		t.State = Cancelled
	}
}

// bust undoes the member's side of a trade, if it has one. The trade's number finds the order, whose ID
// may have gone to another since.
func (b *Blotter) bust(e *book.Event, side trading.Side) {
	key := fillKey{e.ISIN, e.Trade.Number, side}
	f := b.fills[key]
	if f == nil {
		return
	}
	delete(b.fills, key)
	b.hold(e.ISIN, side.Opposite(), f)
	if t := f.of; t != nil {
		t.Filled, t.Changed = t.Filled-f.quantity, e.Time
		if t.State != Cancelled {
			t.Cause = e.Cause
		}
		t.settle()
	}
	f.quantity = 0
}

func (b *Blotter) hold(isin trading.ISIN, side trading.Side, f *fill) {
	h := b.positions[isin]
	if h == nil {
		h = new(holding)
		b.positions[isin] = h
	}
	bought := f.quantity
	if side == trading.Sell {
		bought = -bought
	}
	h.quantity += bought
	_, _ = apd.BaseContext.Sub(&h.cash, &h.cash, f.price.Times(int64(bought))) // with no precision set, it is exact
}

// Order returns the latest order with that ID in an instrument, and false if there is none.
func (b *Blotter) Order(isin trading.ISIN, id trading.OrderID) (Ticket, bool) {
	if t := b.latest[orderKey{isin, id}]; t != nil {
		return t.read(), true
	}
	return Ticket{}, false
}

// Orders returns every order, finished ones too, in the order of acceptance.
func (b *Blotter) Orders() []Ticket {
	tickets := make([]Ticket, len(b.orders))
	for i, t := range b.orders {
		tickets[i] = t.read()
	}
	return tickets
}

func (t *ticket) read() Ticket {
	var mean price.Mean
	for _, f := range t.fills {
		mean.Add(f.price, uint64(f.quantity))
	}
	read := t.Ticket
	read.Average, _ = mean.Round(price.Decimals)
	if read.State == Live {
		read.Cause = 0 // that of a bust, kept for when the order ends
	}
	return read
}

// Position returns the position in an instrument, which is zero if the member has not traded it.
func (b *Blotter) Position(isin trading.ISIN) Position {
	p := Position{ISIN: isin, Cash: price.Price{}.Decimal()}
	if h := b.positions[isin]; h != nil {
		p.Quantity = h.quantity
		p.Cash.Reduce(&h.cash)
		_, _ = apd.BaseContext.Add(p.Cash, p.Cash, price.Price{}.Decimal()) // which gives it two decimals at least
	}
	return p
}

// Positions returns the position in each instrument that the member has traded, by ISIN.
func (b *Blotter) Positions() []Position {
	var positions []Position
	for _, isin := range slices.SortedFunc(maps.Keys(b.positions), trading.ISIN.Compare) {
		positions = append(positions, b.Position(isin))
	}
	return positions
}

// Forget drops the orders that ended before a time and the trades made before it, so that a blotter that
// runs for years need not grow. Positions stay. Such a trade can no longer be undone, so give a time up to
// which trades have settled (art. 13).
func (b *Blotter) Forget(before time.Time) {
	old := func(t *ticket) bool { return t.State != Live && t.Changed.Before(before) }
	b.orders = slices.DeleteFunc(b.orders, old)
	maps.DeleteFunc(b.latest, func(_ orderKey, t *ticket) bool { return old(t) })
	maps.DeleteFunc(b.fills, func(_ fillKey, f *fill) bool { return f.at.Before(before) })
}
