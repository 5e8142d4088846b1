package exchange

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

const (
	maxLiveOrders = 100_000 // for a member
	other         = "99"
)

// The nearest values of OrdRejReason and CxlRejReason.
var (
	orderCodes = map[trading.Reason]string{
		trading.ErrUnknown: "1", trading.ErrPhase: "2", trading.ErrLimit1: "3", trading.ErrMaxQuantity: "3", trading.ErrMaxTurnover: "3",
		trading.ErrFull: "3", trading.ErrExpiry: "4", trading.ErrDuplicate: "6", errUnsupported: "11", trading.ErrQuantity: "13", errRole: "0",
	}
	cancelCodes = map[trading.Reason]string{trading.ErrUnknown: "0", trading.ErrPhase: "2", errRole: "2", trading.ErrDuplicate: "6"}
)

const unknownOrder, unknownOrderToCancel = "5", "1"

func (x *Exchange) newOrder(m *message) action {
	x.allow(m, Broker)
	n := note{Type: noteOrder, Member: m.Member, ID: m.id(fix.ClOrdID, true), ISIN: m.isin(), Extra: m.id(fix.Account, false)}
	o := m.order()
	if member := x.state.Members[m.Member]; member != nil && len(member.live) >= maxLiveOrders {
		m.refuse(trading.ErrFull, "a member may have %d live orders", maxLiveOrders)
	}
	reject := func(err error) {
		r := x.emptyReport(m, execRejected)
		r.Add(fix.OrderQty, m.Message.Get(fix.OrderQty)).Add(fix.OrdType, m.Message.Get(fix.OrdType)).Add(fix.Price, m.Message.Get(fix.Price))
		x.refuseMessage(m, *r.Add(fix.Account, n.Extra).Add(fix.OrdRejReason, code(err, orderCodes, other)), err.Error())
	}
	switch earlier := x.state.byID[n.key()]; {
	case earlier != nil:
		return answer(func() { x.answerRepeat(m, earlier) })
	case x.refusedBefore(m, &n) || m.refusal != nil:
		return answer(func() { reject(m.refusal) })
	}
	o.ID = x.state.nextOrder(m.Member)
	n.Order, n.MarketToLimit = o.ID, o.MarketToLimit
	return action{note: n, commands: []market.Command{market.Submit{ISIN: n.ISIN, Order: o}}, reply: ifRefused(reject)}
}

// ifRefused is the reply to a command whose success is reported from its event.
func ifRefused(reject func(error)) func([]error) {
	return func(answers []error) {
		if answers[0] != nil {
			reject(answers[0])
		}
	}
}

// refusedBefore refuses a resent message that has had its turn and left no order. Tried again it might be
// carried out, although the member has been told that it was not.
func (x *Exchange) refusedBefore(m *message, n *note) bool {
	before := m.Resent && x.state.recent[n.key()] > 0
	if before {
		m.refuse(trading.ErrDuplicate, "this message was dealt with when it first came, and is not tried again")
	}
	return before
}

// answerRepeat answers a new order whose ClOrdID has been used, with the state of the order that has it. As
// FIX lays down, that is a status if the message says that it may be a repeat, and otherwise a refusal.
func (x *Exchange) answerRepeat(m *message, o *order) {
	if m.Resent {
		x.Gateway.Report(m.Member, 0, x.statusReport(o))
		return
	}
	named := *o
	named.ClOrdIDs = []string{m.Message.Get(fix.ClOrdID)}
	r := named.message(&report{execID: x.serialID(m.Member), execType: execRejected, time: time.Now()})
	x.refuseMessage(m, *r.Add(fix.OrdRejReason, orderCodes[trading.ErrDuplicate]), "the ClOrdID has been used today, and this is the state of its order")
}

