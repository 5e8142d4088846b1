package book

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/outbox"
	"github.com/hicert-go/hicert/trading"
)

// Submit enters a new order (art. 14, 16). If it is refused, the reason is the first that applies
// in the list at [trading.ErrInvalid].
func (b *Book) Submit(o Order) error {
	if !b.keptUp() {
		if err := b.catchUp(); err != nil {
			return err
		}
	}
	key, err := b.identify(&o)
	if err != nil {
		return err
	}
	if err := b.admit(&o); err != nil {
		return err
	}
	e := b.store(key, &o, b.nextRank())
	b.emitOrder(Accepted, e)
	b.enter(e)
	b.publishLevels()
	return nil
}

// identify returns the key of a new order, unless the order is malformed or its ID is taken.
func (b *Book) identify(o *Order) (ladder.Key, error) {
	live, key := b.orders.Find(o.Member, o.ID)
	if err := o.wellFormed(); err != nil {
		return key, err
	}
	if !key.Known {
		return key, o.Member.Validate()
	}
	if live != nil {
		return key, faults.Say("order ").Say(string(o.Member)).Say("/").Number(uint64(o.ID)).Say(" is already live").Refuse(trading.ErrDuplicate, "")
	}
	return key, nil
}

// admit makes the other entry checks, and gives a market-to-limit order its price.
func (b *Book) admit(o *Order) error {
	if !b.takesOrders() {
		return b.notTakingOrders()
	}
	if b.phase == calendar.PreTrading && o.needsContinuous() {
		return notInPreTrading()
	}
	if o.MarketToLimit {
		best := b.best(o.Side.Opposite())
		if best == nil {
			return faults.Refuse(trading.ErrNoPrice, "a market-to-limit order needs a price on the other side", "art. 16")
		}
		o.Price = best.Price
	}
	if !b.checker.usual.has(o.Quantity, o.Price) { // spares most orders a call
		if err := b.checker.check(o.Quantity, o.Price); err != nil {
			return err
		}
	}
	if o.Validity == GoodTill {
		if err := checkExpiry(o.Until, b.time(), nanos.Time(b.day.closes)); err != nil {
			return err
		}
	}
	if b.orders.Len() >= b.rules.MaxOrders {
		return faults.Refuse(trading.ErrFull, fmt.Sprintf("the book holds its limit of %d orders", b.rules.MaxOrders), "")
	}
	return nil
}

// takesOrders reports whether new and changed orders may enter: not outside the session, nor in
// continuous trading while there is no quote (art. 15 a).
func (b *Book) takesOrders() bool {
	return b.phase == calendar.Continuous && b.quoted() || b.phase == calendar.PreTrading
}

func (b *Book) notTakingOrders() error {
	if b.phase == calendar.Continuous {
		return faults.Say("the Specialist is not quoting").Refuse(trading.ErrNoQuote, "art. 15")
	}
	return b.wrongPhase()
}

func (b *Book) wrongPhase() error {
	return faults.Say(b.instrument.ISIN.String()).Say(" is ").Say(b.phase.String()).Refuse(trading.ErrPhase, "art. 12")
}

func (o *Order) needsContinuous() bool { return o.MarketToLimit || o.Validity.immediate() }

func notInPreTrading() error {
	return faults.Refuse(trading.ErrPhase, "pre-trading takes no IOC, FOK or market-to-limit order", "art. 14")
}

func checkExpiry(until, now, closes time.Time) error {
	if !until.After(now) || until.After(closes) {
		return faults.Refuse(trading.ErrExpiry, fmt.Sprintf("good-till time %s must be after now and no later than the close at %s",
			until.In(calendar.Rome()).Format("2006-01-02 15:04:05.999"), calendar.TimeOfDayOf(closes)), "Trading Guide §3")
	}
	return nil
}

func (b *Book) store(key ladder.Key, o *Order, rank uint64) *ladder.Entry {
	e := b.orders.Add(key, o.Member)
	e.Rank, e.Price, e.Open, e.Total = rank, o.Price, int32(o.Quantity), int32(o.Quantity)
	e.Side, e.Validity, e.Origin = o.Side, uint8(o.Validity), o.Origin
	if o.Validity == GoodTill {
		b.orders.SetExpiry(e, o.Until.UnixNano())
		b.due = min(b.due, o.Until.UnixNano())
	}
	return e
}

