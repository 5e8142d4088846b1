package market_test

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

const buy, sell = trading.Buy, trading.Sell

var (
	p       = price.MustParse
	date    = calendar.MustParseDate
	x, y, z = isin(1), isin(2), isin(3)
)

func isin(n int) trading.ISIN { return must(trading.CompleteISIN(fmt.Sprintf("IT%09d", n))) }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// at reads "10:00" on Monday 2 March 2026, or "2026-03-03 10:00".
func at(s string) time.Time {
	day, timeOfDay, ok := strings.Cut(s, " ")
	if !ok {
		day, timeOfDay = "2026-03-02", s
	}
	return date(day).At(calendar.MustParseTimeOfDay(timeOfDay))
}

// At 100, Limit 1 is 20%, Limit 2 is 5%, and the spread may be 4%.
func certificate(isin trading.ISIN) trading.Instrument {
	return trading.Instrument{ISIN: isin, Type: trading.CapitalProtected, Reference: p("100"), Specialist: "SPEC", RFE: true}
}

func size(s string) trading.QuoteSide {
	quantity, limit, _ := strings.Cut(s, "@")
	return trading.QuoteSide{Quantity: trading.Quantity(must(strconv.Atoi(quantity))), Price: p(limit)}
}

func quote(isin trading.ISIN, bid, ask string) market.Quote {
	return market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{Bid: size(bid), Ask: size(ask)}}
}

func flagged(isin trading.ISIN, bid, ask string) market.Quote {
	c := quote(isin, bid, ask)
	c.Quote.RFE = true
	return c
}

func submit(isin trading.ISIN, member trading.Member, id trading.OrderID, side trading.Side, s string) market.Submit {
	return market.Submit{ISIN: isin, Order: book.Order{Member: member, ID: id, Side: side, Quantity: size(s).Quantity, Price: size(s).Price}}
}

// venue is a market at ten on a Monday.
type venue struct {
	*market.Market
	t     testing.TB
	clock *calendar.ManualClock
}

func open(t testing.TB, rules market.Rules, instruments ...trading.Instrument) venue {
	t.Helper()
	clock := calendar.NewManualClock(at("10:00"))
	v := venue{must(market.New(clock, market.WithRules(rules))), t, clock}
	for _, i := range instruments {
		v.given(market.List{Instrument: i})
	}
	return v
}

// given wants commands accepted, and drops their events.
func (v venue) given(commands ...market.Command) {
	v.t.Helper()
	for _, c := range commands {
		if err := v.Apply(c); err != nil {
			v.t.Fatalf("%+v: %v", c, err)
		}
	}
	for range v.Events() {
	}
}

func (v venue) skipTo(s string) {
	v.clock.Set(at(s))
	v.given()
}

// gives wants a command accepted, with just these events, levels aside.
func (v venue) gives(c market.Command, want ...string) {
	v.t.Helper()
	if err := v.Apply(c); err != nil {
		v.t.Fatal(err)
	}
	var got []string
	for e := range v.Events() {
		if e.Kind != book.LevelChanged {
			got = append(got, map[trading.ISIN]string{x: "x ", y: "y ", z: "z "}[e.ISIN]+e.Summary())
		}
	}
	same(v.t, want, got)
}

// refuses wants a command refused, with the market just as it was.
func (v venue) refuses(c market.Command, reason error) {
	v.t.Helper()
	before := must(v.Snapshot())
	if err := v.Apply(c); !errors.Is(err, reason) {
		v.t.Fatalf("%+v: got %v, want %v", c, err, reason)
	}
	same(v.t, before, must(v.Snapshot()))
}

func (v venue) report(isin trading.ISIN) market.InstrumentReport {
	return must(v.Report(isin)).Instruments[0]
}

// restart goes on with a market restored from a snapshot.
func (v *venue) restart(rules market.Rules) {
	v.Market = must(market.Restore(must(v.Snapshot()), v.clock, market.WithRules(rules)))
}

func same[T any](t testing.TB, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}