// order reads the terms of a new order or a replacement.
func (m *message) order() book.Order {
	m.need(fix.OrderQty)
	m.need(fix.OrdType)
	o := book.Order{Member: m.Member, Side: m.side(true), Quantity: m.quantity(fix.OrderQty), Price: m.price(fix.Price)}
	switch m.oneOf(fix.OrdType, "123456789ABCDEFGHIJKLMP") {
	case "2":
		m.need(fix.Price)
	case "K":
		o.MarketToLimit = true
	default:
		m.refuse(errUnsupported, "the venue takes limit orders (40=2) and market-to-limit orders (40=K) (art. 16)")
	}
	validity := slices.Index(timesInForce[:], cmp.Or(m.oneOf(fix.TimeInForce, "01234567"), "0"))
	switch {
	case validity < 0:
		m.refuse(errUnsupported, "tag 59 must be 0 (day), 3 (IOC), 4 (FOK) or 6 (GTD), since no order outlives the day (Trading Guide §3)")
	case book.Validity(validity) == book.GoodTill && m.get(fix.ExpireTime) == "":
		m.refuse(errUnsupported, "59=6 needs a time of today in tag 126")
	case book.Validity(validity) == book.GoodTill:
		o.Until = m.time(fix.ExpireTime)
	}
	o.Validity = book.Validity(max(validity, 0))
	switch m.oneOf(fix.OrderCapacity, "AGIPRW") {
	case "G", "P":
		o.Origin.Account = trading.Principal
	case "R":
		o.Origin.Account = trading.MatchedPrincipal
	}
	// To pass over these would trade in a way that the member has ruled out.
	if !m.price(fix.MinQty).IsZero() || !m.price(fix.MaxFloor).IsZero() || !m.price(fix.StopPx).IsZero() || strings.ContainsAny(m.get(fix.ExecInst), "6G") {
		m.refuse(errUnsupported, "the venue has no minimum quantity, iceberg, stop, post-only or all-or-none orders")
	}
	return o
}

// amendOrder takes a replacement or a cancellation.
func (x *Exchange) amendOrder(m *message) action {
	x.allow(m, Broker)
	n := note{Type: noteType(m.Message.Type), Member: m.Member, ID: m.id(fix.ClOrdID, true), Orig: m.id(fix.OrigClOrdID, true)}
	o, earlier := x.state.byID[requestKey{m.Member, noteOrder, n.Orig}], x.state.byID[n.key()]
	reject := func(err error) { x.rejectAmendment(m, o, err) }
	switch {
	case earlier != nil && m.Resent:
		return answer(func() { x.Gateway.Report(m.Member, 0, x.statusReport(earlier)) })
	case earlier != nil:
		m.refuse(trading.ErrDuplicate, "the ClOrdID has been used today")
	case x.refusedBefore(m, &n):
	case o == nil:
		m.refuse(trading.ErrUnknown, "%s has had no order today with ClOrdID %q", m.Member, n.Orig)
	case o.Ended.IsZero() && o.clOrdID() != n.Orig:
		m.refuse(trading.ErrInvalid, "the order's ClOrdID is now %q", o.clOrdID())
	case m.symbol() != noSymbol && m.isin() != o.ISIN || cmp.Or(m.side(false), o.Side) != o.Side:
		m.refusal = &trading.Refusal{Reason: trading.ErrInvalid, Detail: "the instrument or the side is not the order's"}
	}
	if m.refusal != nil {
		return answer(func() { reject(m.refusal) })
	}
	n.ISIN, n.Order = o.ISIN, o.ID
	var command market.Command = market.Cancel{ISIN: o.ISIN, Member: m.Member, ID: o.ID}
	if n.Type == noteReplace {
		command = m.replacement(o)
	}
	if m.refusal != nil {
		return answer(func() { reject(m.refusal) })
	}
	return action{note: n, commands: []market.Command{command}, reply: ifRefused(reject)}
}

func (m *message) replacement(o *order) market.Modify {
	asked := m.order()
	if m.get(fix.TimeInForce) != "" && (asked.Validity != o.Validity || asked.Until.Sub(o.Until).Abs() >= time.Millisecond) {
		m.refuse(errUnsupported, "a replacement can change only the quantity and the price")
	}
	if asked.MarketToLimit && asked.Price.IsZero() {
		asked.Price = o.Price
	}
	// The book's total still has what was busted, and the member's no longer does.
	if asked.Quantity > 0 {
		asked.Quantity += o.Busted
	}
	return market.Modify{ISIN: o.ISIN, Change: book.Change{Member: o.Member, ID: o.ID, Quantity: asked.Quantity, Price: asked.Price}}
}

func (x *Exchange) rejectAmendment(m *message, o *order, err error) {
	orderID, status, reason, to := "NONE", execRejected, code(err, cancelCodes, other), "1"
	if o != nil {
		orderID, status = o.OrderID, o.status()
	} else if errors.Is(err, trading.ErrUnknown) {
		reason = unknownOrderToCancel
	}
	if noteType(m.Message.Type) == noteReplace {
		to = "2"
	}
	r := fix.Message{Type: "9"}
	r.Add(fix.OrderID, orderID).Add(fix.ClOrdID, m.Message.Get(fix.ClOrdID)).Add(fix.OrigClOrdID, m.Message.Get(fix.OrigClOrdID))
	r.Add(fix.OrdStatus, status).Add(fix.CxlRejResponseTo, to).Add(fix.CxlRejReason, reason).Add(fix.TransactTime, stamp(time.Now()))
	x.refuseMessage(m, r, err.Error())
}
