package market_test

import (
	"encoding/json"
	"testing"

	"github.com/hicert-go/hicert/market"
)

func TestRecordPrints(t *testing.T) {
	same(t, `2026-03-02 10:00:00 halt {"group":{"all":true}}`, market.Record{Time: at("10:00"), Command: market.Halt{Group: market.Group{All: true}}}.String())
	same(t, `2026-03-02 10:00:00 <nil>`, market.Record{Time: at("10:00")}.String())
}

func TestRecordRefusesAnUnknownField(t *testing.T) {
	if json.Unmarshal([]byte(`{"time":"2026-03-02T10:00:00Z","type":"wait","command":{},"extra":1}`), new(market.Record)) == nil {
		t.Error("it was dropped")
	}
}
