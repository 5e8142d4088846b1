package auction_test

import (
	"math"
	"testing"

	"github.com/hicert-go/hicert/limits/auction"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestThresholds(t *testing.T) {
	list(t).thresholds("10000 10000 60000 100000").
		to("2026-02-28").thresholds("10000 10000 60000 100000").
		to("2026-03-01").thresholds("10000 20000 60000 100000").
		to("2026-12-31").thresholds("10000 60000 60000 100000")
}

func TestThresholdsAreNeverRounded(t *testing.T) {
	list(t, func(_ *auction.Terms, l *auction.Listing) { l.Shares, l.Reference = 1, price.FromUnits(1) }).
		to("2027-01-01").thresholds("0.000000000005 0.000000000005 0.00000000003 0.00000000005")
	s := list(t, func(_ *auction.Terms, l *auction.Listing) { l.Shares, l.Reference = 1e18, eur("90000000000") })
	s.thresholds("90000000000000000000000000 90000000000000000000000000 540000000000000000000000000 900000000000000000000000000")
	s.trade("2026-01-09", math.MaxInt64, price.Max().String()).
		want("2026-01-09 observation-started (reference-reached): observation 1 at 92233720368.54775807, entry 10% auction 8%")
}

func TestReferenceThreshold(t *testing.T) {
	// 48,000 and 52,000 make 100,000 for 10,000 shares.
	list(t).trade("2026-01-09", 5000, "9.6").trade("2026-01-16", 5000, "10.39999999").want()
	list(t).trade("2026-01-09", 5000, "9.6").trade("2026-01-16", 5000, "10.4").
		want("2026-01-16 observation-started (reference-reached): observation 1 at 10.00, entry 10% auction 8%")
}

func TestNewReferenceResetsEverything(t *testing.T) {
	s := list(t)
	s.ok(s.ChangeRates(day("2026-01-01"), day("2026-02-01"), rates("0.12", "1.1")))
	s.ok(s.AskWidening(day("2026-03-02"))).trade("2026-03-06", 2500, "10").drain()
	// (25,000 + 7,500 × 11.20) / 10,000 is 10.90, and 109,000 is short of 110,000.
	s.trade("2026-03-13", 7500, "11.2").want().trade("2026-03-20", 100, "10.9").
		want("2026-03-20 observation-started (reference-reached): observation 1 at 10.90, entry 10% auction 8%").
		thresholds("10900 10900 65400 109000")
	if got := s.State(); got.LastDay != day("2026-05-20") || got.Turnover.String() != "0" || got.PeriodTurnover.String() != "0" {
		t.Errorf("got %#v", got)
	}
	s.ok(s.ChangeRates(day("2026-03-21"), day("2026-09-01"), rates("0.1", "2")))
	s.trade("2026-03-27", 1000, "10.9").on("2026-05-21", "held (nothing-narrower): observation 2 at 10.90, entry 10% auction 8%")
}

func TestAverageIsRoundedHalfEven(t *testing.T) {
	for second, want := range map[string]string{"10.00000001": "10", "10.00000003": "10.00000002"} {
		if got := list(t).trade("2026-01-09", 5000, "10").trade("2026-01-16", 5000, second).State().Reference; got != eur(want) {
			t.Errorf("with %s: got %s, want %s", second, got, want)
		}
	}
}

func TestSharesCountFromTheNextPeriod(t *testing.T) {
	s := list(t)
	s.ok(s.SetShares(day("2026-01-05"), 2_000_000)).to("2026-03-01").thresholds("10000 20000 60000 100000").
		trade("2026-03-06", 10_000, "10").thresholds("20000 20000 120000 200000")
}

func TestOneChangeOnFifteenDaysNotice(t *testing.T) {
	s, today, next := list(t), day("2026-04-01"), rates("0.2", "2")
	refused(t, s.ChangeRates(today, day("2026-04-15"), next), auction.ErrNotice)
	refused(t, s.ChangeRates(today, day("2027-01-01"), next), auction.ErrNotice)
	s.ok(s.ChangeRates(today, day("2026-04-16"), next))
	refused(t, s.ChangeRates(today, day("2026-06-01"), next), auction.ErrChanged)
	s.to("2026-04-15").thresholds("10000 20000 60000 100000").
		on("2026-04-16", "changed (rates-notice): observation 2 at 10.00, entry 15% auction 12%").
		thresholds("20000 30000 110000 200000")
	refused(t, s.ChangeRates(day("2026-08-01"), day("2026-09-01"), next), auction.ErrChanged)
	s.to("2027-01-01").thresholds("10000 10000 55000 100000")

	s = list(t)
	s.ok(s.ChangeRates(today, day("2026-12-31"), next)).to("2026-12-31").thresholds("20000 70000 70000 200000")
}

func TestChangeOnAFirstDaySparesThePeriodBefore(t *testing.T) {
	s := list(t).trade("2026-01-09", 1000, "10")
	s.ok(s.ChangeRates(day("2026-02-01"), day("2026-03-01"), rates("0.2", "2"))).on("2026-03-01",
		"held (nothing-narrower): observation 2 at 10.00, entry 10% auction 8%",
		"changed (rates-notice): observation 2 at 10.00, entry 10% auction 8%")
}

func TestChangeKeepsLiquidityWithinReference(t *testing.T) {
	s, today := list(t), day("2026-01-01")
	// Five periods at 0.1% and one at 0.05% make 0.55%.
	refused(t, s.ChangeRates(today, day("2026-11-01"), rates("0.05", "0.54999999")), trading.ErrInvalid, "Rates.Reference")
	s.ok(s.ChangeRates(today, day("2026-11-01"), rates("0.05", "0.55")))
	s = list(t)
	refused(t, s.ChangeRates(today, day("2026-10-31"), rates("0.5", "1")), trading.ErrInvalid, "Rates.Reference")
	s.ok(s.ChangeRates(today, day("2026-11-01"), rates("0.5", "1")))
}

func TestLoweredReferenceThreshold(t *testing.T) {
	lowered := func() share {
		s := list(t).trade("2026-01-09", 6000, "10")
		return s.ok(s.AskWidening(day("2026-01-09"))).ok(s.ChangeRates(day("2026-01-09"), day("2026-02-01"), rates("0.1", "0.6"))).
			on("2026-02-01", "changed (rates-notice): observation 1 at 10.00, entry 10% auction 8%")
	}
	lowered().trade("2026-02-06", 0, "0").
		want("2026-02-06 observation-started (reference-reached): observation 1 at 10.00, entry 10% auction 8%")
	lowered().on("2026-03-01", "held (nothing-narrower): observation 2 at 10.00, entry 10% auction 8%").
		on("2027-01-01", "observation-started (reference-reached): observation 1 at 10.00, entry 10% auction 8%")
}

func TestNoticeLapsesWithItsPeriod(t *testing.T) {
	s := list(t)
	s.ok(s.ChangeRates(day("2026-01-01"), day("2026-02-01"), rates("0.2", "2"))).trade("2026-01-30", 10_000, "10").to("2026-02-01").want(
		"2026-01-30 observation-started (reference-reached): observation 1 at 10.00, entry 10% auction 8%",
		"2026-01-30 lapsed (rates-notice): observation 1 at 10.00, entry 10% auction 8%",
	).thresholds("10000 10000 60000 100000")
}

func revision() auction.Choices {
	return auction.Choices{Rates: rates("0.2", "2"), Limits: both("6", "5"), Widenings: []auction.Limits{both("2", "1")}}
}

func TestRevisionWithinThreeMonths(t *testing.T) {
	refused(t, list(t).Revise(day("2026-01-01"), day("2026-02-01"), revision()), trading.ErrPhase)

	s, choices := recalculated(t), revision()
	refused(t, s.Revise(day("2026-04-16"), day("2026-04-30"), choices), auction.ErrNotice)
	refused(t, s.Revise(day("2026-04-15"), day("2026-05-01"), choices), auction.ErrNotice)
	s.ok(s.Revise(day("2026-04-15"), day("2026-04-30"), choices))
	refused(t, s.Revise(day("2026-04-15"), day("2026-04-30"), choices), auction.ErrChanged)
	choices.Widenings[0] = both("9", "9") // the share has its own copy
	s.on("2026-04-30", "changed (revision-notice): observation 2 at 10.00, entry 8% auction 6%").thresholds("20000 30000 110000 200000")

	s.trade("2026-05-08", 20_000, "10").
		want("2026-05-08 observation-started (reference-reached): observation 1 at 10.00, entry 6% auction 5%").
		thresholds("20000 20000 120000 200000")
}

func TestRevisionAndChangeTakeEffectInDateOrder(t *testing.T) {
	s, today := recalculated(t), day("2026-02-01")
	s.ok(s.ChangeRates(today, day("2026-03-15"), rates("0.3", "3"))).ok(s.Revise(today, day("2026-03-01"), revision())).
		to("2026-03-01").thresholds("20000 20000 120000 200000").to("2026-03-15").thresholds("30000 30000 180000 300000")
}

func TestNewRangesBindLaterNotices(t *testing.T) {
	s, today, ranges := list(t), day("2026-01-01"), terms().Ranges
	ranges.Reference = between("6", "7")
	s.ok(s.SetRanges(today, ranges)).thresholds("10000 10000 60000 100000")
	refused(t, s.ChangeRates(today, day("2026-02-01"), rates("0.1", "5")), trading.ErrInvalid, "6% to 7%")
	s.ok(s.ChangeRates(today, day("2026-02-01"), rates("0.1", "6")))
}
