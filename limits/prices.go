package limits

import (
	"cmp"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// GuideRefreshes returns the times at which the dynamic price is refreshed (Trading Guide §4).
func GuideRefreshes() []calendar.TimeOfDay {
	at := func(hour, minute int) calendar.TimeOfDay { return calendar.NewTimeOfDay(hour, minute, 0) }
	return []calendar.TimeOfDay{at(8, 10), at(9, 5), at(9, 35), at(14, 30), at(15, 30), at(18, 0), at(20, 30)}
}

// Averaging is how quotes become a dynamic or a reference price. The texts give no figures, so
// the defaults are this library's choice.
type Averaging struct {
	// Samples is how many of the day's last quotes count, up to 1,000: 10 if zero.
	Samples int `json:"samples,omitzero"`
	// Decimals is what the mean is rounded to, half-even, up to 8: 4 if zero.
	Decimals int `json:"decimals,omitzero"`
	// MinSamples is the "significant number" of art. 17, up to Samples: a day with fewer quotes
	// keeps the previous reference price. Zero means 1. A refresh needs only one in any case.
	MinSamples int `json:"minSamples,omitzero"`
}

// WithDefaults returns a with Samples and Decimals filled in, if they are zero.
func (a Averaging) WithDefaults() Averaging {
	a.Samples, a.Decimals = cmp.Or(a.Samples, 10), cmp.Or(a.Decimals, 4)
	return a
}

// Validate refuses figures that are out of range.
func (a Averaging) Validate() error {
	var f faults.List
	f.Require(a.Samples >= 0 && a.Samples <= 1000, "Samples must be from 1 to 1000")
	f.Require(a.Decimals >= 0 && a.Decimals <= price.Decimals, "Decimals must be from 1 to 8")
	f.Require(a.MinSamples >= 0 && a.MinSamples <= max(a.WithDefaults().Samples, 0), "MinSamples must be from 1 to Samples")
	return f.Err("averaging")
}

// Prices follows an instrument's reference, static and dynamic price (art. 17, 18). After a
// trade, set Dynamic to its price. A copy shares Samples, so clone that before using both.
type Prices struct {
	Reference price.Price `json:"reference"`
	Static    price.Price `json:"static"`
	Dynamic   price.Price `json:"dynamic"`
	// Samples is the day's last quotes from bid to ask, oldest first. Each counts as its middle.
	Samples   []price.Band `json:"samples,omitzero"`
	Averaging Averaging    `json:"averaging,omitzero"`
}

// NewPrices returns the prices at the start of the day after reference was published.
func NewPrices(reference price.Price) Prices {
	return Prices{Reference: reference, Static: reference, Dynamic: reference}
}

// Sample takes in an accepted quote: its mid, or its bid if it has no ask. A quote with no
// bid, or a negative price, cannot have been accepted and changes nothing.
func (p *Prices) Sample(q trading.Quote) {
	if !q.Bid.Price.IsPositive() || q.Ask.Price.Units() < 0 {
		return
	}
	keep := max(p.Averaging.WithDefaults().Samples, 1)
	if p.Samples == nil {
		p.Samples = make([]price.Band, 0, min(keep, 16))
	}
	if extra := len(p.Samples) + 1 - keep; extra > 0 {
		p.Samples = p.Samples[:copy(p.Samples, p.Samples[extra:])]
	}
	p.Samples = append(p.Samples, price.Band{Low: q.Bid.Price, High: cmp.Or(q.Ask.Price, q.Bid.Price)})
}

// Refresh sets the dynamic price to the plain mean of the samples (art. 18 c). With none it
// reports false, and changes nothing.
func (p *Prices) Refresh() bool {
	mean, ok := p.mean(0)
	if ok {
		p.Dynamic = mean
	}
	return ok
}

// Close ends the day. The reference price becomes the mean of the samples weighted 1, 2, … from
// the oldest, or stays if there are too few (art. 17), and the other two start from it (art. 18).
func (p *Prices) Close() {
	if mean, ok := p.mean(1); ok && len(p.Samples) >= p.Averaging.MinSamples {
		p.Reference = mean
	}
	p.Static, p.Dynamic, p.Samples = p.Reference, p.Reference, p.Samples[:0]
}

// mean weighs each sample by slope more than the one before.
func (p *Prices) mean(slope uint64) (price.Price, bool) {
	var mean price.Mean
	for i, s := range p.Samples {
		weight := 1 + slope*uint64(i)
		mean.Add(s.Low, weight)
		mean.Add(s.High, weight)
	}
	if rounded, ok := mean.Round(p.Averaging.WithDefaults().Decimals); ok && rounded.IsPositive() {
		return rounded, true
	}
	return mean.Round(price.Decimals) // a host's finer ticks must not round a price away
}
