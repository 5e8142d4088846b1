package book_test

import (
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

const buy, sell = trading.Buy, trading.Sell

var (
	monday = calendar.MustParseDate("2026-03-02")
	p      = price.MustParse

	// At 100, Limit 1 is 20% and Limit 2 is 5%; the tick is 0.01, and an order may be worth 10,000,000.
	certificate = trading.Instrument{
		ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.CapitalProtected,
		Reference: p("100"), Specialist: "SPEC", RFE: true,
	}
)

func at(timeOfDay string) time.Time { return monday.At(calendar.MustParseTimeOfDay(timeOfDay)) }

func size(s string) trading.QuoteSide {
	quantity, limit, _ := strings.Cut(s, "@")
	n, _ := strconv.ParseInt(quantity, 10, 64)
	return trading.QuoteSide{Quantity: trading.Quantity(n), Price: p(limit)}
}

func firm(bid, ask string) trading.Quote { return trading.Quote{Bid: size(bid), Ask: size(ask)} }

func flagged(bid, ask string) trading.Quote {
	return trading.Quote{Bid: size(bid), Ask: size(ask), RFE: true}
}

func order(member trading.Member, id trading.OrderID, side trading.Side, s string) book.Order {
	return book.Order{Member: member, ID: id, Side: side, Quantity: size(s).Quantity, Price: size(s).Price}
}

func with(o book.Order, v book.Validity) book.Order {
	o.Validity = v
	return o
}

func until(o book.Order, t time.Time) book.Order {
	o.Validity, o.Until = book.GoodTill, t
	return o
}

// venue is a book at ten on a Monday.
type venue struct {
	*book.Book
	t     testing.TB
	clock *calendar.ManualClock
}

func open(t testing.TB, instrument trading.Instrument, options ...book.Option) venue {
	t.Helper()
	clock := calendar.NewManualClock(at("10:00"))
	b, err := book.New(instrument, clock, options...)
	if err != nil {
		t.Fatal(err)
	}
	return venue{b, t, clock}
}

// given wants commands accepted, and drops their events.
func (v venue) given(errs ...error) {
	v.t.Helper()
	if err := errors.Join(errs...); err != nil {
		v.t.Fatal(err)
	}
	for range v.Events() {
	}
}

// gives wants a command accepted, with just these events.
func (v venue) gives(err error, want ...string) {
	v.t.Helper()
	if err != nil {
		v.t.Fatal(err)
	}
	var got []string
	for e := range v.Events() {
		got = append(got, e.Summary())
	}
	same(v.t, want, got)
}

// refuses wants a command refused, with no event.
func (v venue) refuses(err, reason error) {
	v.t.Helper()
	if !errors.Is(err, reason) {
		v.t.Fatalf("got %v, want %v", err, reason)
	}
	v.gives(nil)
}

func (v venue) moveTo(t time.Time, want ...string) {
	v.t.Helper()
	v.clock.Set(t)
	v.gives(nil, want...)
}

func same[T any](t testing.TB, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}
