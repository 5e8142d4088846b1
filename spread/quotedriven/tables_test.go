package quotedriven_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/price"
	qd "github.com/hicert-go/hicert/spread/quotedriven"
	"github.com/hicert-go/hicert/trading"
)

func TestEveryMinimumQuantity(t *testing.T) {
	currencies := []trading.Currency{"EUR", "USD", "GBP", "TRY", "ZAR", "BRL", "MXN", "CAD", "AUD"}
	for _, line := range []struct {
		issuers   []qd.Issuer
		thousands [9]trading.Quantity
	}{
		{[]qd.Issuer{qd.Italy, qd.Germany}, [9]trading.Quantity{150}},
		{[]qd.Issuer{qd.France, qd.OtherEUOrUSState, qd.OtherState}, [9]trading.Quantity{50, 50, 40, 75, 350, 90, 425, 25}},
		{[]qd.Issuer{qd.Supranational, qd.Agency}, [9]trading.Quantity{100, 100, 80, 150, 700, 180, 850, 50}},
		{[]qd.Issuer{qd.Corporate}, [9]trading.Quantity{50, 50, 40, 75, 350, 90, 425, 25}},
		{[]qd.Issuer{0, 200}, [9]trading.Quantity{}},
	} {
		for _, issuer := range line.issuers {
			for i, want := range line.thousands {
				if got, ok := (qd.QuantityTable{}).MinQuantity(issuer, currencies[i]); got != want*1000 || ok != (want > 0) {
					t.Errorf("%s in %s: got %d, %t; want %d thousand", issuer, currencies[i], got, ok, want)
				}
			}
		}
	}
}

func TestBothEndsOfEverySpreadBand(t *testing.T) {
	for _, c := range []struct {
		table   qd.SpreadTable
		bands   [][2]int
		columns map[qd.Kind]string
	}{
		{
			qd.NineRows(),
			[][2]int{{0, 180}, {181, 365}, {366, 730}, {731, 1095}, {1096, 1825}, {1826, 2556}, {2557, 3650}, {3651, 5475}, {5476, math.MaxInt}},
			map[qd.Kind]string{
				qd.CoreGovernment:  "1 1 1 2 2 2.5 3 3.5 3.5",
				qd.OtherGovernment: "1 1.5 2 2.5 3 4 4.5 5 6",
				qd.OtherCurrency:   "3 3 6 6 7 7 8 9 10",
				qd.Emerging:        "2 2 3 4 6 7 8 10 11",
				qd.OtherBond:       "2 2 3 4 6 7 8 10 11",
			},
		},
		{
			qd.FiveRows(),
			[][2]int{{0, 365}, {366, 1095}, {1096, 1825}, {1826, 3650}, {3651, math.MaxInt}},
			map[qd.Kind]string{qd.PublicSector: "1 1.5 2 2.5 3", qd.OtherBond: "2 2.5 3 3.5 4"},
		},
	} {
		for kind, column := range c.columns {
			for i, band := range c.bands {
				for _, days := range band {
					if got, ok := c.table.MaxSpread(kind, days); !ok || got != pct(strings.Fields(column)[i]) {
						t.Errorf("%s, %d days: got %s, want figure %d of %s", kind, days, got, i+1, column)
					}
				}
			}
		}
	}
	if got, ok := qd.NineRows().MaxSpread(qd.PublicSector, 1); ok {
		t.Errorf("a missing column gives %s", got)
	}
	if got, ok := qd.NineRows().MaxSpread(qd.OtherBond, -1); ok {
		t.Errorf("a negative life gives %s", got)
	}
}

