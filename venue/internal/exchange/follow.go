package exchange

import (
	"strconv"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

// follow takes in the market's next event, and tells the members whom it concerns.
func (x *Exchange) follow(e *book.Event) {
	s := x.state
	if s.Epoch == "" {
		s.Epoch = epoch(e.Time)
	}
	if date := calendar.DateOf(e.Time); date != s.Date {
		s.startDay(date)
		x.log.startDay(s)
	}
	n := s.Note
	s.Seq, s.Time, s.Note, x.ordinal = e.Seq, e.Time, note{}, 0
	if e.Kind == book.Noted {
		x.followNote(e)
		return
	}
	x.log.write(e)
	// A note tells only of its own command's event, and that of a refused command is followed by another's.
	if n.Member != e.Member || n.ISIN != e.ISIN && !n.ISIN.IsZero() || n.Order != e.Order.ID {
		n = note{}
	}
	if e.Kind == book.Listed {
		s.Instruments[e.ISIN] = new(instrument)
	}
	in := s.Instruments[e.ISIN]
	if in == nil {
		return
	}
	switch e.Kind {
	case book.Accepted, book.Modified, book.Cancelled:
		x.followOrder(e, &n)
	case book.Traded:
		seen, _ := e.Public()
		in.Quote, in.LastTrade = in.Quote.After(e.Trade), seen.Trade
		x.followFill(e, in, trading.Buy, e.Trade.Buyer)
		x.followFill(e, in, trading.Sell, e.Trade.Seller)
	case book.Busted:
		if in.LastTrade.Number == e.Trade.Number {
			in.LastTrade = trading.Trade{}
		}
		x.followBust(e, trading.Buy, e.Trade.Buyer)
		x.followBust(e, trading.Sell, e.Trade.Seller)
	case book.Quoted, book.Unquoted:
		x.followQuote(e, in, &n)
	case book.RFEOpened:
		in.RFE = e.RFE
		x.tellRFE(in)
	case book.RFEClosed:
		in.RFE = rfe.Request{}
		if e.Result.Outcome == rfe.Unquoted {
			s.Note = n // the quote's removal comes next
		}
	default:
		in.follow(e)
	}
	if e.Kind == book.Freed {
		delete(s.Instruments, e.ISIN)
	}
	x.followData(e)
	x.robots.follow(x, e)
}

func (in *instrument) follow(e *book.Event) {
	switch e.Kind {
	case book.Listed:
		in.Terms, _ = e.Terms.Listing()
		in.Phase = e.Phase
	case book.TermsChanged:
		in.Terms, _ = e.Terms.Listing()
	case book.PhaseChanged:
		in.Phase = e.Phase
	case book.ReferenceSet:
		in.Terms.Instrument.Reference = e.Price
	case book.StressChanged, book.ExemptionChanged:
		in.Conditions = e.Conditions
	default:
	}
}

func (x *Exchange) followNote(e *book.Event) {
	n, ours := parseNote(e.Note)
	switch {
	case !ours:
		return
	case n.Type == noteRobot:
		x.followSetting(n.Extra)
	case n.ID != "":
		x.state.remember(n.key())
		if !x.leads {
			x.Gateway.Prepare(n.Member)
		}
	}
	x.state.Note = n
	x.replyUpTo(e.Note)
}

func (x *Exchange) followOrder(e *book.Event, n *note) {
	s := x.state
	o := s.live[orderKey{e.Member, e.ISIN, e.Order.ID, 0}]
	if o == nil {
		o = &order{ISIN: e.ISIN, Order: e.Order, OrderID: s.name(e.Member, "O", uint64(e.Order.ID))}
		s.add(o)
	}
	execType, orig := execNew, ""
	switch {
	case e.Kind == book.Accepted:
		o.Open = e.Open
		if n.Type == noteOrder {
			o.Account, o.MarketToLimit = n.Extra, n.MarketToLimit
			s.rename(o, n.ID)
		}
	case e.Kind == book.Modified:
		execType, o.Open, o.Price, o.Quantity = execReplaced, e.Open, e.Order.Price, o.Filled+e.Open
		if n.Type == noteReplace {
			orig = n.Orig
			s.rename(o, n.ID)
		}
	case e.Cause == book.CauseRequested && n.Type == noteReplace:
		// The new total is no more than has filled. To the book that is a cancellation, and to FIX a filled order.
		execType, orig, o.Quantity = execReplaced, n.Orig, o.Filled
		s.rename(o, n.ID)
		s.end(o, 0)
	default:
		if e.Cause == book.CauseRequested && n.Type == noteCancel {
			orig = n.Orig
			s.rename(o, n.ID)
		}
		s.end(o, e.Cause)
		execType = o.status()
	}
	x.report(e, o, execType, func(r *report) {
		r.orig = orig
		if o.Cause != 0 {
			r.text = e.Cause.String()
		}
	})
}

// name returns an OrderID or an ExecID.
func (s *state) name(member trading.Member, sort string, n uint64) string {
	return string(member) + "-" + s.Epoch + "-" + sort + strconv.FormatUint(n, 10)
}

func (x *Exchange) followFill(e *book.Event, in *instrument, side trading.Side, party trading.Party) {
	s, t := x.state, &e.Trade
	key := orderKey{party.Member, e.ISIN, party.Order, 0}
	if party.Quote {
		key.side = side
	}
	o := s.live[key]
	switch {
	case o == nil && (!party.Quote || in.QuoteID == ""): // the robot needs no reports
		return
	case o == nil:
		o = &order{ISIN: e.ISIN, ClOrdIDs: []string{in.QuoteID}, OrderID: s.name(party.Member, "Q", s.member(party.Member).Execs+1)}
		o.Order = book.Order{Member: party.Member, Side: side, Quantity: party.Open + t.Quantity, Price: t.Price}
		s.add(o)
	}
	o.Open, o.Filled, o.Value = party.Open, o.Filled+t.Quantity, o.Value+int64(t.Quantity)*t.Price.Units()
	if o.Open == 0 {
		s.end(o, 0)
	}
	execID := x.report(e, o, execTrade, func(r *report) { r.trade = t })
	o.Fills = append(o.Fills, fill{t.Number, execID})
	s.byFill[fillKey{e.ISIN, t.Number, side}] = o
}

// followBust takes a trade out of an order's fills. The quantity does not go back on the book.
func (x *Exchange) followBust(e *book.Event, side trading.Side, party trading.Party) {
	t := &e.Trade
	o, ref := x.state.byFill[fillKey{e.ISIN, t.Number, side}], ""
	if o == nil && party.Quote {
		return
	}
	if o == nil { // the order has been forgotten, so the report has only what the event tells
		o = &order{ISIN: e.ISIN, OrderID: x.state.name(party.Member, "O", uint64(party.Order)), Filled: t.Quantity, Value: int64(t.Quantity) * t.Price.Units()}
		o.Order, o.Ended = book.Order{Member: party.Member, Side: side, Quantity: t.Quantity, Price: t.Price}, x.state.Date
	}
	for _, f := range o.Fills {
		if f.Trade == t.Number {
			ref = f.ExecID
		}
	}
	o.Filled, o.Busted, o.Value = o.Filled-t.Quantity, o.Busted+t.Quantity, o.Value-int64(t.Quantity)*t.Price.Units()
	if o.Ended.IsZero() { // FIX has a live order's LeavesQty as OrderQty less CumQty
		o.Quantity = o.Filled + o.Open
	}
	x.report(e, o, execBust, func(r *report) { r.trade, r.ref, r.text = t, ref, e.Cause.String() })
}

func (x *Exchange) followQuote(e *book.Event, in *instrument, n *note) {
	for _, side := range [...]trading.Side{trading.Buy, trading.Sell} {
		if o := x.state.live[orderKey{e.Member, e.ISIN, 0, side}]; o != nil {
			x.state.end(o, book.CauseRequested)
		}
	}
	if e.Kind == book.Unquoted && e.Cause != book.CauseRequested && in.QuoteID != "" {
		x.reportRemoval(e, in.QuoteID)
	}
	in.Quote, in.QuoteID = trading.Quote{}, ""
	if e.Kind == book.Quoted {
		in.Quote = e.Quote
	}
	if n.Type == noteQuote && e.Kind == book.Quoted {
		in.QuoteID = n.ID
	}
	own := n.Type == noteQuote && e.Kind == book.Quoted || n.Type == noteUnquote && e.Cause == book.CauseRequested
	if own && in.Answer != sim.Away { // the member takes the robot's place
		in.Answer = sim.Away
		x.robots.instruct(x, e.ISIN)
	}
}
