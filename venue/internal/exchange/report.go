package exchange

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

// The values of ExecType. OrdStatus shares those that end an order.
const (
	execNew       = "0"
	execCancelled = "4"
	execReplaced  = "5"
	execRejected  = "8"
	execExpired   = "C"
	execTrade     = "F"
	execBust      = "H"
	execStatus    = "I"

	statusPartlyFilled = "1"
	statusFilled       = "2"
)

var timesInForce = [...]string{book.Day: "0", book.GoodTill: "6", book.IOC: "3", book.FOK: "4"}

// status returns OrdStatus. An order with nothing open that has not filled, as after a bust, is cancelled.
func (o *order) status() string {
	switch {
	case o.Ended.IsZero() && o.Filled == 0:
		return execNew
	case o.Ended.IsZero():
		return statusPartlyFilled
	case o.Cause == book.CauseExpired:
		return execExpired
	case o.Cause == 0 && o.Filled >= o.Quantity:
		return statusFilled
	}
	return execCancelled
}

// average returns the mean price of the fills that stand, rounded to eight decimals.
func (o *order) average() string {
	if o.Filled <= 0 {
		return "0"
	}
	return price.FromUnits((o.Value + int64(o.Filled)/2) / int64(o.Filled)).String()
}

// report is what an execution report has beyond the state of its order.
type report struct {
	execID, execType string
	time             time.Time
	orig, ref, text  string
	trade            *trading.Trade
}

func (o *order) message(r *report) fix.Message {
	m := fix.Message{Type: "8", Fields: make([]fix.Field, 0, 24)}
	m.Add(fix.OrderID, o.OrderID).Add(fix.ClOrdID, o.clOrdID()).Add(fix.OrigClOrdID, r.orig).Add(fix.ExecID, r.execID).Add(fix.ExecRefID, r.ref)
	m.Add(fix.ExecType, r.execType).Add(fix.OrdStatus, o.status()).Add(fix.Account, o.Account)
	ordType := "2"
	if o.MarketToLimit {
		ordType = "K"
	}
	addInstrument(&m, o.ISIN).Add(fix.Side, number(int(o.Side))).Add(fix.OrderQty, number(o.Quantity))
	m.Add(fix.OrdType, ordType).Add(fix.Price, o.Price.String()).Add(fix.TimeInForce, timesInForce[o.Validity])
	if o.Validity == book.GoodTill {
		m.Add(fix.ExpireTime, stamp(o.Until))
	}
	if t := r.trade; t != nil {
		m.Add(fix.LastQty, number(t.Quantity)).Add(fix.LastPx, t.Price.String()).Add(fix.SecondaryExecID, number(t.Number))
	}
	m.Add(fix.LeavesQty, number(o.Open)).Add(fix.CumQty, number(o.Filled)).Add(fix.AvgPx, o.average())
	return *m.Add(fix.TransactTime, stamp(r.time)).Add(fix.Text, r.text)
}

// report tells a member what an event has done to its order, and returns the ExecID. That is counted on
// every node and in every replay, whether or not the report is sent.
func (x *Exchange) report(e *book.Event, o *order, execType string, fill func(*report)) string {
	m := x.state.member(o.Member)
	m.Execs++
	r := report{execID: x.state.name(o.Member, "E", m.Execs), execType: execType, time: e.Time}
	if mark := x.mark(); x.reports && (len(o.ClOrdIDs) > 0 || x.Gateway.Known(o.Member)) {
		fill(&r)
		x.Gateway.Report(o.Member, mark, o.message(&r))
	}
	return r.execID
}

// mark numbers the reports of the event under way, by which the gateway drops those that a replay repeats.
func (x *Exchange) mark() uint64 {
	x.ordinal++
	return x.state.Seq<<2 | x.ordinal
}

// serialID returns an ID for an answer that no event is behind.
func (x *Exchange) serialID(member trading.Member) string {
	m := x.state.member(member)
	m.serial++
	return string(member) + "-" + epoch(x.started) + "-A" + number(m.serial)
}

// statusReport returns an order's state, for a request that asks for it.
func (x *Exchange) statusReport(o *order) fix.Message {
	return o.message(&report{execID: x.serialID(o.Member), execType: execStatus, time: time.Now()})
}

// emptyReport is the start of a report about no order, with the fields that FIX requires of every one.
func (x *Exchange) emptyReport(m *message, execType string) fix.Message {
	const undisclosed = "7"
	side := m.Message.Get(fix.Side)
	if side == "" {
		side = undisclosed
	}
	r := fix.Message{Type: "8"}
	r.Add(fix.OrderID, "NONE").Add(fix.ClOrdID, m.Message.Get(fix.ClOrdID)).Add(fix.ExecID, x.serialID(m.Member))
	r.Add(fix.ExecType, execType).Add(fix.OrdStatus, execRejected).Add(fix.Symbol, m.symbol()).Add(fix.Side, side)
	if isin, err := trading.ParseISIN(m.symbol()); err == nil {
		r.Add(fix.SecurityID, isin.String()).Add(fix.SecurityIDSource, "4")
	}
	return *r.Add(fix.LeavesQty, "0").Add(fix.CumQty, "0").Add(fix.AvgPx, "0").Add(fix.TransactTime, stamp(time.Now()))
}
