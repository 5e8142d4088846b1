package otr_test

import (
	"encoding/json"
	"errors"
	"testing"

	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/trading"
)

func TestEveryCellOfBothTables(t *testing.T) {
	for _, row := range []struct {
		name                      string
		table                     otr.Table
		role                      trading.Role
		number, minOrders, volume int64
	}{
		{"provider", otr.Guide(), trading.OrderFlowProvider, 5_000, 100_000, 50_000_000},
		{"Specialist", otr.Guide(), trading.Specialist, 50_000, 500_000, 500_000_000},
		{"no role", otr.Table{}, 0, 5_000, 100_000, 50_000_000},
		{"Italian provider", otr.ItalianAlternative(), trading.OrderFlowProvider, 4_000, 100_000, 20_000_000},
		{"Italian Specialist", otr.ItalianAlternative(), trading.Specialist, 20_000, 200_000, 100_000_000},
	} {
		t.Run(row.name, func(t *testing.T) {
			for over, violation := range map[int64]bool{0: false, 1: true} {
				for what, c := range map[string]otr.Counts{
					"number":            {Orders: (row.number+1)*100 + over, Trades: 100, Traded: 100},
					"volume":            {Orders: row.minOrders, Volume: (row.volume+1)*700 + over, Trades: 100, Traded: 700},
					"minimum by number": {Orders: row.minOrders - 1 + over},
					"minimum by volume": {Orders: row.minOrders - 1 + over, Volume: 1e15, Trades: 100, Traded: 100},
				} {
					if v := row.table.Judge(row.role, 1, c); v.Violation != violation {
						t.Errorf("%s: %s gives %s", what, c, v)
					}
				}
			}
		})
	}
}

func TestOwnTable(t *testing.T) {
	copied, err := otr.NewTable(otr.Guide().Figures())
	must(t, err)
	same(t, copied.Equal(otr.Table{}), true)
	same(t, copied.Equal(otr.ItalianAlternative()), false)

	_, err = otr.NewTable(otr.Figures{OrderFlowProvider: otr.Row{Number: 1, MinOrders: -1, Volume: 1}})
	refused(t, err, trading.ErrInvalid, "invalid OTR table: OrderFlowProvider.MinOrders must be above zero; "+
		"Specialist.Number must be above zero; Specialist.MinOrders must be above zero; Specialist.Volume must be above zero")
}

func TestTableText(t *testing.T) {
	table := otr.ItalianAlternative()
	same(t, table.String(), "order flow provider: number 4000, volume 20000000, from 100000 orders; "+
		"specialist: number 20000, volume 100000000, from 200000 orders")
	roundTrip(t, table, `{"orderFlowProvider":{"number":4000,"minOrders":100000,"volume":20000000},`+
		`"specialist":{"number":20000,"minOrders":200000,"volume":100000000}}`)
	same(t, errors.Is(json.Unmarshal([]byte(`{}`), &table), trading.ErrInvalid), true)
	same(t, table, otr.ItalianAlternative())
}
