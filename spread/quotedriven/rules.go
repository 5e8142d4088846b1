// Package quotedriven is what a market maker owes on the Quote Driven segment (Quote Driven Misto,
// art. 20), where bonds trade.
//
// Describe the [Bond], and [Rules.Terms] looks up the day's figures: the minimum quantity in a
// [QuantityTable], by issuer and currency, and the maximum spread in a [SpreadTable], by residual
// life and [Kind]. It also checks the maker's [Claim] to show bids only, if it has made one. A
// [maker.Monitor] then measures the day against those terms, stress and exemptions included.
//
// The amended text prints two spread tables. [NineRows] appears to replace [FiveRows], and is the
// default.
//
// The segment's circuit breaker (art. 56) is in [github.com/hicert-go/hicert/limits/breaker].
package quotedriven

import (
	"cmp"
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread/maker"
	"github.com/hicert-go/hicert/trading"
)

var monthlyPresence = price.MustParsePercent("80%")

// Rules is the figures of the obligations. The zero value is those of art. 20.
type Rules struct {
	Quantities QuantityTable `json:"quantities"`
	Spreads    SpreadTable   `json:"spreads"`
	// Monthly asks for 80% presence over the month too. It is off unless set, because the
	// amendment strikes that rule out everywhere but in half a sentence of art. 20.
	Monthly bool `json:"monthly,omitzero"`
}

// Terms returns what the maker owes on a day, while its claim stands: pass the zero claim if it
// has made none. A [trading.ErrInvalid] refusal names every fault, among them a claim that does not
// hold and a minimum quantity that neither the table nor the bond gives.
func (r Rules) Terms(b Bond, day calendar.Date, c Claim) (maker.Terms, error) {
	var f faults.List
	b.check(day, &f)
	c.check(b, &f)
	listed, found := r.Quantities.MinQuantity(b.Issuer, b.Currency)
	if !found && b.MinQuantity == 0 && issuers.Has(b.Issuer) && b.Currency.IsValid() {
		f = append(f, fmt.Sprintf("MinQuantity must be given: the table has none for %s in %s", b.Issuer, b.Currency))
	}
	if err := f.Err("Quote Driven terms"); err != nil {
		return maker.Terms{}, err
	}
	t := maker.Terms{MinQuantity: cmp.Or(b.MinQuantity, listed)}
	t.MaxSpread, _ = r.Spreads.MaxSpread(r.Spreads.Kind(b), b.residualLife(day))
	if c.Ground != maker.NoGround {
		t.Method = trading.BidOnly
	}
	if r.Monthly {
		t.MonthlyPresence = monthlyPresence
	}
	return t, nil
}
