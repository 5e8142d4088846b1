package orderdriven_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread/maker"
	od "github.com/hicert-go/hicert/spread/orderdriven"
	"github.com/hicert-go/hicert/trading"
)

func instrument(c od.Class) od.Instrument {
	return od.Instrument{Class: c, MaxSpread: price.MustParsePercent("3"), MinQuantity: 500}
}

func nominal(euro string) od.Claim {
	return od.Claim{Ground: maker.LowHolding, Nominal: price.MustParse(euro)}
}

func pieces(n trading.Quantity, previous string) od.Claim {
	return od.Claim{Ground: maker.LowHolding, Pieces: n, PreviousClose: price.MustParse(previous)}
}

func TestClaims(t *testing.T) {
	hardship, agreement := od.Claim{Ground: maker.Hardship, Nominal: price.Max()}, od.Claim{Ground: maker.IssuerAgreement}
	for _, c := range []struct {
		class od.Class
		claim od.Claim
		fault string
	}{
		{od.Debt, nominal("0"), ""},
		{od.Debt, nominal("499999.99999999"), ""},
		{od.Debt, nominal("500000"), "Nominal must be under"},
		{od.Debt, nominal("-1"), "Nominal is negative"},
		{od.Debt, pieces(1, "100"), "give Nominal"},
		{od.BankBond, nominal("499999.99999999"), ""},
		{od.BankBond, nominal("500000"), "Nominal must be under"},
		{od.EquityLike, pieces(39_999, "2.5"), ""},
		{od.EquityLike, pieces(40_000, "2.49999999"), ""},
		{od.EquityLike, pieces(40_000, "2.5"), "worth under"},
		{od.EquityLike, pieces(math.MaxInt64, price.Max().String()), "worth under"},
		{od.EquityLike, pieces(math.MinInt64, "1"), "Pieces is negative"},
		{od.EquityLike, pieces(1, "0"), "PreviousClose must be above"},
		{od.EquityLike, nominal("1"), "give Pieces"},
		{od.Debt, hardship, ""},
		{od.BankBond, hardship, ""},
		{od.EquityLike, hardship, ""},
		{od.BankBond, agreement, ""},
		{od.Debt, agreement, "bank bonds only"},
		{od.EquityLike, agreement, "bank bonds only"},
	} {
		got, err := instrument(c.class).Terms(c.claim)
		want := maker.Terms{MaxSpread: price.MustParsePercent("3"), MinQuantity: 500, Method: trading.BidOnly}
		if c.fault == "" && got != want || c.fault != "" && !names(err, c.fault) {
			t.Errorf("%s, %+v: got %s, %v; want fault %q", c.class, c.claim, got, err, c.fault)
		}
	}
}

func names(err error, fault string) bool {
	return errors.Is(err, trading.ErrInvalid) && strings.Contains(err.Error(), fault)
}

func TestALowHoldingMustBeClaimed(t *testing.T) {
	got, err := instrument(od.Debt).Terms(od.Claim{Nominal: price.MustParse("1")})
	if want := (maker.Terms{MaxSpread: price.MustParsePercent("3"), MinQuantity: 500}); got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestEveryFaultIsNamed(t *testing.T) {
	_, err := od.Instrument{}.Terms(od.Claim{Ground: 9})
	for _, name := range []string{"Class", "MaxSpread", "MinQuantity", "Ground"} {
		if !names(err, name) {
			t.Errorf("%v does not refuse %s", err, name)
		}
	}
}

func TestValueAgreesWithBigIntegers(t *testing.T) {
	const bound = 100_000 * 100_000_000
	rapid.Check(t, func(t *rapid.T) {
		units := rapid.Int64Min(1).Draw(t, "close")
		n := rapid.OneOf(rapid.Int64Min(0), rapid.Int64Range(max(bound/units-1, 0), bound/units+1)).Draw(t, "pieces")
		low := new(big.Int).Mul(big.NewInt(units), big.NewInt(n)).Cmp(big.NewInt(bound)) < 0
		if _, err := instrument(od.EquityLike).Terms(pieces(trading.Quantity(n), price.FromUnits(units).String())); (err == nil) != low {
			t.Fatalf("got %v, want low: %t", err, low)
		}
	})
}

func TestJSON(t *testing.T) {
	const text = `{"class":"bank-bond","maxSpread":"3%","minQuantity":500}`
	var got od.Instrument
	if err := json.Unmarshal([]byte(text), &got); err != nil || !cmp.Equal(got, instrument(od.BankBond)) {
		t.Errorf("got %v, %v", got, err)
	}
	if data, err := json.Marshal(got); string(data) != text || got.Class.String() != "bank-bond" {
		t.Errorf("got %s, %v", data, err)
	}
}
