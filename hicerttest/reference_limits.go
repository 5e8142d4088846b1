package hicerttest

import (
	"github.com/cockroachdb/apd/v3"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// The reference engine's own copy of Trading Guide §2 and §4. Bounds and ticks are in
// ten-thousandths, and limits in percent.
var (
	tickRows  = []struct{ upTo, tick int64 }{{50, 1}, {1000, 5}, {10000, 10}, {30000, 50}, {0, 100}}
	limitRows = []struct{ upTo, limit1, leverage, investment int64 }{
		{50, 2000, 800, 400}, {1000, 600, 300, 150}, {10000, 300, 150, 75}, {30000, 200, 100, 50}, {300000, 100, 50, 25},
		{700000, 60, 20, 10}, {900000, 30, 12, 6}, {3000000, 20, 10, 5}, {0, 15, 6, 3},
	}
)

func inBand(p price.Price, upTo int64) bool {
	return upTo == 0 || p.Units() <= upTo*10_000 // a unit is 0.00000001
}

type terms struct{ limit1, limit2, stress, turnover int64 }

func (r *reference) terms() terms {
	i := 0
	for !inBand(r.instrument.Reference, limitRows[i].upTo) {
		i++
	}
	if r.instrument.Type.Class() == trading.Leverage {
		return terms{limitRows[i].limit1, limitRows[i].leverage, 20, 5_000_000}
	}
	return terms{limitRows[i].limit1, limitRows[i].investment, 10, 10_000_000}
}

// exact does not round, having no precision.
var exact = apd.BaseContext

// compute applies a decimal operation, none of which can fail on prices and quantities.
func compute(op func(d, x, y *apd.Decimal) (apd.Condition, error), x, y *apd.Decimal) *apd.Decimal {
	d := new(apd.Decimal)
	if _, err := op(d, x, y); err != nil {
		panic(err)
	}
	return d
}

func times(p price.Price, n int64) *apd.Decimal {
	return compute(exact.Mul, p.Decimal(), apd.New(n, 0))
}

// within reports whether p is at most so many percent from centre.
func within(p, centre price.Price, percent int64) bool {
	scaled := times(p, 100)
	return scaled.Cmp(times(centre, 100-percent)) >= 0 && scaled.Cmp(times(centre, 100+percent)) <= 0
}

var (
	dividing = apd.BaseContext.WithPrecision(34)
	halfEven = apd.Context{Precision: 34, MaxExponent: apd.MaxExponent, MinExponent: apd.MinExponent, Rounding: apd.RoundHalfEven}
)

func (r *reference) check(quantity trading.Quantity, p price.Price) error {
	r.checked = trading.QuoteSide{Quantity: quantity, Price: p}
	row := 0
	for !inBand(p, tickRows[row].upTo) {
		row++
	}
	terms, static := r.terms(), r.instrument.Reference
	turnover := apd.New(terms.turnover, 0)
	switch {
	case quantity <= 0 || quantity%r.instrument.Lot != 0:
		return trading.ErrQuantity
	case !p.IsPositive() || !compute(dividing.Rem, p.Decimal(), apd.New(tickRows[row].tick, -4)).IsZero():
		return trading.ErrTick
	case !within(p, static, terms.limit1):
		return trading.ErrLimit1
	case quantity > 10_000_000 || times(static, int64(quantity)).Cmp(turnover) > 0:
		return trading.ErrMaxQuantity
	case times(p, int64(quantity)).Cmp(turnover) > 0:
		return trading.ErrMaxTurnover
	}
	return nil
}

func (r *reference) checkQuote(q trading.Quote) error {
	twoSided := r.instrument.Method == trading.BidOffer
	if q.Bid.IsZero() || q.Ask.IsZero() == twoSided {
		return trading.ErrSides
	}
	err := r.check(q.Bid.Quantity, q.Bid.Price)
	if err == nil && twoSided {
		if err = r.check(q.Ask.Quantity, q.Ask.Price); err == nil && !q.Bid.Price.Less(q.Ask.Price) {
			err = trading.ErrCrossed
		}
	}
	return err
}

// average is the mean of the last ten mids, each weighing slope more than the one before.
func (r *reference) average(slope int64) price.Price {
	sum, weights := new(apd.Decimal), int64(0)
	for i, q := range r.samples[max(len(r.samples)-10, 0):] {
		if q.Ask.IsZero() {
			q.Ask = q.Bid
		}
		weight := 1 + slope*int64(i)
		sum = compute(exact.Add, sum, compute(exact.Add, times(q.Bid.Price, weight), times(q.Ask.Price, weight)))
		weights += 2 * weight
	}
	quantize := func(d, x, _ *apd.Decimal) (apd.Condition, error) { return halfEven.Quantize(d, x, -4) }
	mean, _ := price.FromDecimal(compute(quantize, compute(dividing.Quo, sum, apd.New(weights, 0)), nil)) // it lies among prices
	return mean
}
