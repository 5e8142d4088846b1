package hicerttest

import (
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// This file is art. 15, for the reference engine.

var sides = []trading.Side{trading.Buy, trading.Sell}

func displayed(e *entry) bool { return !e.staged }
func anyEntry(*entry) bool    { return true }

// queue returns the picked entries of a side by price, then time.
func (r *reference) queue(side trading.Side, pick func(*entry) bool) []*entry {
	queue := slices.DeleteFunc(slices.Clone(r.entries), func(e *entry) bool { return e.Side != side || !pick(e) })
	slices.SortFunc(queue, byPriceTime)
	return queue
}

func byPriceTime(a, b *entry) int {
	switch {
	case a.Price == b.Price:
		return a.rank - b.rank
	case a.allows(b.Price):
		return -1
	}
	return 1
}

// allows reports whether p is within e's limit.
func (e *entry) allows(p price.Price) bool {
	return p == e.Price || p.Less(e.Price) == (e.Side == trading.Buy)
}

func (r *reference) ordersByTime(pick func(*entry) bool) (orders []*entry) {
	for _, e := range r.entries {
		if !e.quote && pick(e) {
			orders = append(orders, e)
		}
	}
	slices.SortFunc(orders, func(a, b *entry) int { return a.rank - b.rank })
	return orders
}

func (r *reference) quoteSide(side trading.Side) *entry {
	if i := slices.IndexFunc(r.entries, func(e *entry) bool { return e.quote && e.Side == side }); i >= 0 {
		return r.entries[i]
	}
	return nil
}

func (r *reference) quote() (q trading.Quote) {
	for i, side := range []*trading.QuoteSide{&q.Bid, &q.Ask} {
		if e := r.quoteSide(sides[i]); e != nil {
			*side, q.RFE = trading.QuoteSide{Quantity: e.open, Price: e.Price}, r.flagged
		}
	}
	return q
}

func (r *reference) quoted() bool { return quoted(r.quote(), r.instrument.Method) }

func quoted(q trading.Quote, method trading.Method) bool {
	return !q.Bid.IsZero() && (!q.Ask.IsZero() || method == trading.BidOnly)
}

func rangeOf(q trading.Quote) price.Band {
	if q.Ask.IsZero() {
		return price.Band{Low: q.Bid.Price, High: price.Max()}
	}
	return price.Band{Low: q.Bid.Price, High: q.Ask.Price}
}

func (r *reference) reachesQuote(o *entry) bool {
	facing := r.quoteSide(o.Side.Opposite())
	return !o.quote && facing != nil && o.allows(facing.Price)
}

// pass is what holds for one run of matching.
type pass struct {
	within       price.Band
	firm, missed bool
}

// arrive gives a new or changed order its time priority, and stages or matches it.
func (r *reference) arrive(o *entry) {
	o.rank = r.newRank()
	o.changed = o.rank
	if o.staged = r.rfeOpen(); !o.staged {
		r.match(o)
	}
}

// match is an ordinary pass, which may stop for an RFE.
func (r *reference) match(incoming *entry) {
	if r.phase != calendar.Continuous || !r.quoted() {
		return
	}
	if r.uncross(pass{within: rangeOf(r.quote()), firm: !r.flagged}) {
		r.openRFE(incoming)
	} else {
		r.finish()
	}
}

// uncross matches the best bid with the best ask while they cross, or until it needs an RFE.
func (r *reference) uncross(p pass) (needsRFE bool) {
	for r.phase == calendar.Continuous {
		bids, asks := r.queue(trading.Buy, anyEntry), r.queue(trading.Sell, anyEntry)
		if len(bids) == 0 || len(asks) == 0 || !bids[0].allows(asks[0].Price) {
			break
		}
		earlier, later := inTime(bids[0], asks[0])
		at, may, rejected := p.price(earlier, later)
		if !earlier.quote && !later.quote && !rejected && at != earlier.Price {
			r.rely(edgeOfRange)
		}
		switch {
		case !p.firm && (earlier.quote || later.quote):
			return true
		case earlier.Validity == book.FOK:
			needsRFE = r.fillOrKill(p, earlier, anyEntry)
		case later.Validity == book.FOK:
			needsRFE = r.fillOrKill(p, later, anyEntry)
		case rejected:
			r.cancel(later, book.CauseOutsideQuote)
		case !may:
			return false
		default:
			r.trade(earlier, later, at)
		}
		if needsRFE {
			return true
		}
	}
	return false
}

func inTime(a, b *entry) (earlier, later *entry) {
	if b.rank < a.rank {
		return b, a
	}
	return a, b
}

// price says where two entries would trade, whether they may, and whether the later is rejected.
func (p pass) price(a, b *entry) (at price.Price, may, rejected bool) {
	earlier, later := inTime(a, b)
	at = earlier.Price
	switch {
	case later.quote:
		at = later.Price
	case earlier.quote || p.within.Contains(at):
	case p.missed || a.staged && b.staged:
		return at, false, true
	default:
		at = p.within.Clamp(at)
	}
	return at, a.allows(at) && b.allows(at), false
}

// fillOrKill is Trading Guide §3.
func (r *reference) fillOrKill(p pass, o *entry, against func(*entry) bool) (needsRFE bool) {
	var fills []*entry
	need := o.open
	for _, e := range r.queue(o.Side.Opposite(), against) {
		if e.Validity == book.FOK {
			continue
		}
		at, may, _ := p.price(o, e)
		if need <= 0 || !may {
			break
		}
		if earlier, _ := inTime(o, e); !e.quote && at != earlier.Price {
			r.rely(edgeOfRange)
		}
		if e.quote && !p.firm {
			return true
		}
		fills, need = append(fills, e), need-e.open
		if e.quote && need > 0 {
			r.rely(rangeHolds)
		}
	}
	if need > 0 {
		r.cancel(o, book.CauseFOK)
		return false
	}
	dynamic := r.dynamic
	for _, e := range fills {
		at, _, _ := p.price(o, e)
		if r.suspends(o, e, dynamic, at) {
			return false
		}
		dynamic = at
	}
	for _, e := range fills {
		at, _, _ := p.price(o, e)
		r.trade(o, e, at)
	}
	return false
}

func (r *reference) trade(buyer, seller *entry, at price.Price) {
	if r.suspends(buyer, seller, r.dynamic, at) {
		return
	}
	if buyer.Side == trading.Sell {
		buyer, seller = seller, buyer
	}
	quantity := min(buyer.open, seller.open)
	for _, e := range []*entry{buyer, seller} {
		if e.open -= quantity; e.open == 0 {
			r.remove(e)
		}
	}
	r.dynamic = at
	r.trades++
	r.emit(book.Event{Kind: book.Traded, Trade: trading.Trade{
		ISIN: r.instrument.ISIN, Number: r.trades, Time: r.now, Quantity: quantity, Price: at, Buyer: buyer.party(), Seller: seller.party(),
	}})
	if buyer.quote && buyer.open == 0 || seller.quote && seller.open == 0 {
		r.rely(rangeHolds)
	}
}

// suspends is art. 19 b.
func (r *reference) suspends(a, b *entry, dynamic, at price.Price) bool {
	terms := r.terms()
	if within(at, dynamic, terms.limit2) {
		return false
	}
	r.emit(book.Event{Kind: book.Breached, Price: at, MayDeclareStress: !within(at, dynamic, terms.stress)})
	if b.changed > a.changed {
		a = b
	}
	if a.quote {
		r.removeQuote(book.CauseLimit2)
	} else {
		r.cancel(a, book.CauseLimit2)
	}
	r.resumes = r.now.Add(90 * time.Second)
	r.announcePhase()
	return true
}

// finish ends a pass: nothing stays staged, and no IOC or FOK order stays at all.
func (r *reference) finish() {
	for _, o := range r.ordersByTime(func(o *entry) bool { return o.staged || o.Validity >= book.IOC }) {
		o.staged = false
		if cause, ok := restCause[o.Validity]; ok {
			r.cancel(o, cause)
		}
	}
}

var restCause = map[book.Validity]book.Cause{book.IOC: book.CauseIOC, book.FOK: book.CauseFOK}

func (r *reference) rfeOpen() bool { return !r.opened.IsZero() }

func (r *reference) openRFE(incoming *entry) {
	if r.confirmed {
		r.rely(staysFlagged)
	}
	for _, o := range r.ordersByTime(r.reachesQuote) {
		o.staged = true
	}
	if r.barrier = r.newRank() - 1; incoming != nil {
		r.barrier = incoming.rank - 1
	}
	r.opened = r.now
	r.request = rfe.Request{ISIN: r.instrument.ISIN, Number: r.request.Number + 1, Deadline: r.now.Add(600 * time.Millisecond)}
	r.emit(book.Event{Kind: book.RFEOpened, Member: r.instrument.Specialist, RFE: r.request})
}

// closeRFE returns the pass that follows, in which the quote is firm.
func (r *reference) closeRFE(outcome rfe.Outcome) pass {
	if r.restated { // which the display has hidden until now
		r.rely(totalQuantity)
	}
	r.restated = false
	if r.rfeOpen() {
		r.emit(book.Event{Kind: book.RFEClosed, Member: r.instrument.Specialist, RFE: r.request, Result: rfe.Result{Outcome: outcome, Elapsed: r.now.Sub(r.opened)}})
	}
	r.opened = time.Time{}
	return pass{within: rangeOf(r.quote()), firm: true, missed: outcome == rfe.Timeout || outcome == rfe.Unquoted}
}

// miss is art. 15 i.
func (r *reference) miss(outcome rfe.Outcome, cause book.Cause) {
	p := r.closeRFE(outcome)
	r.removeQuote(cause)
	r.uncross(p)
	r.finish()
}

func (r *reference) withdrawIfIdle() {
	if r.rfeOpen() && !slices.ContainsFunc(r.entries, func(o *entry) bool { return o.staged && r.reachesQuote(o) }) {
		r.rely(withdrawal)
		r.uncross(r.closeRFE(rfe.Withdrawn))
		r.finish()
	}
}

// validate is art. 15 ii.
func (r *reference) validate(number rfe.Number, q *trading.Quote) error {
	if !r.rfeOpen() || number != r.request.Number {
		return trading.ErrNoRFE
	}
	if q != nil {
		q.RFE = true
		if err := r.setQuote(*q, r.barrier); err != nil {
			return err
		}
	}
	p := r.closeRFE(rfe.Validated)
	r.confirmed = true
	takers := r.takersInTurn()
	if slices.ContainsFunc(takers, func(o *entry) bool { return o.Side != takers[0].Side }) {
		r.rely(orderOfPlay)
	}
	r.play(p, takers)
	return nil
}

// play is the pass after a validation: the takers have their turns, and then all uncross together.
func (r *reference) play(p pass, takers []*entry) {
	for _, o := range takers {
		o.staged = o.rank > r.barrier
	}
	for _, o := range takers {
		r.take(p, o)
	}
	r.uncross(p)
	r.finish()
}

// takersInTurn gives the order of play after a validation: the side with the oldest taker, then the
// other. A taker that stands behind the quote at the quote's own price goes last, or it would take
// an order that the quote has the right to meet first (art. 15 ii).
func (r *reference) takersInTurn() []*entry {
	isTaker := func(o *entry) bool { return o.staged || r.reachesQuote(o) }
	first := r.ordersByTime(isTaker)[0].Side
	own := r.quoteSide(first)
	waits := func(o *entry) bool { return own != nil && o.Price == own.Price && o.rank > own.rank }
	return slices.Concat(
		r.queue(first, func(o *entry) bool { return isTaker(o) && !waits(o) }),
		r.queue(first.Opposite(), isTaker),
		r.queue(first, func(o *entry) bool { return isTaker(o) && waits(o) }),
	)
}

// take matches one order against what is on display.
func (r *reference) take(p pass, o *entry) {
	for o.open > 0 && r.phase == calendar.Continuous {
		if o.Validity == book.FOK {
			r.fillOrKill(p, o, displayed)
			return
		}
		other := r.queue(o.Side.Opposite(), displayed)
		if len(other) == 0 {
			return
		}
		at, may, _ := p.price(o, other[0])
		if at != o.Price && at != other[0].Price {
			r.rely(edgeOfRange)
		}
		if !may {
			return
		}
		r.trade(o, other[0], at)
	}
}
