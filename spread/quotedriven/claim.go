package quotedriven

import (
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread/maker"
)

// A holding is low when it is strictly under this, in euro (art. 20).
var lowNominal = price.MustParse("500000")

// Claim is the maker's notice to the venue that it will show bids only (art. 20), which is open to
// it only if the bond is [Bond.Unlisted]. The zero value is no claim: a low holding alone lifts
// nothing.
type Claim struct {
	// Ground is [maker.LowHolding] or [maker.Hardship].
	Ground maker.Ground `json:"ground,omitzero"`
	// Nominal is the holding (valore nominale), in euro whatever the bond's currency.
	Nominal price.Price `json:"nominal,omitzero"`
}

func (c Claim) check(b Bond, f *faults.List) {
	f.Require(c.Nominal.Units() >= 0, "Nominal is negative")
	switch c.Ground {
	case maker.NoGround:
		return
	case maker.LowHolding:
		f.Require(c.Nominal.Less(lowNominal), "Nominal must be under 500000 for a low holding (art. 20)")
	case maker.Hardship: // a judgement, with no figure to test
	default:
		f.Require(false, "Ground must be low-holding or hardship")
	}
	f.Require(b.Unlisted, "only an Unlisted bond may be bid-only (art. 20)")
}
