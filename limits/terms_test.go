package limits_test

import (
	"errors"
	"math/big"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestCheckSizeIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		quantity, at := units.Draw(t, "quantity"), units.Draw(t, "price")
		// What is negative counts as zero: an earlier check refuses it.
		turnover := new(big.Int).Mul(big.NewInt(max(quantity, 0)), big.NewInt(max(at, 0)))
		for _, most := range []int64{quantity - 1, quantity} {
			for _, ceiling := range []int64{quantity*at - 1, quantity * at, units.Draw(t, "ceiling")} {
				var want error
				if quantity > most {
					want = trading.ErrMaxQuantity
				} else if turnover.Cmp(big.NewInt(max(ceiling, 0))) > 0 {
					want = trading.ErrMaxTurnover
				}
				terms := limits.Terms{MaxQuantity: trading.Quantity(most), MaxTurnover: u(ceiling)}
				if err := terms.CheckSize(trading.Quantity(quantity), u(at)); !errors.Is(err, want) {
					t.Fatalf("%+v: %v, want %v", terms, err, want)
				}
			}
		}
	})
}

func TestRefusalsHaveTheFigures(t *testing.T) {
	terms := limits.Guide().Terms(leverage, p("100"))
	for err, want := range map[error]*trading.Refusal{
		terms.CheckLimit1(p("100"), p("121")): {Reason: trading.ErrLimit1, Rule: "art. 19 a", Price: p("121"),
			Band: price.Band{Low: p("80"), High: p("120")}, Detail: "price 121.00 is beyond Limit 1, which allows 80.00 to 120.00"},
		terms.CheckSize(50_001, p("101")): {Reason: trading.ErrMaxQuantity, Rule: "Trading Guide §7", Quantity: 50_001,
			MaxQuantity: 50_000, Detail: "quantity 50001 is above the maximum of 50000"},
		terms.CheckSize(50_000, p("101")): {Reason: trading.ErrMaxTurnover, Rule: "Trading Guide §7", Quantity: 50_000, Price: p("101"),
			MaxTurnover: p("5000000"), Detail: "50000 at 101.00 is above the maximum turnover of 5000000.00"},
	} {
		var got *trading.Refusal
		if !errors.As(err, &got) || !cmp.Equal(want, got) {
			t.Error(cmp.Diff(want, got))
		}
	}
}
