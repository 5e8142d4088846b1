package market

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Offer is an organiser's terms for distributing an instrument, or for buying it back (art. 24).
// A switch offer is one of each.
type Offer struct {
	ISIN      trading.ISIN   `json:"isin"`
	Organiser trading.Member `json:"organiser"`
	// Side is what the distributors do: they buy in a distribution, and sell in a buy-back.
	Side trading.Side `json:"side"`
	// The offer runs from From to before Until.
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`
	// Fees has the terms of each distributor.
	Fees map[trading.Member]Fee `json:"fees"`
}

// Fee is what a distributor earns: the sum of the parts that are set.
type Fee struct {
	OfTurnover price.Percent `json:"ofTurnover,omitzero"`
	PerPiece   price.Price   `json:"perPiece,omitzero"`
	PerTrade   price.Price   `json:"perTrade,omitzero"`
}

// Consideration is what one distributor is owed, and for what.
type Consideration struct {
	Distributor trading.Member   `json:"distributor"`
	Trades      int64            `json:"trades"`
	Quantity    trading.Quantity `json:"quantity"`
	Turnover    price.Price      `json:"turnover"`
	// Amount is rounded once, half-even, to two decimals.
	Amount price.Price `json:"amount"`
}

// Validate returns a [trading.ErrInvalid] refusal that names every fault, or nil.
func (o Offer) Validate() error {
	var f faults.List
	f.Require(!o.ISIN.IsZero(), "ISIN is missing")
	f.Require(o.Organiser.Validate() == nil, "Organiser is not a member's name")
	f.Require(o.Side.IsValid(), "Side must be Buy or Sell")
	f.Require(!o.From.IsZero() && o.From.Before(o.Until), "From must be set, and before Until")
	f.Require(len(o.Fees) > 0, "Fees names no distributor")
	for _, name := range slices.Sorted(maps.Keys(o.Fees)) {
		f.Require(name.Validate() == nil && name != o.Organiser, fmt.Sprintf("%.70q cannot be a distributor", name))
		f.Require(o.Fees[name].PerPiece.Units() >= 0 && o.Fees[name].PerTrade.Units() >= 0, fmt.Sprintf("the fee of %.70q is negative", name))
	}
	return f.Err("offer")
}

// Considerations returns what each distributor is owed, by name. A trade counts if it is in the
// offer's instrument and time, with the distributor on the offer's side and the organiser on the
// other. An offer outlasts the register, so give the trades that stand, once each: those of
// each day's [Market.Instructions] will do.
func (o Offer) Considerations(trades []trading.Trade) ([]Consideration, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	earning, seen := map[trading.Member][]trading.Trade{}, map[trading.TradeNumber]bool{}
	for _, t := range trades {
		if t.ISIN != o.ISIN && !t.ISIN.IsZero() {
			continue
		}
		if t.ISIN.IsZero() || t.Number != 0 && seen[t.Number] {
			return nil, faults.Invalid("trade", fmt.Sprintf("%s has no ISIN, or is given twice", t))
		}
		seen[t.Number] = true
		distributor, other := t.Buyer.Member, t.Seller.Member
		if o.Side == trading.Sell {
			distributor, other = other, distributor
		}
		if other == o.Organiser && !t.Time.Before(o.From) && t.Time.Before(o.Until) {
			earning[distributor] = append(earning[distributor], t)
		}
	}
	var owed []Consideration
	for _, name := range slices.Sorted(maps.Keys(o.Fees)) {
		c, err := o.Fees[name].earned(earning[name])
		if err != nil {
			return nil, fmt.Errorf("consideration of %s: %w", name, err)
		}
		c.Distributor = name
		owed = append(owed, c)
	}
	return owed, nil
}

func (f Fee) earned(trades []trading.Trade) (Consideration, error) {
	// No sum or product here comes near 100 digits, so all is exact until Quantize.
	context := apd.BaseContext.WithPrecision(100)
	context.Rounding = apd.RoundHalfEven
	calc := apd.MakeErrDecimal(context)
	c := Consideration{Trades: int64(len(trades))}
	var turnover, amount apd.Decimal
	for _, t := range trades {
		if t.Quantity <= 0 || t.Quantity > trading.MaxQuantity || !t.Price.IsPositive() {
			return c, faults.Invalid("trade", fmt.Sprintf("%s has an impossible quantity or price", t))
		}
		c.Quantity += t.Quantity
		calc.Add(&turnover, &turnover, t.Turnover())
	}
	calc.Mul(&amount, &turnover, f.OfTurnover.Decimal())
	calc.Mul(&amount, &amount, apd.New(1, -2))
	calc.Add(&amount, &amount, f.PerPiece.Times(int64(c.Quantity)))
	calc.Add(&amount, &amount, f.PerTrade.Times(c.Trades))
	calc.Quantize(&amount, &amount, -2)
	var turnoverErr, amountErr error
	c.Turnover, turnoverErr = price.FromDecimal(&turnover)
	c.Amount, amountErr = price.FromDecimal(&amount)
	return c, errors.Join(calc.Err(), turnoverErr, amountErr)
}
