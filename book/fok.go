package book

import (
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/price"
)

// tryFOK works out what a FOK order would trade, before it trades anything, because it must fill whole
// or not at all (Trading Guide §3). If it would not fill, it is cancelled untouched, or left for an RFE
// if it reaches a flagged quote. If one of its fills would breach Limit 2, it makes none, and trading is
// suspended.
func (b *Book) tryFOK(p *pass, o *ladder.Entry) (fills, needsRFE bool) {
	var breach struct {
		with        *ladder.Entry
		dynamic, at price.Price
	}
	need, dynamic := o.Open, b.prices.Dynamic
	if b.reachable(p, o) >= int64(need) {
		for e := range b.displayed(o.Side.Opposite()) {
			at, ok := p.tradePrice(o, e)
			if need == 0 || !o.Accepts(e.Price) || !ok || e.Quote && p.flagged {
				break
			}
			if breach.with == nil && b.checker.terms.BreachesLimit2(dynamic, at) {
				breach.with, breach.dynamic, breach.at = e, dynamic, at
			}
			// Each fill sets the dynamic price against which the next is tested (art. 18 b).
			need, dynamic = need-min(need, e.Open), at
		}
	}
	switch {
	case need > 0 && p.flagged && b.quote.reachedBy(o):
		return false, true
	case need > 0:
		b.cancel(o, CauseFOK)
	case breach.with != nil:
		b.suspend(o, breach.with, breach.dynamic, breach.at)
	default:
		return true, false
	}
	return false, false
}

// reachable returns an upper bound on the quantity that o could trade. It is quick to find, so most FOK
// orders that cannot fill are turned down without a walk through the book.
func (b *Book) reachable(p *pass, o *ladder.Entry) int64 {
	other := o.Side.Opposite()
	quantity := b.orders.Volume(other, p.within.Clamp(o.Price))
	if !p.flagged && b.quote.reachedBy(o) {
		quantity += int64(b.quote.side(other).Open)
	}
	return quantity
}
