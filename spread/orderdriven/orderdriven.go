// Package orderdriven is what a Specialist (Operatore Specialista) owes on the Order Driven
// segment (art. 20).
//
// The segment has no tables: a notice gives each [Instrument] its maximum spread and minimum
// quantity. [Instrument.Terms] checks them, and the Specialist's [Claim] to show bids only if it
// has made one. A [maker.Monitor] then measures the day against those terms, stress and exemptions
// included. No monthly threshold applies, though a [maker.Month] still gives the figure.
//
// The segment's circuit breaker (art. 88) is in [github.com/hicert-go/hicert/limits/breaker].
package orderdriven

import (
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread/maker"
	"github.com/hicert-go/hicert/trading"
)

// Instrument is what the obligations depend on. Both figures come from the venue's notice
// (art. 36), and have no default.
type Instrument struct {
	Class Class `json:"class"`
	// MaxSpread is the widest spread over the mid (differenziale massimo di prezzo).
	MaxSpread price.Percent `json:"maxSpread"`
	// MinQuantity is the least on each side (quantità minima).
	MinQuantity trading.Quantity `json:"minQuantity"`
}

// Terms returns what the Specialist owes while its claim stands: pass the zero claim if it has
// made none. A [trading.ErrInvalid] refusal names every fault, a claim that does not hold included.
func (i Instrument) Terms(c Claim) (maker.Terms, error) {
	var f faults.List
	f.Require(classes.Has(i.Class), "Class must be debt, bank-bond or equity-like")
	f.Require(!i.MaxSpread.IsZero(), "MaxSpread must be above zero")
	f.Require(i.MinQuantity > 0, "MinQuantity must be above zero")
	c.check(i.Class, &f)
	if err := f.Err("Order Driven terms"); err != nil {
		return maker.Terms{}, err
	}
	t := maker.Terms{MaxSpread: i.MaxSpread, MinQuantity: i.MinQuantity}
	if c.Ground != maker.NoGround {
		t.Method = trading.BidOnly
	}
	return t, nil
}
