package otr_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/trading"
)

func TestNoTradesIsOneTradeOfOneLot(t *testing.T) {
	for _, test := range []struct {
		lot                  trading.Quantity
		trades, traded       int64
		wantTrades, wantSize int64
	}{
		{50, 0, 0, 1, 50}, {0, 0, 0, 1, 1}, {-3, 0, 0, 1, 1}, {50, 2, 0, 1, 50}, {50, 0, 7, 1, 50},
		{50, 1, 1, 1, 1}, {50, 2, 100, 2, 100},
	} {
		v := otr.Guide().Judge(trading.Specialist, test.lot, otr.Counts{Orders: 3, Volume: 9, Trades: test.trades, Traded: test.traded})
		same(t, v.Number, otr.Ratio{Ordered: 3, Executed: test.wantTrades, Limit: 50_000})
		same(t, v.Volume, otr.Ratio{Ordered: 9, Executed: test.wantSize, Limit: 500_000_000})
	}
}

func TestHeadroom(t *testing.T) {
	for c, want := range map[otr.Counts]otr.Headroom{
		{}:                       {Orders: 99_999, Volume: 50_000_001},
		{Orders: -1, Volume: -1}: {Orders: 99_999, Volume: 50_000_001},
		{Orders: 500_000, Volume: 100, Trades: 100, Traded: 100}: {Orders: 100, Volume: 5_000_000_000},
		{Orders: 500_101, Volume: 100, Trades: 100, Traded: 100}: {},
		{Orders: 99_990, Volume: 1e12, Trades: 100, Traded: 100}: {Orders: 9},
	} {
		same(t, otr.Guide().Judge(trading.OrderFlowProvider, 1, c).Headroom, want)
	}
}

func TestVerdictJSON(t *testing.T) {
	roundTrip(t, otr.Guide().Judge(trading.OrderFlowProvider, 1, otr.Counts{Orders: 5, Volume: 300, Trades: 1, Traded: 80}),
		`{"counts":{"orders":5,"volume":300,"trades":1,"traded":80},`+
			`"number":{"value":"4.00","ordered":5,"executed":1,"limit":5000},`+
			`"volume":{"value":"2.75","ordered":300,"executed":80,"limit":50000000},`+
			`"minOrders":100000,"violation":false,"headroom":{"orders":99994,"volume":3999999780}}`)
}

func TestRatioText(t *testing.T) {
	for r, want := range map[otr.Ratio]string{
		{}:                                      "-1.00",
		{Ordered: 7, Executed: 7}:               "0.00",
		{Ordered: 1, Executed: 3}:               "-0.66",
		{Ordered: 5_001_000_001, Executed: 1e6}: "5000.01",
		{Ordered: math.MaxInt64, Executed: 1}:   "9223372036854775806.00",
	} {
		same(t, r.String(), want)
	}
}

func exact(ordered, executed int64) *big.Rat {
	r := big.NewRat(max(ordered, 0), max(executed, 1))
	return r.Sub(r, big.NewRat(1, 1))
}

func above(ordered, executed, limit int64) bool {
	return exact(ordered, executed).Cmp(big.NewRat(max(limit, 0), 1)) > 0
}

func TestRatioAgreesWithExactArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(label string) int64 { return figure(math.MinInt64).Draw(t, label) }
		r := otr.Ratio{Ordered: draw("ordered"), Executed: draw("executed"), Limit: draw("limit")}
		same(t, r.Exceeded(), above(r.Ordered, r.Executed, r.Limit))
		gap, _ := new(big.Rat).SetString(r.Decimal().String())
		if gap.Sub(gap, exact(r.Ordered, r.Executed)); gap.Sign() < 0 || gap.Cmp(big.NewRat(1, 100)) >= 0 {
			t.Errorf("%s is off by %s", r, gap)
		}
	})
}

func TestVerdictAgreesWithExactArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(label string) int64 { return figure(1).Draw(t, label) }
		row := otr.Row{Number: draw("number"), MinOrders: draw("minOrders"), Volume: draw("limit")}
		c := otr.Counts{Orders: draw("orders"), Volume: draw("volume"), Trades: draw("trades"), Traded: draw("traded")}
		violates := func(orders, volume int64) bool {
			return orders >= row.MinOrders && (above(orders, c.Trades, row.Number) || above(volume, c.Traded, row.Volume))
		}
		table, err := otr.NewTable(otr.Figures{OrderFlowProvider: row, Specialist: row})
		must(t, err)
		v := table.Judge(trading.Specialist, 1, c)
		same(t, v.Violation, violates(c.Orders, c.Volume))
		if v.Violation {
			same(t, v.Headroom, otr.Headroom{})
			return
		}
		// All the headroom can be used, and no more.
		orders, volume := c.Orders+v.Headroom.Orders, c.Volume+v.Headroom.Volume
		same(t, violates(orders, volume), false)
		same(t, orders == math.MaxInt64 || violates(orders+1, volume), true)
		same(t, volume == math.MaxInt64 || above(volume+1, c.Traded, row.Volume), true)
	})
}
