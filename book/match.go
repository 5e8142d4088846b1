package book

import (
	"iter"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// pass is one run of matching, from what sets it off until no more can trade (art. 15).
type pass struct {
	// within is the prices at which two orders may trade: the quote's range when the pass began. It
	// holds to the end, even if trades use up a side of the quote on the way.
	within price.Band
	// flagged says that the quote may not trade before it is validated.
	flagged bool
	// missed says that the pass follows an RFE that the Specialist did not validate (art. 15 i).
	missed bool
	// foks is the staged FOK orders of each side, best first. They are kept off display, where they
	// could be filled in part.
	foks bySide[[]*ladder.Entry]
}

func (b *Book) newPass() pass { return pass{within: b.quoteRange(), flagged: b.quote.flagged} }

// enter handles a new or changed order. While an RFE is open it is staged (art. 15 a 2). Otherwise it
// trades as far as it can, and then opens an RFE, rests on display or, if IOC or FOK, is cancelled.
func (b *Book) enter(incoming *ladder.Entry) {
	if b.rfe.IsOpen() {
		b.stage(incoming)
		return
	}
	if b.phase == calendar.Continuous && (b.orders.Crosses(incoming) || b.quote.reachedBy(incoming)) {
		p := b.newPass()
		needsRFE := b.take(&p, incoming)
		if needsRFE {
			b.openRFE(incoming)
			return
		}
	}
	if incoming.Open > 0 && !validity(incoming).immediate() {
		b.orders.Show(incoming)
	} else {
		b.cancelImmediate(incoming)
	}
}

// cancelImmediate cancels what is left of o, if it is an IOC or a FOK order (Trading Guide §3).
func (b *Book) cancelImmediate(o *ladder.Entry) {
	switch {
	case o.Open == 0:
	case validity(o) == IOC:
		b.cancel(o, CauseIOC)
	case validity(o) == FOK:
		b.cancel(o, CauseFOK)
	}
}

// take matches one order against what is on display, until it meets an entry that it may not
// trade with. It reports whether that entry is a flagged quote.
func (b *Book) take(p *pass, taker *ladder.Entry) (needsRFE bool) {
	if validity(taker) == FOK {
		fills, needsRFE := b.tryFOK(p, taker)
		if !fills {
			return needsRFE
		}
	}
	for taker.Open > 0 && b.phase == calendar.Continuous {
		resting := b.best(taker.Side.Opposite())
		if resting == nil || !taker.Accepts(resting.Price) {
			break
		}
		if resting.Quote && p.flagged {
			return true
		}
		at, ok := p.tradePrice(taker, resting)
		if !ok {
			break
		}
		b.trade(taker, resting, at)
	}
	return false
}

// resumeMatching uncrosses the book after a new quote, the open or a suspension.
func (b *Book) resumeMatching() {
	if b.phase == calendar.Continuous && b.quoted() && b.orders.Len() > 0 {
		p := b.newPass()
		b.uncross(&p)
	}
}

// uncross matches the best bid with the best ask for as long as they cross, that is, the bid is at or
// above the ask. Two orders that have no price within the quote's range may stay crossed.
func (b *Book) uncross(p *pass) {
	for b.phase == calendar.Continuous {
		bid, ask := p.first(trading.Buy, b.best(trading.Buy)), p.first(trading.Sell, b.best(trading.Sell))
		if bid == nil || ask == nil || bid.Price.Less(ask.Price) {
			return
		}
		earlier, later := byTime(bid, ask)
		at, ok := p.tradePrice(bid, ask)
		switch {
		case p.flagged && (bid.Quote || ask.Quote):
			b.openRFE(nil)
			return
		case validity(earlier) == FOK:
			b.take(p, earlier)
		case validity(later) == FOK:
			b.take(p, later)
		case ok:
			b.trade(bid, ask, at)
		case p.rejectsLater(bid, ask):
			b.cancel(later, CauseOutsideQuote)
		default:
			return
		}
	}
}

// tradePrice returns the price at which two crossing entries trade, and false if they may not.
// Against the quote an order is always the aggressor, and so gets the quote's price. Two orders
// trade at the earlier one's, brought into the quote's range if both limits allow (art. 15 a).
func (p *pass) tradePrice(x, y *ladder.Entry) (price.Price, bool) {
	switch {
	case x.Quote:
		return x.Price, true
	case y.Quote:
		return y.Price, true
	}
	earlier, _ := byTime(x, y)
	if p.within.Contains(earlier.Price) {
		return earlier.Price, true
	}
	edge := p.within.Clamp(earlier.Price)
	return edge, x.Accepts(edge) && y.Accepts(edge) && !p.rejectsLater(x, y)
}

// rejectsLater reports whether x and y fall under the stricter rule for the end of an RFE (art. 15 i,
// ii). They then trade at the earlier one's price or not at all: if that is outside the quote's range,
// the later order is rejected. It holds after a missed validation, and for two orders that are both
// staged.
func (p *pass) rejectsLater(x, y *ladder.Entry) bool { return p.missed || x.Staged && y.Staged }

// best returns the first entry on display on a side, order or quote, or nil.
func (b *Book) best(side trading.Side) *ladder.Entry {
	return ahead(b.orders.Best(side), b.quote.side(side))
}

// first returns whichever ranks first of best and the side's staged FOK orders.
func (p *pass) first(side trading.Side, best *ladder.Entry) *ladder.Entry {
	for foks := p.foks.of(side); len(*foks) > 0; *foks = (*foks)[1:] {
		if (*foks)[0].Open > 0 {
			return ahead(best, (*foks)[0])
		}
	}
	return best
}

// ahead returns whichever of e and rival ranks first. e may be nil, and a rival with no open quantity
// does not count.
func ahead(e, rival *ladder.Entry) *ladder.Entry {
	if rival.Open > 0 && (e == nil || ladder.ByPriceTime(rival, e) < 0) {
		return rival
	}
	return e
}

// displayed returns a side's orders and quote in rank order.
func (b *Book) displayed(side trading.Side) iter.Seq[*ladder.Entry] {
	return func(yield func(*ladder.Entry) bool) {
		order, quoteDone := b.orders.Best(side), false
		for {
			e := order
			if !quoteDone {
				e = ahead(order, b.quote.side(side))
			}
			if e == nil || !yield(e) {
				return
			}
			if e.Quote {
				quoteDone = true
			} else {
				order = b.orders.Next(order)
			}
		}
	}
}
