package exchange

import (
	"slices"
	"time"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

// scope reads whether a mass request is for one instrument (1) or for all (7).
func (m *message) scope(tag fix.Tag, valid string) trading.ISIN {
	m.need(tag)
	switch m.oneOf(tag, valid) {
	case "1":
		return m.isin()
	case "7":
	default:
		m.refuse(errUnsupported, "tag %d must be 1 (one instrument) or 7 (all orders)", tag)
	}
	return trading.ISIN{}
}

// massCancel is the kill switch, which also removes a Specialist's quotes.
func (x *Exchange) massCancel(m *message) action {
	x.allow(m, Broker)
	n := note{Type: noteMassCancel, Member: m.Member, ID: m.id(fix.ClOrdID, true), ISIN: m.scope(fix.MassCancelRequestType, "1234567")}
	if m.side(false) != 0 {
		m.refuse(errUnsupported, "the kill switch covers both sides, so leave out tag 54")
	}
	reply := func(err error, affected string) {
		kind := m.Message.Get(fix.MassCancelRequestType)
		r := fix.Message{Type: "r"}
		r.Add(fix.ClOrdID, n.ID).Add(fix.OrderID, x.serialID(m.Member)).Add(fix.MassCancelRequestType, kind).Add(fix.TransactTime, stamp(time.Now()))
		if !n.ISIN.IsZero() {
			addInstrument(&r, n.ISIN)
		}
		if err == nil {
			x.Gateway.Report(m.Member, 0, *r.Add(fix.MassCancelResponse, kind).Add(fix.TotalAffectedOrders, affected))
			return
		}
		// The stock dictionary has 532 as one character, so its value for "other" cannot be sent.
		reason := code(err, map[trading.Reason]string{trading.ErrUnknown: "1"}, "0")
		x.refuseMessage(m, *r.Add(fix.MassCancelResponse, "0").Add(fix.MassCancelRejectReason, reason), err.Error())
	}
	switch {
	case m.refusal != nil:
		return answer(func() { reply(m.refusal, "") })
	case m.Resent && x.state.recent[n.key()] > 0: // done again, it would cancel the orders that came after it
		return answer(func() { reply(nil, "") })
	}
	return action{note: n, commands: []market.Command{market.CancelAll{ISIN: n.ISIN, Member: m.Member}}, reply: func(answers []error) {
		reply(answers[0], number(len(x.state.liveOrders(m.Member, n.ISIN)))) // their cancellations come next
	}}
}

func (x *Exchange) orderStatus(m *message) action {
	id, request := m.id(fix.ClOrdID, true), m.id(fix.OrdStatusReqID, false)
	m.side(false)
	return answer(func() {
		if o := x.state.byID[requestKey{m.Member, noteOrder, id}]; o != nil {
			r := x.statusReport(o)
			x.Gateway.Tell(m.Member, *r.Add(fix.OrdStatusReqID, request))
			return
		}
		r := x.emptyReport(m, execStatus)
		x.refuseMessage(m, *r.Add(fix.OrdStatusReqID, request).Add(fix.OrdRejReason, unknownOrder), "no order has had that ClOrdID today")
	})
}

// massStatus reports the member's live orders. With none, one report says so.
func (x *Exchange) massStatus(m *message) action {
	id, isin, side := m.id(fix.MassStatusReqID, true), m.scope(fix.MassStatusReqType, "12345678"), m.side(false)
	return answer(func() {
		orders := slices.DeleteFunc(x.state.liveOrders(m.Member, isin), func(o *order) bool { return side != 0 && o.Side != side })
		count := func(r fix.Message, total int, last bool) fix.Message {
			return *r.Add(fix.MassStatusReqID, id).Add(fix.TotNumReports, number(total)).Add(fix.LastRptRequested, yesNo(last))
		}
		switch {
		case m.refusal != nil:
			x.refuseMessage(m, count(x.emptyReport(m, execStatus), 0, true), m.refusal.Error())
			return
		case len(orders) == 0:
			r := count(x.emptyReport(m, execStatus), 0, true)
			x.Gateway.Tell(m.Member, *r.Add(fix.Text, "no order is live"))
		}
		for i, o := range orders {
			x.postpone(m.Member, func() { x.Gateway.Tell(m.Member, count(x.statusReport(o), len(orders), i == len(orders)-1)) })
		}
	})
}

// postpone adds a part to a long answer. The member's next message waits for its end, and the others do not.
func (x *Exchange) postpone(member trading.Member, send func()) {
	x.later[member] = append(x.later[member], send)
}
