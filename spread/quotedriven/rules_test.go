package quotedriven_test

import (
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread/maker"
	qd "github.com/hicert-go/hicert/spread/quotedriven"
	"github.com/hicert-go/hicert/trading"
)

var (
	pct   = price.MustParsePercent
	today = calendar.MustParseDate("2022-04-11")
)

// bond has 366 days to run.
func bond() qd.Bond {
	return qd.Bond{Issuer: qd.Corporate, Currency: "EUR", Maturity: calendar.MustParseDate("2023-04-12"), Unlisted: true}
}

func low(euro string) qd.Claim {
	return qd.Claim{Ground: maker.LowHolding, Nominal: price.MustParse(euro)}
}

func refuses(t *testing.T, err error, faults ...string) {
	t.Helper()
	for _, fault := range faults {
		if !errors.Is(err, trading.ErrInvalid) || !strings.Contains(err.Error(), fault) {
			t.Errorf("got %v, want a refusal with %q", err, fault)
		}
	}
}

type inputs struct {
	qd.Rules
	qd.Bond
	day   calendar.Date
	claim qd.Claim
}

func terms(change func(*inputs)) (maker.Terms, error) {
	in := inputs{Bond: bond(), day: today}
	change(&in)
	return in.Terms(in.Bond, in.day, in.claim)
}

func TestTerms(t *testing.T) {
	both := func(spread string, q trading.Quantity) maker.Terms {
		return maker.Terms{MaxSpread: pct(spread), MinQuantity: q}
	}
	bidOnly, monthly := both("3", 50_000), both("3", 50_000)
	bidOnly.Method, monthly.MonthlyPresence = trading.BidOnly, pct("80")
	for name, c := range map[string]struct {
		change func(*inputs)
		want   maker.Terms
	}{
		"366 days":           {func(*inputs) {}, both("3", 50_000)},
		"365 days":           {func(in *inputs) { in.day = today.AddDays(1) }, both("2", 50_000)},
		"at maturity":        {func(in *inputs) { in.day = in.Maturity }, both("2", 50_000)},
		"perpetual":          {func(in *inputs) { in.Maturity, in.Perpetual = calendar.Date{}, true }, both("11", 50_000)},
		"five rows":          {func(in *inputs) { in.Spreads = qd.FiveRows() }, both("2.5", 50_000)},
		"monthly":            {func(in *inputs) { in.Monthly = true }, monthly},
		"a notice wins":      {func(in *inputs) { in.MinQuantity = 7 }, both("3", 7)},
		"a notice for a gap": {func(in *inputs) { in.Issuer, in.Currency, in.MinQuantity = qd.Italy, "USD", 7 }, both("1", 7)},
		"low holding":        {func(in *inputs) { in.claim = low("499999.99999999") }, bidOnly},
		"not claimed":        {func(in *inputs) { in.claim.Nominal = price.MustParse("1") }, both("3", 50_000)},
		"hardship":           {func(in *inputs) { in.claim = qd.Claim{Ground: maker.Hardship, Nominal: price.Max()} }, bidOnly},
	} {
		if got, err := terms(c.change); got != c.want {
			t.Errorf("%s: got %s, %v; want %s", name, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		change func(*inputs)
		faults string
	}{
		{func(in *inputs) { *in = inputs{} }, "Issuer; Currency; Maturity and Perpetual; day is missing"},
		{func(in *inputs) { in.Perpetual = true }, "Maturity and Perpetual"},
		{func(in *inputs) { in.day, in.MinQuantity = today.AddDays(367), -1 }, "Maturity is past; MinQuantity is negative"},
		{func(in *inputs) { in.Issuer, in.Currency = qd.Germany, "USD" }, "none for germany in USD"},
		{func(in *inputs) { in.Currency = "AUD" }, "none for corporate in AUD"},
		{func(in *inputs) { in.claim = low("500000") }, "Nominal must be under"},
		{func(in *inputs) { in.claim = low("-1") }, "Nominal is negative"},
		{func(in *inputs) { in.claim, in.Unlisted = low("1"), false }, "Unlisted"},
		{func(in *inputs) { in.claim.Ground, in.Unlisted = maker.Hardship, false }, "Unlisted"},
		{func(in *inputs) { in.claim.Ground = maker.IssuerAgreement }, "Ground"},
	} {
		_, err := terms(c.change)
		refuses(t, err, strings.Split(c.faults, "; ")...)
	}
}

func TestTermsAreValidAndNeverWidenTowardsMaturity(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rules := qd.Rules{Spreads: rapid.SampledFrom([]qd.SpreadTable{qd.NineRows(), qd.FiveRows()}).Draw(t, "table")}
		life := rapid.IntRange(0, 7000).Draw(t, "life")
		b := qd.Bond{
			Issuer:   qd.Issuer(rapid.IntRange(1, 8).Draw(t, "issuer")),
			Currency: rapid.SampledFrom([]trading.Currency{"EUR", "AUD", "TRY", "JPY"}).Draw(t, "currency"),
			Emerging: rapid.Bool().Draw(t, "emerging"), Maturity: today.AddDays(life), MinQuantity: 1,
		}
		now, err1 := rules.Terms(b, today, qd.Claim{})
		later, err2 := rules.Terms(b, today.AddDays(rapid.IntRange(0, life).Draw(t, "later")), qd.Claim{})
		if err := errors.Join(err1, err2, now.Validate(), later.Validate()); err != nil || later.MaxSpread.Compare(now.MaxSpread) > 0 {
			t.Fatalf("%s, then %s: %v", now, later, err)
		}
	})
}
