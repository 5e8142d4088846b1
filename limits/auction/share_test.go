package auction_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/limits/auction"
	"github.com/hicert-go/hicert/trading"
)

func TestNewNamesEveryFault(t *testing.T) {
	_, err := auction.New(auction.Terms{}, auction.Listing{})
	refused(t, err, trading.ErrInvalid, "Months", "Prevalence", "Ranges.Minimum", "Ranges.Reference", "Ranges.Entry", "Ranges.Auction",
		"Ranges.Widening", "Start", "; Reference must", "Shares", "Rates.Minimum", "Rates.Reference", "Limits.Entry", "Limits.Auction", "Widenings")
}

func TestEdgesOfParameters(t *testing.T) {
	venue, l := terms(), listing()
	c := &l.Choices
	for _, edge := range []struct {
		name      string
		set       func(string)
		good, bad string
	}{
		{"Months", func(v string) { venue.Months = len(v) }, "123456789012", "1234567890123"},
		{"Prevalence", func(v string) { venue.Prevalence = pct(v) }, "50.00000001", "50"},
		{"Prevalence", func(v string) { venue.Prevalence = pct(v) }, "100", "100.00000001"},
		{"Ranges.Entry", func(v string) { venue.Ranges.Entry = between(v, "10") }, "10", "10.00000001"},
		{"Start", func(v string) { l.Start = day(v) }, "9989-12-31", "9990-01-01"},
		{"Notified", func(v string) { l.Notified = day(v) }, "2025-12-17", "2025-12-18"},
		{"Rates.Minimum", func(v string) { c.Rates.Minimum = pct(v) }, "0.05", "0.04999999"},
		{"Rates.Minimum", func(v string) { c.Rates = rates(v, "5") }, "0.5", "0.50000001"},
		{"Rates.Reference", func(v string) { c.Rates.Reference = pct(v) }, "5", "5.00000001"},
		{"liquidity", func(v string) { c.Rates.Reference = pct(v) }, "0.6", "0.59999999"},
		{"Limits.Entry", func(v string) { c.Limits = both(v, "8") }, "20", "20.00000001"},
		{"Limits.Auction", func(v string) { c.Limits = both("10", v) }, "4", "3.99999999"},
		{"Limits.Entry", func(v string) { _ = c.Limits.Entry.UnmarshalText([]byte(v)) }, "5", "off"},
		{"Widenings[1].Auction", func(v string) { c.Widenings = append(c.Widenings, both("1", v)) }, "10", "10.00000001"},
		{"Widenings", func(v string) { c.Widenings = slices.Repeat(c.Widenings, len(v)) }, "12345", "123456"},
	} {
		venue, l = terms(), listing()
		edge.set(edge.good)
		if _, err := auction.New(venue, l); err != nil {
			t.Errorf("%s at %s: %v", edge.name, edge.good, err)
		}
		venue, l = terms(), listing()
		edge.set(edge.bad)
		_, err := auction.New(venue, l)
		refused(t, err, trading.ErrInvalid, edge.name)
	}
}

func TestBadCommandsChangeNothing(t *testing.T) {
	s, today, none := list(t), day("2026-06-01"), calendar.Date{}
	before := s.State()
	invalid := func(err error, names ...string) { t.Helper(); refused(t, err, trading.ErrInvalid, names...) }
	invalid(s.Advance(none), "today")
	invalid(s.Advance(day("9999-12-31")), "today")
	invalid(s.Record(auction.Result{Date: day("2025-12-31"), Quantity: -1, Book: auction.Book{
		Buy: trading.QuoteSide{Quantity: 1}, Sell: trading.QuoteSide{Price: eur("1")},
	}}), "Date", "; Quantity", "; Price", "Book.Buy.Price", "Book.Sell.Quantity")
	invalid(s.ChangeRates(none, none, auction.Rates{}), "today", "effective", "Rates.Minimum", "Rates.Reference")
	invalid(s.Revise(today, none, auction.Choices{}), "effective", "Limits.Entry", "Widenings")
	invalid(s.OfferReference(today, eur("0")), "reference")
	invalid(s.SetShares(today, 0), "shares")
	invalid(s.SetRanges(today, auction.Ranges{}), "Ranges.Minimum")
	invalid(s.Intervene(today, today.AddDays(-1), auction.Limits{}), "until", "Limits.Entry", "Limits.Auction")
	invalid(s.Intervene(day("2025-01-01"), day("2025-12-31"), auction.Limits{Entry: limits.Off(), Auction: limits.Off()}), "until")
	refused(t, s.Record(auction.Result{Date: today, Quantity: 1, Price: eur("20")}), auction.ErrAuctionLimit)
	if diff := cmp.Diff(before, s.to("2020-01-01").want().State()); diff != "" {
		t.Error(diff)
	}
}

func TestZeroShare(t *testing.T) {
	var s auction.Share
	refused(t, s.Record(auction.Result{Date: day("2026-01-01")}), trading.ErrInvalid, "New")
	refused(t, s.State().CheckOrder(eur("1")), auction.ErrEntryLimit)
	if _, ok := s.NextDeadline(); ok || s.State() != (auction.State{}) {
		t.Errorf("got %#v", s.State())
	}
}

func TestShortMonthsDoNotShiftPeriods(t *testing.T) {
	s := list(t, func(v *auction.Terms, l *auction.Listing) { v.Months, l.Start = 1, day("2026-01-31") })
	for _, want := range []string{"2026-02-28", "2026-03-31", "2026-04-30"} {
		if due, _ := s.NextDeadline(); due != day(want) {
			t.Errorf("due on %s, want %s", due, want)
		}
		s.to(want)
	}
}

func TestEventsSurviveABreak(t *testing.T) {
	s := list(t).to("2026-05-01")
	for range s.Events() {
		break
	}
	s.want("2026-05-01 widened (minimum-missed): observation 3 at 10.00, entry 20% auction 16%")
}

func roundTrip[T any](t *testing.T, want T) {
	t.Helper()
	var got T
	data, err := json.Marshal(want)
	if err == nil {
		err = json.Unmarshal(data, &got)
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%s: %v\n%s", data, err, diff)
	}
}

func TestJSON(t *testing.T) {
	roundTrip(t, terms())
	roundTrip(t, listing())
	roundTrip(t, auction.Event{})
	roundTrip(t, auction.Result{Date: day("2026-01-09"), Quantity: 1, Price: eur("2"), Book: book(1, 2)})
	roundTrip(t, slices.Collect(list(t).trade("2026-01-09", 3, "10.01").to("2028-01-01").Events()))
}

func TestAmountText(t *testing.T) {
	var a auction.Amount
	for text, want := range map[string]string{"0.00": "0", "0100": "100", "1.50": "1.5"} {
		if err := a.UnmarshalText([]byte(text)); err != nil || a.String() != want {
			t.Errorf("%s: got %s, %v", text, a, err)
		}
	}
	for _, text := range []string{"", "-1", "1e9", "NaN", "1.", "1\n", strings.Repeat("9", 65)} {
		if a.UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q was read", text)
		}
	}
}
