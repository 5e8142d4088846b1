package mistrade

import (
	"cmp"
	"slices"
	"time"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Record is a trade, and whether it has been busted.
type Record struct {
	Trade  trading.Trade `json:"trade"`
	Busted bool          `json:"busted,omitzero"`
}

// Register is one instrument's trades. It need not keep them for ever: a number from 1 to Last
// that Find does not have is taken to be too old to cancel.
type Register interface {
	// Last returns the number of the latest trade, or 0 if there has been none.
	Last() trading.TradeNumber
	// Find returns the trade with that number, and false if it is not kept.
	Find(trading.TradeNumber) (Record, bool)
}

// Records is a [Register] in a slice. Any order will do, but that of the numbers is the fastest.
type Records []Record

// Last returns the highest trade number, or 0.
func (rs Records) Last() (last trading.TradeNumber) {
	for _, r := range rs {
		last = max(last, r.Trade.Number)
	}
	return last
}

// Find returns the record of trade n, and whether there is one.
func (rs Records) Find(n trading.TradeNumber) (Record, bool) {
	if i := rs.index(n); i >= 0 {
		return rs[i], true
	}
	return Record{}, false
}

func (rs Records) index(n trading.TradeNumber) int {
	byNumber := func(r Record, n trading.TradeNumber) int { return cmp.Compare(r.Trade.Number, n) }
	if i, found := slices.BinarySearchFunc(rs, n, byNumber); found {
		return i
	}
	return slices.IndexFunc(rs, func(r Record) bool { return r.Trade.Number == n })
}

// Apply marks the trades that d busts.
func (rs Records) Apply(d Decision) {
	for _, f := range d.Findings {
		if i := rs.index(f.Trade.Number); f.Busted && i >= 0 {
			rs[i].Busted = true
		}
	}
}

// Between returns the trades that still stand from when the venue took a decision to when it took
// effect, both included. Those are the ones that it may cancel as [ByVenue] (art. 22).
func (rs Records) Between(decided, effective time.Time) (trades []trading.TradeNumber) {
	for _, r := range rs {
		if !r.Busted && !r.Trade.Time.Before(decided) && !r.Trade.Time.After(effective) {
			trades = append(trades, r.Trade.Number)
		}
	}
	return trades
}

// check refuses a mixed log, in which a number would not name one trade.
func (rs Records) check() error {
	var f faults.List
	f.Require(!slices.ContainsFunc(rs, func(r Record) bool { return r.Trade.ISIN != rs[0].Trade.ISIN }), "they must be of one instrument")
	f.Require(!slices.ContainsFunc(rs, func(r Record) bool { return !r.Trade.Price.IsPositive() }), "each price must be above zero")
	return f.Err("trades")
}