// load is the reverse of store, but for Until.
func load(o *Order, member trading.Member, e *ladder.Entry) {
	o.Member = member
	o.ID, o.Quantity, o.Price = e.ID, trading.Quantity(e.Total), e.Price
	o.Side, o.Validity, o.Origin = e.Side, validity(e), e.Origin
}

// until returns when e expires, or the zero time.
func (b *Book) until(e *ladder.Entry) time.Time {
	if at, ok := b.orders.Expiry(e); ok {
		return nanos.Time(at)
	}
	return time.Time{}
}

func validity(e *ladder.Entry) Validity { return Validity(e.Validity) }

// emitOrder appends an Accepted, Modified or Cancelled event. Most of an event is room for trades,
// quotes and the like, and clearing it is a large part of a command. So where an event of these
// three kinds lay before, only the fields that they use are written.
func (b *Book) emitOrder(kind Kind, e *ladder.Entry) *Event {
	now := b.time()
	event := outbox.Spare(*b.out)
	if event != nil && (event.Kind == Accepted || event.Kind == Modified || event.Kind == Cancelled) {
		*b.out = (*b.out)[:len(*b.out)+1]
		event.Seq, event.PublicSeq, event.Replaced, event.Cause = 0, 0, 0, 0
	} else {
		event = outbox.Append(b.out)
	}
	event.ISIN, event.Kind, event.Open = b.instrument.ISIN, kind, trading.Quantity(e.Open)
	member, timed := b.orders.Member(e), validity(e) == GoodTill || event.Order.Validity == GoodTill
	event.Time, event.Member = now, member
	load(&event.Order, member, e)
	if timed {
		event.Order.Until = b.until(e)
	}
	return event
}

// Modify changes a live order's quantity or price. Any change loses time priority (art. 15 a),
// and restating the same values keeps it. A total at or below what is filled cancels the order.
func (b *Book) Modify(c Change) error {
	e, err := b.find(c.Member, c.ID)
	if err != nil {
		return err
	}
	if !b.takesOrders() {
		return b.notTakingOrders()
	}
	if err := b.checker.check(c.Quantity, c.Price); err != nil {
		return err
	}
	total, filled, replaced := int32(c.Quantity), e.Total-e.Open, trading.Quantity(e.Open)
	switch {
	case total <= filled:
		b.cancel(e, CauseRequested)
	case total == e.Total && c.Price == e.Price:
		b.emitOrder(Modified, e).Replaced = replaced
	default:
		b.stopWaiting(e)
		b.orders.Unlink(e)
		e.Rank, e.Price, e.Open, e.Total = b.nextRank(), c.Price, total-filled, total
		b.emitOrder(Modified, e).Replaced = replaced
		b.enter(e)
	}
	b.withdrawIdleRFE()
	b.publishLevels()
	return nil
}

// Cancel cancels a live order, in any phase.
func (b *Book) Cancel(member trading.Member, id trading.OrderID) error {
	e, err := b.find(member, id)
	if err != nil {
		return err
	}
	b.cancel(e, CauseRequested)
	b.withdrawIdleRFE()
	b.publishLevels()
	return nil
}

// CancelAll is the kill switch. It cancels all of a member's orders, and removes the quote if the
// member is the Specialist. It does not bar the member from sending more.
func (b *Book) CancelAll(member trading.Member) error {
	if err := b.Advance(); err != nil {
		return err
	}
	if err := member.Validate(); err != nil {
		return err
	}
	for _, e := range b.orders.Of(member) {
		b.cancel(e, CauseKillSwitch)
	}
	if member == b.instrument.Specialist && b.quote.exists() {
		b.pullQuote(CauseKillSwitch)
	}
	b.withdrawIdleRFE()
	b.publishLevels()
	return nil
}

// find starts a command on a live order.
func (b *Book) find(member trading.Member, id trading.OrderID) (*ladder.Entry, error) {
	if !b.keptUp() {
		if err := b.catchUp(); err != nil {
			return nil, err
		}
	}
	if e, _ := b.orders.Find(member, id); e != nil {
		return e, nil
	}
	return nil, faults.Say("member ").Quoted(member).Say(" has no live order ").Number(uint64(id)).Refuse(trading.ErrUnknown, "")
}

func (b *Book) cancel(e *ladder.Entry, cause Cause) {
	b.emitOrder(Cancelled, e).Cause = cause
	b.stopWaiting(e)
	b.orders.Delete(e)
}
