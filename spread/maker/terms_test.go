package maker_test

import (
	"errors"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/spread/maker"
	"github.com/hicert-go/hicert/trading"
)

var (
	pct   = price.MustParsePercent
	terms = maker.Terms{MaxSpread: pct("2"), MinQuantity: 100}
	full  = quote(100, "99", 100, "101")
)

func quote(bids trading.Quantity, bid string, asks trading.Quantity, ask string) trading.Quote {
	return trading.Quote{
		Bid: trading.QuoteSide{Quantity: bids, Price: price.MustParse(bid)},
		Ask: trading.QuoteSide{Quantity: asks, Price: price.MustParse(ask)},
	}
}

func TestCheck(t *testing.T) {
	bidOnly := terms
	bidOnly.Method = trading.BidOnly
	stress := terms.Under(trading.Conditions{Stress: true})
	for name, c := range map[string]struct {
		terms maker.Terms
		quote trading.Quote
		want  spread.Faults
	}{
		"at both bounds":           {terms, full, 0},
		"within 2% of the ask":     {terms, quote(100, "98", 100, "100"), spread.TooWide},
		"a unit too wide":          {terms, quote(100, "99", 100, "101.00000001"), spread.TooWide},
		"small bid":                {terms, quote(99, "99", 100, "101"), spread.TooSmall},
		"small ask":                {terms, quote(100, "99", 99, "101"), spread.TooSmall},
		"small and wide":           {terms, quote(1, "90", 1, "110"), spread.TooSmall | spread.TooWide},
		"unlike sizes are allowed": {terms, quote(100, "99", 9000, "101"), 0},
		"crossed":                  {terms, quote(100, "110", 100, "90"), 0},
		"no ask":                   {terms, trading.Quote{Bid: full.Bid}, spread.Absent},
		"no bid":                   {terms, trading.Quote{Ask: full.Ask}, spread.Absent},
		"negative price":           {terms, quote(100, "-1", 100, "1"), spread.Absent},
		"zero values":              {maker.Terms{}, trading.Quote{}, spread.Absent},
		"bid-only":                 {bidOnly, trading.Quote{Bid: full.Bid}, 0},
		"bid-only ignores the ask": {bidOnly, quote(100, "99", 1, "200"), 0},
		"bid-only, small":          {bidOnly, quote(99, "99", 0, "0"), spread.TooSmall},
		"bid-only, no bid":         {bidOnly, trading.Quote{Ask: full.Ask}, spread.Absent},
		"stress: 4% and one piece": {stress, quote(1, "98", 1, "102"), 0},
		"stress: over 4%":          {stress, quote(1, "98", 1, "102.00000001"), spread.TooWide},
		"stress: still two sides":  {stress, trading.Quote{Bid: full.Bid}, spread.Absent},
	} {
		if got := c.terms.Check(c.quote); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestSpreadAgreesWithRationals(t *testing.T) {
	units := rapid.OneOf(rapid.Int64Range(1, 200), rapid.Int64Range(math.MaxInt64-200, math.MaxInt64), rapid.Int64Min(1))
	rapid.Check(t, func(t *rapid.T) {
		bid, ask, basisPoints := units.Draw(t, "bid"), units.Draw(t, "ask"), rapid.Int64Range(1, 20_000).Draw(t, "max")
		mid := new(big.Rat).Add(big.NewRat(bid, 2), big.NewRat(ask, 2))
		want := new(big.Rat).Quo(big.NewRat(ask-bid, 1), mid).Cmp(big.NewRat(basisPoints, 10_000)) > 0
		q := quote(1, price.FromUnits(bid).String(), 1, price.FromUnits(ask).String())
		if got := (maker.Terms{MaxSpread: price.Ratio(uint64(basisPoints), 10_000)}).Check(q); got.Has(spread.TooWide) != want {
			t.Fatalf("got %s, want too wide: %t", got, want)
		}
	})
}

func TestValidateNamesEveryFault(t *testing.T) {
	all, over := pct("100"), pct("100.00000001")
	if err := (maker.Terms{MaxSpread: all, Presence: all, Compliance: all, MonthlyPresence: all}).Validate(); err != nil {
		t.Error(err)
	}
	err := maker.Terms{MinQuantity: -1, Method: 2, Presence: over, Compliance: over, MonthlyPresence: over}.Validate()
	for _, name := range []string{"MaxSpread", "MinQuantity", "Method", " Presence", "Compliance", "MonthlyPresence"} {
		if !errors.Is(err, trading.ErrInvalid) || !strings.Contains(err.Error(), name) {
			t.Errorf("%v does not refuse %s", err, name)
		}
	}
}

func TestGroundText(t *testing.T) {
	for name, want := range map[string]maker.Ground{
		"none": maker.NoGround, "low-holding": maker.LowHolding, "hardship": maker.Hardship, "issuer-agreement": maker.IssuerAgreement,
	} {
		var got maker.Ground
		text, _ := want.MarshalText()
		if err := got.UnmarshalText(text); err != nil || got != want || got.String() != name {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}
