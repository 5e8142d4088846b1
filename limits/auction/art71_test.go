package auction_test

import (
	"errors"
	"testing"

	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/limits/auction"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestChecks(t *testing.T) {
	s := list(t)
	state := s.State()
	s.ok(errors.Join(state.CheckOrder(eur("9")), state.CheckOrder(eur("11")), state.CheckAuction(eur("9.2")), state.CheckAuction(eur("10.8"))))
	refused(t, state.CheckOrder(eur("8.99999999")), auction.ErrEntryLimit)
	refused(t, state.CheckOrder(eur("11.00000001")), auction.ErrEntryLimit)
	refused(t, state.CheckAuction(eur("9.19999999")), auction.ErrAuctionLimit)
	refused(t, state.CheckAuction(eur("10.80000001")), auction.ErrAuctionLimit)

	var r *trading.Refusal
	err := s.Record(auction.Result{Date: day("2026-01-09"), Quantity: 1, Price: eur("10.9")})
	if !errors.As(err, &r) || r.Price != eur("10.9") || r.Band != (price.Band{Low: eur("9.2"), High: eur("10.8")}) {
		t.Errorf("got %#v", err)
	}
	refused(t, s.to("2028-01-01").State().CheckOrder(eur("0")), trading.ErrInvalid) // though the limit is 280%
}

func TestPeriodMinimum(t *testing.T) {
	list(t).trade("2026-02-28", 1000, "9.99999999").on("2026-03-01", "widened (minimum-missed): observation 2 at 10.00, entry 15% auction 12%")
	list(t).trade("2026-02-28", 1000, "10").on("2026-03-01", "held (nothing-narrower): observation 2 at 10.00, entry 10% auction 8%")
	// Each period is measured alone, whatever came before.
	list(t).trade("2026-02-28", 5000, "10").on("2026-05-01", "widened (minimum-missed): observation 3 at 10.00, entry 15% auction 12%")
}

func TestWideningsFollowTheIssuersSteps(t *testing.T) {
	list(t, func(_ *auction.Terms, l *auction.Listing) {
		l.Choices.Widenings = []auction.Limits{both("1", "2"), both("10", "3")}
	}).to("2027-01-01").want(
		"2026-03-01 widened (minimum-missed): observation 2 at 10.00, entry 11% auction 10%",
		"2026-05-01 widened (minimum-missed): observation 3 at 10.00, entry 21% auction 13%",
		"2026-07-01 widened (minimum-missed): observation 4 at 10.00, entry 31% auction 16%",
		"2026-09-01 widened (minimum-missed): observation 5 at 10.00, entry 41% auction 19%",
		"2026-11-01 widened (minimum-missed): observation 6 at 10.00, entry 51% auction 22%",
		"2027-01-01 control-started (no-prevalence): control 1 at 10.00, entry 51% auction 22%",
	)
}

// The first period is empty, so the second has limits of 15% and 12% and needs 20,000.
func TestEndOfSecondPeriod(t *testing.T) {
	const held, back = ": observation 3 at 10.00, entry 15% auction 12%", ": observation 3 at 10.00, entry 10% auction 8%"
	const wider = ": observation 3 at 10.00, entry 20% auction 16%"
	for _, c := range []struct {
		quantity           trading.Quantity
		price, want, asked string
	}{
		{999, "10", "widened (minimum-missed)" + wider, "minimum-missed"},
		{1000, "10", "held (cumulative-missed)" + held, "issuer-asked"},
		{2000, "9.99999999", "held (cumulative-missed)" + held, "issuer-asked"},
		{2000, "10", "stepped-back (average-inside)" + back, "issuer-asked"},
		{3000, "10.8", "stepped-back (average-inside)" + back, "issuer-asked"},
		{3000, "9.2", "stepped-back (average-inside)" + back, "issuer-asked"},
		{3000, "10.80000001", "held (average-outside)" + held, "issuer-asked"},
		{3000, "9.19999999", "held (average-outside)" + held, "issuer-asked"},
		{3000, "11.2", "held (average-outside)" + held, "issuer-asked"},
	} {
		list(t).trade("2026-03-06", c.quantity, c.price).on("2026-05-01", c.want)
		s := list(t).trade("2026-03-06", c.quantity, c.price)
		s.ok(s.AskWidening(day("2026-04-30"))).on("2026-05-01", "widened ("+c.asked+")"+wider)
	}
}

