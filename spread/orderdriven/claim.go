package orderdriven

import (
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread/maker"
	"github.com/hicert-go/hicert/trading"
)

// A holding is low when it is strictly under these, in euro (art. 20).
var (
	lowNominal = price.MustParse("500000")
	lowValue   = price.MustParse("100000")
)

// Claim is the Specialist's notice to the venue that it will show bids only (art. 20). The zero
// value is no claim: a low holding alone lifts nothing. The figures count for [maker.LowHolding].
type Claim struct {
	Ground maker.Ground `json:"ground,omitzero"`
	// Nominal is a holding of debt, in euro (valore nominale).
	Nominal price.Price `json:"nominal,omitzero"`
	// Pieces is a holding of an equity-like instrument, and PreviousClose what one was worth in
	// euro at the last close (prezzo di chiusura del giorno precedente).
	Pieces        trading.Quantity `json:"pieces,omitzero"`
	PreviousClose price.Price      `json:"previousClose,omitzero"`
}

func (c Claim) check(class Class, f *faults.List) {
	f.Require(c.Nominal.Units() >= 0, "Nominal is negative")
	f.Require(c.Pieces >= 0, "Pieces is negative")
	switch c.Ground {
	case maker.NoGround, maker.Hardship: // hardship is a judgement, with no figure to test
	case maker.IssuerAgreement:
		f.Require(class == BankBond, "Ground issuer-agreement is for bank bonds only (art. 20)")
	case maker.LowHolding:
		c.checkHolding(class, f)
	default:
		f.Require(false, "Ground is unknown")
	}
}

// checkHolding refuses a holding in the other class's unit, which would else be read as none.
func (c Claim) checkHolding(class Class, f *faults.List) {
	switch class {
	case Debt, BankBond:
		f.Require(c.Pieces == 0, "Pieces does not measure debt: give Nominal")
		f.Require(c.Nominal.Less(lowNominal), "Nominal must be under 500000 for a low holding (art. 20)")
	case EquityLike:
		f.Require(c.Nominal.IsZero(), "Nominal does not measure an equity-like instrument: give Pieces")
		f.Require(c.PreviousClose.IsPositive(), "PreviousClose must be above zero")
		f.Require(c.PreviousClose.Times(int64(c.Pieces)).Cmp(lowValue.Decimal()) < 0,
			"Pieces at PreviousClose must be worth under 100000 for a low holding (art. 20)")
	}
}
