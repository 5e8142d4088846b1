package otr_test

import (
	"encoding/json"
	"errors"
	"math"
	"testing"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/trading"
)

type capacityRows = trading.ByClass[[]otr.CapacityRow]

func TestEveryCellOfTheCapacityTable(t *testing.T) {
	leverage := map[int]int{-1: 0, 0: 0, 1: 25, 25: 25, 26: 50, 50: 50, 51: 150, 150: 150, 151: 200, 300: 200, 301: 250, math.MaxInt: 250}
	investment := map[int]int{-1: 0, 0: 0, 1: 10, 50: 10, 51: 25, 150: 25, 151: 50, 300: 50, 301: 100, 600: 100, 601: 150, math.MaxInt: 150}
	for l, forLeverage := range leverage {
		for i, forInvestment := range investment {
			if got := otr.GuideCapacity().TPS(trading.ByClass[int]{Leverage: l, Investment: i}); got != forLeverage+forInvestment {
				t.Errorf("%d and %d instruments: got %d, want %d + %d", l, i, got, forLeverage, forInvestment)
			}
		}
	}
}

func TestOwnCapacityTable(t *testing.T) {
	rows := capacityRows{Leverage: []otr.CapacityRow{{UpTo: 1, TPS: 1}, {TPS: 7}}, Investment: []otr.CapacityRow{{TPS: 1e9}}}
	table, err := otr.NewCapacityTable(rows)
	must(t, err)
	same(t, table.Rows(), rows)
	rows.Leverage[0].TPS, rows.Investment[0].TPS = 9, 9
	table.Rows().Leverage[1].TPS = 9
	same(t, table.TPS(trading.ByClass[int]{Leverage: 2, Investment: 1}), 1_000_000_007)
	same(t, table.String(), "leverage up to 1: 1, above: 7; investment above: 1000000000")
	roundTrip(t, table, `{"leverage":[{"upTo":1,"tps":1},{"tps":7}],"investment":[{"tps":1000000000}]}`)
	same(t, table.Equal(otr.GuideCapacity()), false)

	table, err = otr.NewCapacityTable(otr.GuideCapacity().Rows())
	must(t, err)
	same(t, table, otr.CapacityTable{})
}

func TestBadCapacityTable(t *testing.T) {
	_, err := otr.NewCapacityTable(capacityRows{Leverage: []otr.CapacityRow{{TPS: 1}, {UpTo: 5}, {UpTo: 5, TPS: 1e9 + 1}, {UpTo: 9, TPS: 1}}})
	refused(t, err, trading.ErrInvalid, "invalid capacity table: leverage row 1: UpTo must be above 0; "+
		"leverage row 2: TPS must be from 1 to 1000000000; leverage row 3: UpTo must be above 5; "+
		"leverage row 3: TPS must be from 1 to 1000000000; leverage row 4: the last row must leave UpTo zero; investment: no rows")
	same(t, errors.Is(json.Unmarshal([]byte(`{}`), new(otr.CapacityTable)), trading.ErrInvalid), true)
}

func TestQuarterOf(t *testing.T) {
	for day, first := range map[string]string{
		"2026-01-01": "2026-01-01", "2026-03-31": "2026-01-01", "2026-04-01": "2026-04-01", "2026-06-30": "2026-04-01",
		"2026-07-01": "2026-07-01", "2026-09-30": "2026-07-01", "2026-10-01": "2026-10-01", "9999-12-31": "9999-10-01",
	} {
		same(t, otr.QuarterOf(calendar.MustParseDate(day)).String(), first)
	}
	same(t, otr.QuarterOf(calendar.Date{}), calendar.Date{})
}
