package book_test

import (
	"errors"
	"testing"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

func TestChecker(t *testing.T) {
	instrument := certificate
	instrument.Lot = 10
	c, err := book.NewChecker(instrument)
	if err != nil {
		t.Fatal(err)
	}
	text := func(p price.Price, ok bool) string {
		if !ok {
			return "none"
		}
		return p.String()
	}
	for _, row := range []struct {
		side            trading.Side
		size            string
		reason          error
		nearest, within string
	}{
		{buy, "10@80", nil, "80.00", "80.00"},
		{sell, "10@120", nil, "120.00", "120.00"},
		{buy, "10@100.006", trading.ErrTick, "100.01", "100.00"},
		{sell, "10@100.004", trading.ErrTick, "100.00", "100.01"},
		{buy, "10@100.005", trading.ErrTick, "100.00", "100.00"},
		{sell, "10@100.005", trading.ErrTick, "100.01", "100.01"},
		{buy, "10@79.99", trading.ErrLimit1, "80.00", "none"},
		{sell, "10@-1", trading.ErrTick, "80.00", "none"},
		{sell, "10@0", trading.ErrTick, "80.00", "none"},
		{buy, "10@0", trading.ErrTick, "80.00", "none"},
		{buy, "10@200", trading.ErrLimit1, "120.00", "120.00"},
		{sell, "10@120.01", trading.ErrLimit1, "120.00", "none"},
		{buy, "90000@120", trading.ErrMaxTurnover, "111.11", "111.11"}, // 10,000,000 / 90,000
		{buy, "100000@100", nil, "100.00", "100.00"},
		{buy, "100010@90", trading.ErrMaxQuantity, "none", "none"},
		{buy, "15@100", trading.ErrQuantity, "none", "none"},
	} {
		o := order("", 0, row.side, row.size)
		if err := c.Check(o); !errors.Is(err, row.reason) {
			t.Errorf("%v: got %v, want %v", o, err, row.reason)
		}
		same(t, [2]string{row.nearest, row.within}, [2]string{text(c.Nearest(o)), text(c.Within(o))})
	}
	for quantity, want := range map[trading.Quantity]error{10: nil, 15: trading.ErrQuantity, 100010: trading.ErrMaxQuantity} {
		if err := c.Check(book.Order{Side: buy, Quantity: quantity, MarketToLimit: true}); !errors.Is(err, want) {
			t.Errorf("%d at market: got %v, want %v", quantity, err, want)
		}
	}
	if err := c.Check(book.Order{}); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("a zero order: got %v", err)
	}
}

func TestACheckerNeedsOnlyTheTypeAndThePrice(t *testing.T) {
	bare, err := book.NewChecker(trading.Instrument{Type: certificate.Type, Reference: certificate.Reference})
	if err != nil {
		t.Fatal(err)
	}
	v := open(t, certificate)
	same(t, v.Checker(), bare)
	if v.given(v.SetStatic(p("101"))); v.Checker().Equal(bare) {
		t.Errorf("%v has not moved", v.Checker())
	}
}

func TestNoPriceSavesAMalformedOrder(t *testing.T) {
	c := open(t, certificate).Checker()
	_, nearest := c.Nearest(order("A", 1, 0, "1@100"))
	_, within := c.Within(with(order("A", 1, buy, "1@100"), 9))
	same(t, false, nearest || within)
}

func TestNewCheckerRefusesBadInput(t *testing.T) {
	_, noInstrument := book.NewChecker(trading.Instrument{})
	_, badRules := book.NewChecker(certificate, book.WithRules(book.Rules{MaxOrders: -1}))
	if !errors.Is(noInstrument, trading.ErrInvalid) || !errors.Is(badRules, trading.ErrInvalid) {
		t.Errorf("got %v and %v", noInstrument, badRules)
	}
}

func TestCheckersMadeAlikeCompareEqual(t *testing.T) {
	table := ticks.Guide()
	var made [2]book.Checker
	for i := range made {
		made[i], _ = book.NewChecker(certificate, book.WithRules(book.Rules{Ticks: &table}))
	}
	same(t, true, made[0] == made[1] && made[0] != book.Checker{})
}
