package book

import (
	"iter"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// pass is one run of matching (art. 15).
type pass struct {
	// within is the quote's range at the start. It holds even if the pass uses up a side.
	within price.Band
	// flagged says that the quote may not trade before it is validated.
	flagged bool
	// missed says that the pass follows a missed validation.
	missed bool
	// foks is the staged FOK orders of each side, best first. They are never on display.
	foks bySide[[]*ladder.Entry]
}

func (b *Book) newPass() pass { return pass{within: b.quoteRange(), flagged: b.quote.flagged} }

// enter takes a new or changed order to where it belongs.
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

// uncross matches the best bid with the best ask for as long as they cross.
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

// rejectsLater reports whether two orders at the end of an RFE get no help from the range's edge,
// so that the later one is rejected if the earlier one's price is outside (art. 15 i, ii).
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

// ahead returns e, which may be nil, unless rival has quantity and ranks before it.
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