func TestAverageOfThePeriod(t *testing.T) {
	// It is not rounded: this one is a hair above 10.80.
	list(t).trade("2026-03-06", 3000, "10.8").trade("2026-03-13", 1, "10.80000001").
		on("2026-05-01", "held (average-outside): observation 3 at 10.00, entry 15% auction 12%")
	// It is weighted, and leaves out the period before: (1,000 × 11.10 + 3,000 × 10.70) / 4,000.
	list(t).trade("2026-01-09", 10, "10.8").trade("2026-03-06", 1000, "11.1").trade("2026-03-13", 3000, "10.7").
		on("2026-05-01", "stepped-back (average-inside): observation 3 at 10.00, entry 10% auction 8%")
	// The entry limit counts too.
	list(t, func(_ *auction.Terms, l *auction.Listing) { l.Choices.Limits = both("5", "8") }).trade("2026-03-06", 3000, "10.6").
		on("2026-05-01", "held (average-outside): observation 3 at 10.00, entry 10% auction 12%")
}

func TestStepBackIsToThePeriodBeforeAndNeverWidens(t *testing.T) {
	list(t).trade("2026-05-08", 3000, "10").
		on("2026-07-01", "stepped-back (average-inside): observation 4 at 10.00, entry 15% auction 12%").
		trade("2026-07-03", 1000, "10").
		on("2026-09-01", "held (nothing-narrower): observation 5 at 10.00, entry 15% auction 12%").
		trade("2026-09-04", 1000, "10").
		on("2026-11-01", "held (nothing-narrower): observation 6 at 10.00, entry 15% auction 12%")
}

func TestAskingHoldsForOnePeriod(t *testing.T) {
	s := list(t).trade("2026-01-09", 1000, "10")
	s.ok(s.AskWidening(day("2026-01-09"))).on("2026-03-01", "widened (issuer-asked): observation 2 at 10.00, entry 15% auction 12%").
		trade("2026-03-06", 1000, "10").on("2026-05-01", "stepped-back (average-inside): observation 3 at 10.00, entry 10% auction 8%")
	s.ok(s.AskWidening(day("2026-10-31")))
	refused(t, s.AskWidening(day("2026-11-01")), trading.ErrPhase)
}

func TestIntervention(t *testing.T) {
	s := list(t)
	s.ok(s.Intervene(day("2026-02-20"), day("2026-02-21"), both("1", "1")))
	s.ok(s.Intervene(day("2026-02-21"), day("2026-03-10"), auction.Limits{Entry: limits.Off(), Auction: limits.Of(pct("50"))}))
	s.trade("2026-02-27", 1, "15").to("2026-03-10").ok(s.State().CheckOrder(price.Max())).to("2026-03-11").want(
		"2026-02-20 intervened (venue-decision): observation 1 at 10.00, entry 1% auction 1%",
		"2026-02-21 intervened (venue-decision): observation 1 at 10.00, entry off auction 50%",
		"2026-03-01 widened (minimum-missed): observation 2 at 10.00, entry off auction 50%",
		"2026-03-11 restored (venue-decision): observation 2 at 10.00, entry 15% auction 12%",
	)
	// One that spans the start of a control period is neither kept nor doubled.
	s.ok(s.Intervene(day("2026-12-01"), day("2027-03-31"), both("90", "90"))).
		on("2027-04-01", "restored (venue-decision): control 2 at 10.00, entry 70% auction 56%")
}
