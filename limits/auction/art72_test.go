package auction_test

import (
	"math"
	"testing"

	"github.com/hicert-go/hicert/limits/auction"
	"github.com/hicert-go/hicert/trading"
)

func TestLiquidityMustBeExceeded(t *testing.T) {
	list(t).trade("2026-12-31", 5000, "12").on("2027-01-01", "control-started (no-prevalence): control 1 at 10.00, entry 35% auction 28%")
	s := list(t).trade("2026-12-31", 5000, "12.00000001").
		on("2027-01-01", "observation-started (liquidity-met): observation 1 at 12.00000001, entry 10% auction 8%")
	s.ok(s.Revise(day("2027-01-01"), day("2027-03-31"), revision()))
}

func book(buy, sell trading.Quantity) (b auction.Book) {
	if buy > 0 {
		b.Buy = trading.QuoteSide{Quantity: buy, Price: eur("8")}
	}
	if sell > 0 {
		b.Sell = trading.QuoteSide{Quantity: sell, Price: eur("9")}
	}
	return b
}

func TestControlPrice(t *testing.T) {
	const sellers, buyers = "(sellers-prevail): control 1 at 9.00", "(buyers-prevail): control 1 at 8.00"
	const neither, issuer = "(no-prevalence): control 1 at 10.00", "(issuer-price): control 1 at 7.00"
	for _, c := range []struct {
		buy, sell     trading.Quantity
		want, offered string
	}{
		{250, 750, sellers, issuer}, {250, 749, neither, neither}, {0, 1, sellers, issuer},
		{750, 250, buyers, issuer}, {749, 250, neither, neither}, {1, 0, buyers, issuer},
		{0, 0, neither, neither}, {math.MaxInt64, math.MaxInt64, neither, neither},
	} {
		closed := func() share {
			s := list(t)
			return s.ok(s.Record(auction.Result{Date: day("2026-12-11"), Book: book(0, 5000)})).
				ok(s.Record(auction.Result{Date: day("2026-12-18"), Book: book(c.buy, c.sell)}))
		}
		closed().on("2027-01-01", "control-started "+c.want+", entry 35% auction 28%").thresholds("5000 5000 30000 50000")
		s := closed()
		s.ok(s.OfferReference(day("2026-12-20"), eur("6"))).ok(s.OfferReference(day("2026-12-31"), eur("7"))).
			on("2027-01-01", "control-started "+c.offered+", entry 35% auction 28%")
	}
}

func TestOfferLapsesWithItsPeriod(t *testing.T) {
	s := list(t)
	s.ok(s.OfferReference(day("2026-01-02"), eur("7"))).trade("2026-01-31", 10_000, "10").
		ok(s.Record(auction.Result{Date: day("2027-01-29"), Book: book(0, 1)})).
		on("2027-02-01", "control-started (sellers-prevail): control 1 at 9.00, entry 35% auction 28%")
}

func TestControlForgetsEarlierTurnover(t *testing.T) {
	list(t).trade("2026-12-31", 5000, "11").trade("2027-01-08", 499, "10").
		on("2027-03-01", "doubled (minimum-missed): control 2 at 10.00, entry 70% auction 56%").thresholds("5000 10000 30000 50000").
		trade("2027-03-05", 4501, "10").
		want("2027-03-05 observation-started (reference-reached): observation 1 at 10.00, entry 10% auction 8%").
		thresholds("10000 10000 60000 100000")
}

func TestLimitsDoubleUntilTheMinimumIsReached(t *testing.T) {
	controlled(t).to("9989-12-31").want(
		"2027-03-01 doubled (minimum-missed): control 2 at 10.00, entry 70% auction 56%",
		"2027-05-01 doubled (minimum-missed): control 3 at 10.00, entry 140% auction 112%",
		"2027-07-01 doubled (minimum-missed): extension at 10.00, entry 280% auction 224%",
		"2027-07-01 extension-started (liquidity-missed): extension at 10.00, entry 280% auction 224%",
	).thresholds("0 0 0 50000")
	controlled(t).trade("2027-02-28", 500, "9.99999999").trade("2027-03-01", 500, "10").to("2027-07-01").want(
		"2027-03-01 doubled (minimum-missed): control 2 at 10.00, entry 70% auction 56%",
		"2027-05-01 held (minimum-reached): control 3 at 10.00, entry 70% auction 56%",
		"2027-07-01 held (minimum-reached): extension at 10.00, entry 70% auction 56%",
		"2027-07-01 extension-started (liquidity-missed): extension at 10.00, entry 70% auction 56%",
	)
}

func TestControlPeriodsLastTwoMonthsWhateverTheTerms(t *testing.T) {
	list(t, func(v *auction.Terms, _ *auction.Listing) { v.Months = 1 }).
		on("2026-07-01", "control-started (no-prevalence): control 1 at 10.00, entry 35% auction 28%").
		on("2026-09-01", "doubled (minimum-missed): control 2 at 10.00, entry 70% auction 56%")
}

func TestLiquidityNeedOnlyBeReachedInControl(t *testing.T) {
	controlled(t).trade("2027-01-08", 4000, "7.5").
		on("2027-07-01", "observation-started (liquidity-met): observation 1 at 7.50, entry 10% auction 8%").
		thresholds("7500 7500 45000 75000")
	controlled(t).trade("2027-01-08", 4000, "7.49999999").on("2027-07-01",
		"held (minimum-reached): extension at 10.00, entry 35% auction 28%",
		"extension-started (liquidity-missed): extension at 10.00, entry 35% auction 28%")
}

func TestExtensionLastsUntilTheReferenceThreshold(t *testing.T) {
	s := controlled(t).trade("2027-01-08", 1000, "12").to("2027-07-01").drain()
	if due, ok := s.NextDeadline(); ok {
		t.Errorf("due on %s", due)
	}
	// Passing the liquidity threshold no longer counts. 12,000 and 38,000 are for 5,750 shares.
	s.trade("2028-01-07", 4749, "8").to("2030-01-01").want().trade("2030-01-04", 1, "8").
		want("2030-01-04 observation-started (reference-reached): observation 1 at 8.69565217, entry 10% auction 8%")
}

func TestIssuerHasNoSayAfterObservation(t *testing.T) {
	for _, date := range []string{"2027-01-01", "2027-07-01"} {
		s, today := list(t), day(date)
		refused(t, s.AskWidening(today), trading.ErrPhase)
		refused(t, s.OfferReference(today, eur("7")), trading.ErrPhase)
		refused(t, s.ChangeRates(today, today.AddDays(15), rates("0.2", "2")), trading.ErrPhase)
		refused(t, s.Revise(today, today.AddDays(15), revision()), trading.ErrPhase)
	}
}
