package auction_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/limits/auction"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func drawCommand(t *rapid.T, today calendar.Date, reference price.Price) func(*auction.Share) error {
	later := today.AddDays(rapid.IntRange(10, 80).Draw(t, "later"))
	result := auction.Result{
		Date: today, Quantity: trading.Quantity(rapid.IntRange(1, 6000).Draw(t, "quantity")),
		Price: price.FromUnits(reference.Units() / 100 * rapid.Int64Range(85, 115).Draw(t, "percent")),
		Book:  book(trading.Quantity(rapid.IntRange(0, 4).Draw(t, "buy")), 1),
	}
	record := func(s *auction.Share) error { return s.Record(result) }
	commands := []func(*auction.Share) error{
		record, record, record,
		func(s *auction.Share) error { return s.AskWidening(today) },
		func(s *auction.Share) error { return s.OfferReference(today, eur("7")) },
		func(s *auction.Share) error { return s.ChangeRates(today, later, rates("0.05", "0.4")) },
		func(s *auction.Share) error { return s.Revise(today, later, revision()) },
		func(s *auction.Share) error { return s.Intervene(today, later, both("30", "2")) },
	}
	return commands[rapid.IntRange(0, len(commands)-1).Draw(t, "command")]
}

// One share jumps from command to command, and gets the refused ones too. The other is moved in
// small steps, and gets only those that the first accepted.
func TestNeitherDatesNorRefusalsMatter(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		jumps, steps, today := list(t), list(t), listing().Start
		stride := rapid.IntRange(1, 40).Draw(rt, "stride")
		for range rapid.IntRange(1, 20).Draw(rt, "commands") {
			today = today.AddDays(rapid.IntRange(0, 200).Draw(rt, "days"))
			for d := steps.State().Date; d.Before(today); d = d.AddDays(stride) {
				steps.ok(steps.Advance(d))
			}
			if command := drawCommand(rt, today, steps.State().Reference); command(jumps.Share) == nil {
				if err := command(steps.Share); err != nil {
					rt.Fatal(err)
				}
			}
		}
		end := today.AddMonths(40)
		a, b := slices.Collect(jumps.ok(jumps.Advance(end)).Events()), slices.Collect(steps.ok(steps.Advance(end)).Events())
		if !slices.Equal(a, b) || jumps.State() != steps.State() {
			rt.Fatal(cmp.Diff(a, b), cmp.Diff(jumps.State(), steps.State()))
		}
		if !slices.IsSortedFunc(a, func(x, y auction.Event) int { return x.State.Date.Compare(y.State.Date) }) {
			rt.Fatalf("out of order: %v", a)
		}
	})
}

func value(p price.Price, quantity int64) *big.Rat {
	v := big.NewRat(p.Units(), 1e8)
	return v.Mul(v, big.NewRat(quantity, 1))
}

func same(t *rapid.T, got auction.Amount, want *big.Rat) {
	if r, ok := new(big.Rat).SetString(got.String()); !ok || r.Cmp(want) != 0 {
		t.Fatalf("got %s, want %s", got, want.FloatString(20))
	}
}

func TestArithmeticAgainstBig(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		reference := price.FromUnits(rapid.Int64Range(1, math.MaxInt64).Draw(rt, "reference"))
		shares := rapid.Int64Range(1, math.MaxInt64).Draw(rt, "shares")
		rate := rapid.Int64Range(5e6, 16e6).Draw(rt, "minimum")
		s := list(t, func(_ *auction.Terms, l *auction.Listing) {
			l.Reference, l.Shares, l.Choices.Rates.Minimum = reference, shares, pct(price.FromUnits(rate).String())
		})
		part := func(a, b int64) *big.Rat { return new(big.Rat).Mul(value(reference, shares), big.NewRat(a, b)) }
		same(rt, s.State().Thresholds.Minimum, part(rate, 1e10))
		same(rt, s.State().Thresholds.Liquidity, part(6*rate, 1e10))

		turnover, volume := new(big.Rat), new(big.Rat)
		for turnover.Cmp(part(1, 100)) < 0 {
			same(rt, s.want().State().Turnover, turnover)
			margin := reference.Units() / 25 * 2
			at := price.FromUnits(reference.Units() + rapid.Int64Range(-margin, min(margin, math.MaxInt64-reference.Units())).Draw(rt, "offset"))
			quantity := rapid.Int64Range(shares/1000+1, shares/100+1).Draw(rt, "quantity")
			s.trade("2026-01-09", trading.Quantity(quantity), at.String())
			turnover.Add(turnover, value(at, quantity))
			volume.Add(volume, big.NewRat(quantity, 1))
		}
		off := new(big.Rat).Quo(turnover, volume)
		if off.Sub(off, value(s.State().Reference, 1)).Abs(off).Cmp(big.NewRat(1, 2e8)) > 0 {
			rt.Fatalf("the reference price is off by %s", off.FloatString(12))
		}
		same(rt, s.State().Turnover, new(big.Rat))
		same(rt, s.State().Thresholds.Reference, new(big.Rat).Mul(value(s.State().Reference, shares), big.NewRat(1, 100)))
	})
}
