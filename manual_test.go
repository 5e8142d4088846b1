package hicert_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// These tests hold what the manual says, in the places where a shorter claim would be untrue.

var manualWarrant = trading.Instrument{
	ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call, Reference: price.MustParse("2.00"), Specialist: "SPEC", RFE: true,
}

func clockOnAMonday(hour int) *calendar.ManualClock {
	return calendar.NewManualClock(time.Date(2024, 4, 22, hour, 0, 0, 0, calendar.Rome()))
}

func flaggedQuote(bid, ask string) trading.Quote {
	return trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(bid)},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(ask)}, RFE: true,
	}
}

func buyAt(limit string) book.Order {
	return book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 400, Price: price.MustParse(limit)}
}

func noError(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestTheManualsAmendmentAppliesTheGuideOf2024(t *testing.T) {
	clock := clockOnAMonday(0)
	m, err := market.New(clock)
	noError(t, err)
	revised := otr.ItalianAlternative()
	err = m.Apply(market.Amend{From: calendar.NewDate(2024, 4, 26), OTR: &revised})
	noError(t, err)

	_, code, _ := strings.Cut(read(t, "docs/rules.md"), "```go\n")
	code, _, _ = strings.Cut(code, "```")
	if code == "" || !strings.Contains(strings.ReplaceAll(read(t, "manual_test.go"), "\n\t", "\n"), code) {
		t.Errorf("this test does not have:\n%s", code)
	}

	// The rows are those of Trading Guide §8, on the eve of the revision and on its first day.
	clock.Advance(3 * 24 * time.Hour)
	for _, want := range []otr.Figures{{
		OrderFlowProvider: otr.Row{Number: 5_000, MinOrders: 100_000, Volume: 50_000_000},
		Specialist:        otr.Row{Number: 50_000, MinOrders: 500_000, Volume: 500_000_000},
	}, {
		OrderFlowProvider: otr.Row{Number: 4_000, MinOrders: 100_000, Volume: 20_000_000},
		Specialist:        otr.Row{Number: 20_000, MinOrders: 200_000, Volume: 100_000_000},
	}} {
		rules, err := m.Rules()
		noError(t, err)
		if got := rules.OTR.Figures(); got != want {
			t.Errorf("on %s: got %v, want %v", calendar.DateOf(clock.Now()), got, want)
		}
		clock.Advance(24 * time.Hour)
	}
}

func TestWhatAClosedAndADelistedBookTake(t *testing.T) {
	two := price.MustParse("2.00")
	for _, c := range []struct {
		name             string
		call             func(*book.Book) error
		closed, delisted bool
	}{
		{"Submit", func(b *book.Book) error { return b.Submit(buyAt("2.00")) }, false, false},
		{"Quote", func(b *book.Book) error { return b.Quote(flaggedQuote("1.99", "2.01")) }, false, false},
		{"Halt", (*book.Book).Halt, true, false},
		{"Resume", (*book.Book).Resume, true, false},
		{"Delist", (*book.Book).Delist, true, false},
		{"Notify", func(b *book.Book) error { return b.Notify(book.Notice{MaxQuantity: 10}) }, true, false},
		{"SetMaturity", func(b *book.Book) error { return b.SetMaturity(calendar.Maturity{}) }, true, false},
		{"SetAgreement", func(b *book.Book) error { return b.SetAgreement(trading.BidOffer, trading.MiFID) }, true, false},
		{"CancelAll", func(b *book.Book) error { return b.CancelAll("ALFA") }, true, true},
		{"SetStatic", func(b *book.Book) error { return b.SetStatic(two) }, true, true},
		{"SetDynamic", func(b *book.Book) error { return b.SetDynamic(two) }, true, true},
		{"SetReference", func(b *book.Book) error { return b.SetReference(two) }, true, true},
	} {
		for phase, takes := range map[calendar.Phase]bool{calendar.Closed: c.closed, calendar.Delisted: c.delisted} {
			b, err := book.New(manualWarrant, clockOnAMonday(3))
			noError(t, err)
			if phase == calendar.Delisted {
				noError(t, b.Delist())
			}
			err = c.call(b)
			if takes && err != nil || !takes && !errors.Is(err, trading.ErrPhase) {
				t.Errorf("%s while %s: got %v, and the manual says that it is taken: %t", c.name, phase, err, takes)
			}
		}
	}
}

func TestWhatTheFeedShowsOfAStagedOrder(t *testing.T) {
	for _, c := range []struct {
		name  string
		order book.Order
		then  market.Command
		want  []string
	}{
		{"a new order is not seen", buyAt("1.90"), market.Submit{ISIN: manualWarrant.ISIN, Order: book.Order{
			Member: "BETA", ID: 1, Side: trading.Buy, Quantity: 400, Price: price.MustParse("2.01"),
		}}, nil},
		{"a resting order leaves its level", buyAt("2.00"), market.Quote{
			ISIN: manualWarrant.ISIN, Member: "SPEC", Quote: flaggedQuote("1.98", "2.00"),
		}, []string{"0@2.00"}},
	} {
		m, err := market.New(clockOnAMonday(10))
		noError(t, err)
		noError(t, m.Apply(market.List{Instrument: manualWarrant}),
			m.Apply(market.Quote{ISIN: manualWarrant.ISIN, Member: "SPEC", Quote: flaggedQuote("1.99", "2.01")}),
			m.Apply(market.Submit{ISIN: manualWarrant.ISIN, Order: c.order}))
		_ = slices.Collect(m.Events())
		noError(t, m.Apply(c.then))

		var levels []string
		opened := false
		for e := range m.Events() {
			opened = opened || e.Kind == book.RFEOpened
			if seen, ok := e.Public(); ok && seen.Kind == book.LevelChanged {
				levels = append(levels, fmt.Sprintf("%d@%s", seen.Level.Quantity, seen.Level.Price))
			}
		}
		if !opened || !slices.Equal(levels, c.want) {
			t.Errorf("%s: RFE opened %t with the levels %v, want %v", c.name, opened, levels, c.want)
		}
	}
}
