package mistrade_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
)

func TestRecordsInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		records := rapid.Permutation(day()).Draw(t, "records")
		same(t, records.Last(), 10)
		for n, want := range slices.Concat(make(mistrade.Records, 2), day(), make(mistrade.Records, 1)) {
			if got, found := records.Find(trading.TradeNumber(n)); got != want || found != (want != mistrade.Record{}) {
				t.Errorf("trade %d: got %v, %t", n, got, found)
			}
		}
	})
}

func TestApply(t *testing.T) {
	records, want := day(), day()
	finding := func(n trading.TradeNumber, bust bool) mistrade.Finding {
		return mistrade.Finding{Trade: trading.Trade{Number: n}, Busted: bust}
	}
	records.Apply(mistrade.Decision{Findings: []mistrade.Finding{finding(2, true), finding(3, false), finding(8, false), finding(99, true)}})
	want[0].Busted = true
	same(t, records, want)
}

func TestBetween(t *testing.T) {
	same(t, day().Between(at("10:01"), at("10:02")), numbers{4, 5, 6})
	same(t, day().Between(at("10:01").Add(1), at("17:00").Add(-1)), numbers{6, 7})
	same(t, day().Between(at("10:02"), at("10:01")), nil)
}
