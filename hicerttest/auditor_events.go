package hicerttest

import (
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// follow takes in one event. What an order or a quote says is read from its command, so that an
// engine cannot vouch for itself; the command is then answered, and becomes nil.
func (a *Auditor) follow(e *book.Event, command *market.Command) {
	switch e.Kind {
	case book.Accepted, book.Modified, book.Quoted:
		a.answered(e, *command)
		*command = nil
	case book.Cancelled:
		if a.cancelled(e); e.Cause == book.CauseRequested {
			a.answered(e, *command)
			*command = nil
		}
	case book.Traded:
		a.traded(&e.Trade)
	case book.Unquoted:
		a.remove(a.quoteSide(trading.Buy))
		a.remove(a.quoteSide(trading.Sell))
		if !a.missed {
			a.within = nil
		}
	case book.RFEOpened:
		a.opened(e.RFE.Number)
	case book.RFEClosed:
		a.closed(e.RFE.Number, e.Result.Outcome)
	case book.PhaseChanged:
		a.phase = e.Phase
		over := e.Phase == calendar.Closed || e.Phase == calendar.Delisted
		a.require(!over || len(a.entries) == 0 && !a.rfeOpen(), NothingOutlivesClose, "an order, a quote or an RFE is left")
		a.startPass()
	case book.DynamicSet:
		a.dynamic = e.Price
	case book.ReferenceSet:
		a.setReference(e.Price)
	default:
	}
}

func (a *Auditor) answered(e *book.Event, command market.Command) {
	about := func(member trading.Member, id trading.OrderID) bool {
		return e.Order.Member == member && e.Order.ID == id
	}
	fits := false
	switch c := command.(type) {
	case market.Submit:
		if fits = e.Kind == book.Accepted && about(c.Order.Member, c.Order.ID); fits {
			a.accepted(c.Order)
		}
	case market.Modify:
		if fits = e.Kind != book.Accepted && about(c.Change.Member, c.Change.ID); fits && e.Kind == book.Modified {
			a.modified(a.order(&e.Order), c.Change)
		}
	case market.Cancel:
		fits = e.Kind == book.Cancelled && about(c.Member, c.ID)
	case market.Quote:
		a.require(!a.rfeOpen(), EntryChecked, "a plain quote enters during an RFE")
		fits, a.flagged = e.Kind == book.Quoted, c.Quote.RFE
		a.quoted(c.Quote, a.newRank())
	case market.ValidateWith:
		fits = e.Kind == book.Quoted
		a.quoted(c.Quote, a.barrier)
	}
	if !fits {
		a.fail(CommandsAnswered, fmt.Sprintf("the event %q has no command", e.Summary()))
	}
}

func (a *Auditor) newRank() int {
	a.ranks += 2
	return a.ranks
}

func (a *Auditor) admit(o book.Order, needsQuote bool) {
	a.require(a.phase == calendar.PreTrading || a.phase == calendar.Continuous && (a.within != nil || !needsQuote),
		EntryChecked, "something enters while the book takes nothing")
	if err := a.checker.Check(o); err != nil {
		a.fail(EntryChecked, err.Error())
	}
}

func (a *Auditor) accepted(o book.Order) {
	a.require(a.order(&o) == nil, EntryChecked, "an order has the ID of a live one")
	if o.MarketToLimit {
		if other := a.display(o.Side.Opposite()); len(other) > 0 {
			o.Price = other[0].Price
		}
		o.MarketToLimit = false
	}
	a.admit(o, true)
	a.incoming = &entry{Order: o, open: o.Quantity, rank: a.newRank(), staged: a.rfeOpen()}
	a.entries = append(a.entries, a.incoming)
}

func (a *Auditor) modified(o *entry, c book.Change) {
	if o == nil || c.Quantity <= o.Quantity-o.open {
		a.fail(QuantityConserved, "a modified order has nothing open")
		return
	}
	if c.Quantity != o.Quantity || c.Price != o.Price {
		o.open += c.Quantity - o.Quantity
		o.Quantity, o.Price, o.rank, o.staged, a.incoming = c.Quantity, c.Price, a.newRank(), a.rfeOpen(), o
	}
	a.admit(o.Order, true)
}

func (a *Auditor) quoted(q trading.Quote, rank int) {
	for i, to := range [...]trading.QuoteSide{q.Bid, q.Ask} {
		o := book.Order{Member: a.instrument.Specialist, Side: sides[i], Quantity: to.Quantity, Price: to.Price}
		old := a.quoteSide(o.Side)
		switch {
		case to.IsZero():
		case old != nil && old.Price == to.Price && old.open == to.Quantity:
			old.changed = rank // the rank that it would have had, but for our choice that it keeps its own
		default:
			a.admit(o, false)
			a.remove(old)
			a.entries = append(a.entries, &entry{Order: o, open: to.Quantity, rank: rank, changed: rank, quote: true})
		}
	}
	a.startPass()
}

func (a *Auditor) cancelled(e *book.Event) {
	o := a.order(&e.Order)
	if o == nil || o.open != e.Open {
		a.fail(QuantityConserved, fmt.Sprintf("%q is not what was open", e.Summary()))
		return
	}
	a.require(o.Validity != book.FOK || o.open == o.Quantity, FOKAllOrNothing, "a FOK order is cancelled after a fill")
	a.require(e.Cause != book.CauseExpired || o.Until.Equal(a.now), ExpiresOnTime, "an order expires at another time than its own")
	a.remove(o)
}

func (a *Auditor) opened(number rfe.Number) {
	a.require(!a.rfeOpen() && number == a.request+1, RFEClosesOnce, "an RFE opens out of turn")
	a.request, a.deadline = number, a.now.Add(600*time.Millisecond)
	if a.barrier = a.newRank() - 1; a.incoming != nil {
		a.barrier = a.incoming.rank - 1
	}
	for _, o := range a.entries {
		o.staged = a.reachesQuote(o)
	}
}

func (a *Auditor) closed(number rfe.Number, outcome rfe.Outcome) {
	a.require(a.rfeOpen() && number == a.request, RFEClosesOnce, "an RFE closes that is not open")
	a.require(!a.now.After(a.deadline) && (outcome != rfe.Timeout || a.now.Equal(a.deadline)), RFEClosesOnce, "an RFE closes at the wrong time")
	a.deadline = time.Time{}
	a.startPass()
	a.missed = outcome.Missed()
	for _, o := range a.entries {
		if outcome == rfe.Validated && (o.staged || a.reachesQuote(o)) {
			a.takers = append(a.takers, o)
		}
		o.staged = o.staged && o.rank > a.barrier
	}
}

func (a *Auditor) traded(t *trading.Trade) {
	buyer, seller := a.find(t.Buyer, trading.Buy), a.find(t.Seller, trading.Sell)
	check := func(ok bool, invariant Invariant) {
		if !ok {
			a.fail(invariant, t.String())
		}
	}
	if check(buyer != nil && seller != nil && buyer.Side == trading.Buy && seller.Side == trading.Sell &&
		t.Quantity > 0 && t.Quantity <= min(buyer.open, seller.open), QuantityConserved); a.err != nil {
		return
	}
	check(a.phase == calendar.Continuous, OnlyContinuous)
	check(!a.rfeOpen(), NoTradeDuringRFE)
	if check(a.within != nil, NoTradeUnquoted); a.err != nil {
		return
	}
	for _, e := range [...]*entry{buyer, seller} {
		check(e.quote || e.allows(t.Price), WithinLimit)
		check(e.Until.IsZero() || e.Until.After(a.now), ExpiresOnTime)
	}
	check(a.within.Contains(t.Price), WithinRange)
	check(!a.terms.BreachesLimit2(a.dynamic, t.Price), WithinLimit2)
	if earlier, later := inTime(buyer, seller); earlier.quote || later.quote {
		check(earlier.quote && t.Price == earlier.Price || later.quote && t.Price == later.Price, QuotePrice)
		check(!a.flagged || a.takers != nil, FlaggedValidated)
	} else {
		check(t.Price == a.within.Clamp(earlier.Price), EarlierPrice)
	}
	for _, e := range [...]*entry{buyer, seller} {
		if own := a.quoteSide(e.Side); a.err == nil && own != nil && byPriceTime(own, e) < 0 {
			a.fail(QuoteKeepsPriority, t.String())
			a.passedKeptRank = e.Price == own.Price && e.rank < own.changed
		}
	}
	check(a.hasPriority(buyer, seller) && a.hasPriority(seller, buyer) || a.takesTurn(buyer, seller) || a.takesTurn(seller, buyer), PriceTimePriority)

	a.dynamic = t.Price
	for _, e := range [...]*entry{buyer, seller} {
		if e.open -= t.Quantity; e.open == 0 {
			a.remove(e)
		}
	}
}

// firstAmong reports whether e ranks ahead of every rival on its side.
func (a *Auditor) firstAmong(e *entry, rival func(*entry) bool) bool {
	return !slices.ContainsFunc(a.entries, func(o *entry) bool { return o.Side == e.Side && byPriceTime(o, e) < 0 && rival(o) })
}

// hasPriority is price-time priority, in which a FOK order skips other FOK orders.
func (a *Auditor) hasPriority(e, against *entry) bool {
	return a.firstAmong(e, func(o *entry) bool { return o.Validity != book.FOK || against.Validity != book.FOK })
}

// takesTurn is the order of play after a validation: the first taker meets what is first on display.
func (a *Auditor) takesTurn(taker, resting *entry) bool {
	isTaker := func(o *entry) bool { return slices.Contains(a.takers, o) }
	return isTaker(taker) && a.firstAmong(taker, isTaker) && !resting.staged && a.firstAmong(resting, displayed)
}
