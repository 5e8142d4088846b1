package mistrade_test

import (
	"encoding/json"
	"errors"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

type numbers = []trading.TradeNumber

var p = price.MustParse

func at(clock string) time.Time {
	return calendar.MustParseDate("2026-03-02").At(calendar.MustParseTimeOfDay(clock))
}

func record(n trading.TradeNumber, clock, traded string) mistrade.Record {
	return mistrade.Record{Trade: trading.Trade{Number: n, Time: at(clock), Quantity: 10, Price: p(traded)}}
}

func busted(r mistrade.Record) mistrade.Record {
	r.Busted = true
	return r
}

func joint(trades ...trading.TradeNumber) mistrade.Request {
	return mistrade.Request{Procedure: mistrade.Joint, Trades: trades}
}

func unilateral(trades ...trading.TradeNumber) mistrade.Request {
	return mistrade.Request{Procedure: mistrade.Unilateral, Trades: trades, Theoretical: p("10"), ManifestError: true}
}

func byVenue(trades ...trading.TradeNumber) mistrade.Request {
	return mistrade.Request{Procedure: mistrade.ByVenue, Trades: trades}
}

func same[T any](t rapid.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t *testing.T, err error, reason trading.Reason, text string) {
	t.Helper()
	var refusal *trading.Refusal
	if !errors.As(err, &refusal) || !errors.Is(err, reason) || err.Error() != text {
		t.Errorf("got %v\nwant %s: %s", err, reason, text)
	}
}

func roundTrip[T any](t *testing.T, value T, want string) {
	t.Helper()
	data, err := json.Marshal(value)
	must(t, err)
	same(t, string(data), want)
	var back T
	must(t, json.Unmarshal(data, &back))
	same(t, back, value)
}
