package mistrade_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func find(t rapid.TB, class trading.Class, theoretical price.Price, units int64) mistrade.Finding {
	t.Helper()
	r, request := record(1, "10:00", "1"), unilateral(1)
	r.Trade.Price, request.Theoretical = price.FromUnits(units), theoretical
	d, err := mistrade.Rules{}.Decide(class, request, at("10:30"), mistrade.Records{r})
	must(t, err)
	return d.Findings[0]
}

func TestEveryCellOfTheTable(t *testing.T) {
	for _, row := range []struct{ from, to, leverage, investment string }{
		{"0.00000001", "0.005", "100% up, 50% down", "100% up, 50% down"},
		{"0.00500001", "3", "40%", "20%"},
		{"3.00000001", "70", "10%", "7.5%"},
		{"70.00000001", "92233720368.54775807", "5%", "3.5%"},
	} {
		for _, theoretical := range []string{row.from, row.to} {
			same(t, mistrade.Guide().Threshold(trading.Leverage, p(theoretical)).String(), row.leverage)
			same(t, mistrade.Guide().Threshold(trading.Investment, p(theoretical)).String(), row.investment)
		}
	}
}

func TestATradeMustBeStrictlyBeyondTheThreshold(t *testing.T) {
	for _, cell := range []struct {
		class                  trading.Class
		theoretical, low, high string
	}{
		{trading.Leverage, "0.005", "0.0025", "0.01"}, {trading.Investment, "0.005", "0.0025", "0.01"},
		{trading.Leverage, "3", "1.8", "4.2"}, {trading.Investment, "3", "2.4", "3.6"},
		{trading.Leverage, "70", "63", "77"}, {trading.Investment, "70", "64.75", "75.25"},
		{trading.Leverage, "100", "95", "105"}, {trading.Investment, "100", "96.5", "103.5"},
	} {
		same(t, mistrade.Guide().Range(cell.class, p(cell.theoretical)), price.Band{Low: p(cell.low), High: p(cell.high)})
		low, high := p(cell.low).Units(), p(cell.high).Units()
		for units, want := range map[int64]bool{low - 1: true, low: false, high: false, high + 1: true} {
			if f := find(t, cell.class, p(cell.theoretical), units); f.Busted != want {
				t.Errorf("%s: %s", cell.class, f)
			}
		}
	}
}

func TestFindingsAgreeWithExactArithmetic(t *testing.T) {
	prices := rapid.OneOf(rapid.Int64Range(1, 1e10), rapid.Int64Min(1), rapid.Int64Min(math.MaxInt64-3))
	rat := func(percent price.Percent) *big.Rat {
		r, _ := new(big.Rat).SetString(percent.Decimal().String())
		return r
	}
	rapid.Check(t, func(t *rapid.T) {
		class := rapid.SampledFrom([]trading.Class{trading.Leverage, trading.Investment}).Draw(t, "class")
		theoretical := price.FromUnits(prices.Draw(t, "theoretical"))
		band, threshold := mistrade.Guide().Range(class, theoretical), mistrade.Guide().Threshold(class, theoretical)
		low, high := band.Low.Units(), band.High.Units()
		for _, units := range []int64{prices.Draw(t, "price"), max(low-1, 1), low, high, max(high, high+1)} {
			deviation, allowed := big.NewRat(units-theoretical.Units(), theoretical.Units()), threshold.Up
			if deviation.Sign() < 0 {
				allowed = threshold.Down
			}
			deviation.Abs(deviation).Mul(deviation, big.NewRat(100, 1))
			f := find(t, class, theoretical, units)
			same(t, f.Busted, deviation.Cmp(rat(allowed)) > 0)
			cut := deviation.Sub(deviation, rat(f.Deviation))
			same(t, cut.Sign() >= 0 && (cut.Cmp(big.NewRat(1, 1e8)) < 0 || f.Deviation == price.Ratio(1, 0)), true)
		}
	})
}

func TestTableOnBadInput(t *testing.T) {
	same(t, mistrade.Guide().Range(0, p("10")), price.Band{Low: p("10"), High: p("10")})
	same(t, mistrade.Guide().Range(trading.Leverage, p("-1")), price.Band{})
}

func TestOwnTable(t *testing.T) {
	rows := mistrade.Guide().Rows()
	table, err := mistrade.NewTable(rows)
	must(t, err)
	rows[3].Threshold.Investment.Down = price.MustParsePercent("1%")
	same(t, table, mistrade.Table{})
	same(t, table.String(), "up to 0.005: 100% up, 50% down/100% up, 50% down; up to 3.00: 40%/20%; up to 70.00: 10%/7.5%; above: 5%/3.5%")

	table, err = mistrade.NewTable(rows[3:])
	must(t, err)
	same(t, table.Equal(mistrade.Guide()), false)
	same(t, table.Range(trading.Investment, p("1")).String(), "0.99 to 1.035")
	roundTrip(t, table, `[{"threshold":{"leverage":{"up":"5%","down":"5%"},"investment":{"up":"3.5%","down":"1%"}}}]`)
}

func TestBadTable(t *testing.T) {
	rows := mistrade.Guide().Rows()[:3]
	rows[0].Threshold.Leverage.Up, rows[1].Threshold.Investment.Down = price.Percent{}, price.Percent{}
	_, err := mistrade.NewTable(rows)
	refused(t, err, trading.ErrInvalid, "invalid mistrade table: row 1: Threshold must be set both ways for both classes; "+
		"row 2: Threshold must be set both ways for both classes; row 3: the last row must leave UpTo zero")
	same(t, errors.Is(json.Unmarshal([]byte(`[]`), new(mistrade.Table)), trading.ErrInvalid), true)
}
