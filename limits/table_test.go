package limits_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/trading"
)

func TestNewTableChecksEachFigure(t *testing.T) {
	for i, c := range []struct {
		change func(*limits.Figures)
		fault  string
	}{
		{func(f *limits.Figures) { f.MaxQuantity = 1 }, ""},
		{func(f *limits.Figures) { f.MaxQuantity = 1e9 }, ""},
		{func(f *limits.Figures) { f.Rows[0].Limit1 = limits.Off() }, ""},
		{func(f *limits.Figures) { f.MaxQuantity = 0 }, "MaxQuantity must be from 1 to 1000000000"},
		{func(f *limits.Figures) { f.MaxQuantity = 1e9 + 1 }, "MaxQuantity must be from 1 to 1000000000"},
		{func(f *limits.Figures) { f.MaxTurnover.Leverage = u(0) }, "MaxTurnover must be above zero for both classes"},
		{func(f *limits.Figures) { f.MaxTurnover.Investment = u(-1) }, "MaxTurnover must be above zero for both classes"},
		{func(f *limits.Figures) { f.Rows[1] = limits.Row{UpTo: p("0.10")} }, "row 2: Limit1 is not set; row 2: Limit2 is not set for both classes"},
		{func(f *limits.Figures) { f.Rows[0].Limit2.Investment = limit(0) }, "row 1: Limit2 is not set for both classes"},
		{func(f *limits.Figures) { f.Rows, f.Stress.Leverage = nil, limit(0) }, "no rows; Stress is not set for both classes"},
	} {
		figures := limits.Guide().Figures()
		c.change(&figures)
		table, err := limits.NewTable(figures)
		if c.fault == "" && (err != nil || !cmp.Equal(table.Figures(), figures) || table.Equal(limits.Guide())) ||
			c.fault != "" && (!errors.Is(err, trading.ErrInvalid) || err.Error() != "invalid limit table: "+c.fault) {
			t.Errorf("case %d: %v, want %q", i, err, c.fault)
		}
	}
}

func TestTableIsImmutable(t *testing.T) {
	figures := limits.Guide().Figures()
	figures.Rows = figures.Rows[7:]
	table, err := limits.NewTable(figures)
	figures.Rows[0].Limit1, table.Figures().Rows[1].Limit1 = limit(1), limit(1)
	const want = "up to 300.00: 20%, 10%/5%; above: 15%, 6%/3%; quantity 10000000; turnover 5000000.00/10000000.00; stress 20%/10%"
	if got := fmt.Sprint(table); got != want || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestJSONRoundTrip(t *testing.T) {
	type values struct {
		Table  limits.Table
		Terms  limits.Terms
		Prices limits.Prices
	}
	figures := limits.Guide().Figures()
	figures.Rows[3].Limit1 = limits.Off()
	own, _ := limits.NewTable(figures)
	full := values{own, own.Terms(investment, p("2")), limits.NewPrices(p("2"))}
	full.Prices.Averaging.Samples = 3
	full.Prices.Sample(quote(1, 2))
	for _, want := range []values{{}, full} {
		var got values
		data, err := json.Marshal(want)
		if err = errors.Join(err, json.Unmarshal(data, &got)); err != nil || !cmp.Equal(want, got) {
			t.Errorf("%s: %v\n%s", data, err, cmp.Diff(want, got))
		}
	}
	if err := json.Unmarshal([]byte(`{}`), &own); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("an empty table: %v", err)
	}
}
