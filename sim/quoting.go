package sim

import (
	"cmp"
	"time"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// quote returns what the robot would quote now, and false if the limits leave no room for a quote.
func (r *Robot) quote(l *robotListing, now time.Time) (trading.Quote, bool) {
	fair := l.walk
	if r.Fair != nil {
		if given := r.Fair(l.isin, now); given.IsPositive() {
			fair = given
		}
	}
	fair = l.band.Clamp(fair)
	width := l.owed.MaxSpread.Of(fair).Units()
	if r.Spread.IsZero() {
		width /= 2
	} else {
		width = min(width, r.Spread.Of(fair).Units())
	}
	// Rounding outwards may take the spread over the maximum, so it narrows until the quote complies.
	for {
		q, ok := r.sized(l, l.around(fair, width/2))
		if !ok || width == 0 || !l.owed.Check(q).Has(spread.TooWide) {
			return q, ok
		}
		width = width * 3 / 4
	}
}

// around returns prices on the tick, half away from fair or a little further, and inside Limit 1.
func (l *listing) around(fair price.Price, half int64) (q trading.Quote) {
	low, high := l.band.Low.Units(), l.band.High.Units()
	q.Bid.Price = l.down(max(fair.Units()-half, low))
	if l.Instrument.Method == trading.BidOnly {
		return q
	}
	if q.Bid.Price == l.band.High { // no ask would fit above it
		q.Bid.Price = l.down(high - 1)
	}
	q.Ask.Price = l.up(max(fair.Units()+min(half, high-fair.Units()), q.Bid.Price.Units()+1))
	return q
}

// outwards returns q with each side at least a tick beyond that of the standing quote, as far as
// Limit 1 allows.
func (l *listing) outwards(q trading.Quote) trading.Quote {
	q.Bid.Price = l.band.Clamp(l.down(min(q.Bid.Price.Units(), l.quote.Bid.Price.Units()-1)))
	if l.Instrument.Method != trading.BidOnly {
		q.Ask.Price = l.band.Clamp(l.up(max(q.Ask.Price.Units(), l.quote.Ask.Price.Units()+1)))
	}
	return q
}

// sized gives q its quantities and its flag. Both sides get the same size, so they are comparable.
func (r *Robot) sized(l *robotListing, q trading.Quote) (trading.Quote, bool) {
	wanted := r.Size
	if wanted <= 0 {
		wanted = l.worth(10_000)
	}
	q.Bid.Quantity = l.size(max(wanted, l.owed.MinQuantity), cmp.Or(q.Ask.Price, q.Bid.Price))
	if !q.Ask.Price.IsZero() {
		q.Ask.Quantity = q.Bid.Quantity
	}
	q.RFE = l.Instrument.RFE && l.Instrument.Agreement != trading.MiFID
	return q, q.Bid.Quantity > 0 && l.band.Contains(q.Bid.Price)
}