func TestKind(t *testing.T) {
	for _, c := range []struct {
		bond       qd.Bond
		nine, five qd.Kind
	}{
		{qd.Bond{Issuer: qd.Italy, Currency: "EUR"}, qd.CoreGovernment, qd.PublicSector},
		{qd.Bond{Issuer: qd.Germany, Currency: "USD"}, qd.CoreGovernment, qd.PublicSector},
		{qd.Bond{Issuer: qd.France, Currency: "GBP"}, qd.CoreGovernment, qd.PublicSector},
		{qd.Bond{Issuer: qd.OtherEUOrUSState, Currency: "USD"}, qd.OtherGovernment, qd.PublicSector},
		{qd.Bond{Issuer: qd.OtherState, Currency: "AUD"}, qd.OtherGovernment, qd.OtherBond},
		{qd.Bond{Issuer: qd.Supranational, Currency: "CAD"}, qd.OtherBond, qd.PublicSector},
		{qd.Bond{Issuer: qd.Agency, Currency: "EUR"}, qd.OtherBond, qd.OtherBond},
		{qd.Bond{Issuer: qd.Corporate, Currency: "EUR"}, qd.OtherBond, qd.OtherBond},
		{qd.Bond{Issuer: qd.Corporate, Currency: "EUR", PublicBacking: true}, qd.OtherBond, qd.PublicSector},
		{qd.Bond{Issuer: qd.Italy, Currency: "JPY"}, qd.OtherCurrency, qd.PublicSector},
		{qd.Bond{Issuer: qd.OtherState, Currency: "USD", Emerging: true}, qd.Emerging, qd.OtherBond},
		{qd.Bond{Issuer: qd.OtherState, Currency: "TRY", Emerging: true}, qd.OtherCurrency, qd.OtherBond},
	} {
		if nine, five := qd.NineRows().Kind(c.bond), qd.FiveRows().Kind(c.bond); nine != c.nine || five != c.five {
			t.Errorf("%+v: got %s and %s, want %s and %s", c.bond, nine, five, c.nine, c.five)
		}
	}
}

func TestOwnTablesAreChecked(t *testing.T) {
	_, err := qd.NewQuantityTable(nil)
	refuses(t, err, "no rows")
	_, err = qd.NewQuantityTable([]qd.QuantityRow{{Currency: "eur"}, {Currency: "USD"}, {Currency: "USD", Corporate: -1}})
	refuses(t, err, "row 1: Currency must", "row 3: Currency is repeated", "row 3: a quantity is negative")
	_, err = qd.NewSpreadTable(qd.SpreadFigures{
		Columns: []qd.Kind{0, qd.Emerging, qd.Emerging},
		Rows:    []qd.SpreadRow{{UpToDays: 5}, {UpToDays: 5}, {UpToDays: 9, MaxSpreads: make([]price.Percent, 3)}},
	})
	refuses(t, err, "other-bond", "column 1", "column 3", "row 1: MaxSpreads must have", "row 2: UpToDays must be above 5",
		"row 3: the last row", "row 3: MaxSpreads must be above")
	refuses(t, json.Unmarshal([]byte(`{"spreads":{}}`), new(qd.Rules)), "no rows")
}

func TestTablesAreImmutable(t *testing.T) {
	figures, rows := qd.FiveRows().Figures(), qd.QuantityTable{}.Rows()[1:2]
	spreads, _ := qd.NewSpreadTable(figures)
	quantities, _ := qd.NewQuantityTable(rows)
	figures.Columns[0], figures.Rows[0].MaxSpreads[0], rows[0].Corporate = qd.Emerging, pct("9"), 1
	const want = "columns [public-sector other-bond]; up to 365 days: [1% 2%]; "
	if !strings.HasPrefix(spreads.String(), want) || !spreads.Equal(qd.FiveRows()) || spreads.Equal(qd.NineRows()) {
		t.Errorf("got %s", spreads)
	}
	if quantities.String() != "USD: - 50000 100000 50000" || (qd.QuantityTable{}).Rows()[1].Corporate != 50_000 {
		t.Errorf("got %s", quantities)
	}
}

func TestJSON(t *testing.T) {
	type setup struct {
		Rules qd.Rules
		Bond  qd.Bond
		Claim qd.Claim
	}
	for _, want := range []setup{{}, {qd.Rules{Spreads: qd.FiveRows(), Monthly: true}, bond(), low("1")}} {
		var got setup
		data, err := json.Marshal(want)
		if err == nil {
			err = json.Unmarshal(data, &got)
		}
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Error(err, diff)
		}
	}
}
