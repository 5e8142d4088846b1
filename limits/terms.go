package limits

import (
	"fmt"
	"math/bits"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Terms is one instrument's limits for one day.
type Terms struct {
	Limit1      Limit            `json:"limit1"`
	Limit2      Limit            `json:"limit2"`
	MaxQuantity trading.Quantity `json:"maxQuantity"`
	MaxTurnover price.Price      `json:"maxTurnover"`
	// Stress is the distance from the dynamic price beyond which a breach of Limit 2 lets the
	// venue declare stress (Trading Guide §6).
	Stress Limit `json:"stress"`
}

// CheckLimit1 refuses, with [trading.ErrLimit1], the price of an order or a quote that is too
// far from the static price (art. 19 a).
func (t Terms) CheckLimit1(static, p price.Price) error {
	if t.Limit1.Allows(static, p) {
		return nil
	}
	band := t.Limit1.Band(static)
	d := faults.Say("price ").Price(p).Say(" is beyond Limit 1, which allows ")
	if band.High == price.Max() {
		d = d.Say(band.String())
	} else {
		d = d.Price(band.Low).Say(" to ").Price(band.High)
	}
	r := d.Refuse(trading.ErrLimit1, "art. 19 a")
	r.Price, r.Band = p, band
	return r
}

// BreachesLimit2 reports whether a trade at p would suspend trading (art. 19 b).
func (t Terms) BreachesLimit2(dynamic, p price.Price) bool { return !t.Limit2.Allows(dynamic, p) }

// TriggersStress reports whether a trade at p would breach Limit 2 by so much that the venue may
// declare stress (Trading Guide §6).
func (t Terms) TriggersStress(dynamic, p price.Price) bool {
	return t.BreachesLimit2(dynamic, p) && !t.Stress.Allows(dynamic, p)
}

// CheckSize refuses an order or a quote side with [trading.ErrMaxQuantity] or, after that,
// [trading.ErrMaxTurnover] (Trading Guide §7).
func (t Terms) CheckSize(quantity trading.Quantity, p price.Price) error {
	if quantity > t.MaxQuantity {
		return &trading.Refusal{
			Reason: trading.ErrMaxQuantity, Rule: "Trading Guide §7", Quantity: quantity, MaxQuantity: t.MaxQuantity,
			Detail: fmt.Sprintf("quantity %d is above the maximum of %d", quantity, t.MaxQuantity),
		}
	}
	hi, turnover := bits.Mul64(uint64(max(quantity, 0)), uint64(max(p.Units(), 0)))
	if hi != 0 || turnover > uint64(max(t.MaxTurnover.Units(), 0)) {
		return &trading.Refusal{
			Reason: trading.ErrMaxTurnover, Rule: "Trading Guide §7", Quantity: quantity, Price: p, MaxTurnover: t.MaxTurnover,
			Detail: fmt.Sprintf("%d at %s is above the maximum turnover of %s", quantity, p, t.MaxTurnover),
		}
	}
	return nil
}
