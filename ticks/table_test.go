package ticks_test

import (
	"encoding/json"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

func TestNewTableNamesEveryFault(t *testing.T) {
	for want, rows := range map[string][]ticks.Row{
		"no rows": nil,
		"row 1: Tick must be above zero; row 2: Tick must be above zero":                   {{UpTo: p("1")}, {Tick: p("-1")}},
		"row 1: UpTo must be a multiple of Tick; row 2: the last row must leave UpTo zero": {{UpTo: p("1"), Tick: p("0.3")}, {UpTo: p("2"), Tick: p("1")}},
	} {
		if _, err := ticks.NewTable(rows); !errors.Is(err, trading.ErrInvalid) || err.Error() != "invalid tick table: "+want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTableIsImmutable(t *testing.T) {
	rows := ticks.Guide().Rows()
	own, err := ticks.NewTable(rows)
	rows[0].Tick, own.Rows()[0].Tick = p("7"), p("7")
	const want = "up to 0.005: 0.0001; up to 0.10: 0.0005; up to 1.00: 0.001; up to 3.00: 0.005; above: 0.01"
	if err != nil || own.String() != want || !cmp.Equal(own, ticks.Table{}) {
		t.Errorf("own = %v, %v; the Guide's = %v", own, err, ticks.Guide())
	}
}

func TestJSON(t *testing.T) {
	const text = `[{"upTo":"1.00","tick":"0.01"},{"tick":"0.05"}]`
	var table ticks.Table
	if err := json.Unmarshal([]byte(text), &table); err != nil || table.Equal(ticks.Guide()) {
		t.Fatalf("Unmarshal = %v, %v", table, err)
	}
	if err := json.Unmarshal([]byte(`[{"tick":"0"}]`), &table); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("a zero tick: %v", err)
	}
	if data, err := json.Marshal(table); string(data) != text || err != nil {
		t.Errorf("Marshal = %s, %v", data, err)
	}
}
