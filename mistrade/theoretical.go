package mistrade

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// FromTrades averages the trades within the class's window either side of an error made at that
// time, but for the contested and the busted ones (art. 22 a). The latest have priority: it takes
// the last [Rules.Samples], weighted 1, 2, … from the oldest whatever their size, and lists them
// latest first. To look to one side of the error only, pass only those records.
func (r Rules) FromTrades(class trading.Class, at time.Time, records Records, contested []trading.TradeNumber) (Estimate, error) {
	var f faults.List
	f.Add(r.Validate())
	f.Require(class.IsValid(), "the class is missing or unknown")
	f.Add(calendar.Check(at))
	f.Add(records.check())
	if err := f.Err("estimate"); err != nil {
		return Estimate{}, err
	}
	for _, n := range contested {
		if _, ok := records.Find(n); !ok { // or a slip would leave the error in the average
			return Estimate{}, faults.Refuse(trading.ErrUnknown, fmt.Sprintf("contested trade %d is not among the records", n), "")
		}
	}
	r = r.WithDefaults()
	var trades []trading.Trade
	for _, record := range records {
		t := record.Trade
		if !record.Busted && t.Time.Sub(at).Abs() <= r.Window.Of(class) && !slices.Contains(contested, t.Number) {
			trades = append(trades, t)
		}
	}
	slices.SortStableFunc(trades, func(a, b trading.Trade) int {
		return cmp.Or(b.Time.Compare(a.Time), cmp.Compare(b.Number, a.Number))
	})
	samples := make([]Sample, min(len(trades), r.Samples))
	for i, t := range trades[:len(samples)] {
		samples[i] = Sample{fmt.Sprintf("trade %d", t.Number), t.Time, t.Price, uint64(len(samples) - i)}
	}
	return estimate(Trades, samples)
}

// SentQuote is a quote as the Specialist sent it.
type SentQuote struct {
	Time  time.Time     `json:"time"`
	Quote trading.Quote `json:"quote"`
	// Affected is the venue's finding that the error touched this quote.
	Affected bool `json:"affected,omitzero"`
}

// FromQuotes averages the Specialist's quotes of the day of an error made at that time, but for
// the affected ones and any with no bid (art. 22 b). It takes the [Rules.Samples] nearest to the
// error, the earlier of two that are as near, and lists them in that order. Each counts alike: as
// its mid, or as its bid if it has no ask.
func (r Rules) FromQuotes(at time.Time, quotes []SentQuote) (Estimate, error) {
	var f faults.List
	f.Add(r.Validate())
	f.Add(calendar.Check(at))
	if err := f.Err("estimate"); err != nil {
		return Estimate{}, err
	}
	day := calendar.DateOf(at)
	quotes = slices.DeleteFunc(slices.Clone(quotes), func(q SentQuote) bool {
		return q.Affected || q.Quote.Bid.IsZero() || calendar.DateOf(q.Time) != day
	})
	slices.SortStableFunc(quotes, func(a, b SentQuote) int {
		return cmp.Or(cmp.Compare(a.Time.Sub(at).Abs(), b.Time.Sub(at).Abs()), a.Time.Compare(b.Time))
	})
	var samples []Sample
	for _, q := range quotes[:min(len(quotes), r.WithDefaults().Samples)] {
		// A mid may need a ninth decimal, so its two sides go in apart.
		if bid, ask := q.Quote.Bid, q.Quote.Ask; ask.IsZero() {
			samples = append(samples, Sample{"bid", q.Time, bid.Price, 2})
		} else {
			samples = append(samples, Sample{"bid", q.Time, bid.Price, 1}, Sample{"ask", q.Time, ask.Price, 1})
		}
	}
	return estimate(Quotes, samples)
}

// Valuation is what a Specialist, the instrument's own or another, says that it was worth.
type Valuation struct {
	Specialist trading.Member `json:"specialist"`
	Price      price.Price    `json:"price"`
	// Involved is the venue's finding that this Specialist had a part in the error.
	Involved bool `json:"involved,omitzero"`
}

// FromValuations returns the plain mean of the valuations of Specialists that were not involved
// (art. 22 c).
func FromValuations(valuations []Valuation) (Estimate, error) {
	var samples []Sample
	for _, v := range valuations {
		if !v.Involved {
			samples = append(samples, Sample{Source: string(v.Specialist), Price: v.Price, Weight: 1})
		}
	}
	return estimate(Valuations, samples)
}

// Reference is any other value that the venue has, such as a model's or a like instrument's.
type Reference struct {
	Source string      `json:"source"`
	Price  price.Price `json:"price"`
}

// FromReferences returns the plain mean of the references (art. 22 d).
func FromReferences(references []Reference) (Estimate, error) {
	var samples []Sample
	for _, r := range references {
		samples = append(samples, Sample{Source: r.Source, Price: r.Price, Weight: 1})
	}
	return estimate(References, samples)
}
