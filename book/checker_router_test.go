package book_test

import (
	"errors"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// A released program may hold a checker where a comparable type is needed.
var _ map[book.Checker]bool

func TestRoundMendsOnlyTheTick(t *testing.T) {
	c := open(t, certificate).Checker()
	for _, row := range []struct {
		side       trading.Side
		size, want string
		reason     error
	}{
		{buy, "10@100", "100", nil},
		{buy, "10@100.009", "100", nil},
		{sell, "10@100.001", "100.01", nil},
		{buy, "10@120.009", "120", nil},
		{sell, "10@79.991", "80", nil},
		{sell, "10@120.001", "120.001", trading.ErrLimit1},
		{buy, "10@79.999", "79.999", trading.ErrLimit1},
		{buy, "10@200", "200", trading.ErrLimit1},
		{buy, "10@200.004", "200.004", trading.ErrLimit1},
		{sell, "10@1", "1", trading.ErrLimit1},
		{sell, "10@0", "0", trading.ErrTick},
		{sell, "10@-1", "-1", trading.ErrTick},
		{buy, "10@0.00000001", "0.00000001", trading.ErrTick},
		{sell, "1@92233720368.54775807", "92233720368.54775807", trading.ErrTick},
		{buy, "100000@100.009", "100", nil},
		{sell, "100000@100.001", "100.001", trading.ErrMaxTurnover},
		{buy, "100001@90.001", "90.001", trading.ErrMaxQuantity},
		{buy, "0@100.001", "100.001", trading.ErrQuantity},
		{0, "10@100.001", "100.001", trading.ErrInvalid},
	} {
		o := with(order("A", 7, row.side, row.size), book.IOC)
		got, err := c.Round(o)
		if !errors.Is(err, row.reason) {
			t.Errorf("%v: got %v, want %v", o, err, row.reason)
		}
		o.Price = p(row.want)
		same(t, o, got)
	}
	atMarket := book.Order{Side: buy, Quantity: 10, MarketToLimit: true}
	if got, err := c.Round(atMarket); got != atMarket || err != nil {
		t.Errorf("at market: got %v, %v", got, err)
	}
}

func TestACheckerThatWasNeverMadeRefuses(t *testing.T) {
	o := order("A", 1, buy, "1@100")
	for _, c := range []book.Checker{{}, new(book.Book).Checker()} {
		if _, err := c.Round(o); err == nil || c.CheckAt(o, at("10:00")) == nil {
			t.Error("the order passes")
		}
	}
}

func TestCheckAt(t *testing.T) {
	instrument := certificate
	instrument.Maturity.Date = monday.AddDays(11) // Friday 13 March, so it is delisted from Wednesday 11
	c, err := book.NewChecker(instrument)
	if err != nil {
		t.Fatal(err)
	}
	o := order("", 0, buy, "1@100")
	for _, row := range []struct {
		order  book.Order
		at     time.Time
		reason error
	}{
		{o, at("08:49:59.999999999"), trading.ErrPhase},
		{o, at("08:50"), nil},
		{with(o, book.FOK), at("09:04:59.999999999"), trading.ErrPhase},
		{with(o, book.FOK), at("09:05"), nil},
		{o, at("17:29:59.999999999").UTC(), nil},
		{o, at("17:30"), trading.ErrPhase},
		{o, at("10:00").AddDate(0, 0, 5), trading.ErrPhase},
		{o, at("17:29").AddDate(0, 0, 8), nil},
		{o, at("10:00").AddDate(0, 0, 9), trading.ErrPhase},
		{until(o, at("17:30")), at("10:00"), nil},
		{until(o, at("17:31")), at("10:00"), trading.ErrExpiry},
		{until(o, at("10:00")), at("10:00"), trading.ErrExpiry},
		{order("", 0, buy, "1@200"), at("10:00"), trading.ErrLimit1},
		{o, time.Time{}, calendar.ErrRange},
	} {
		if err := c.CheckAt(row.order, row.at); !errors.Is(err, row.reason) {
			t.Errorf("%v at %v: got %v, want %v", row.order, row.at, err, row.reason)
		}
	}
}

func TestABooksCheckerKnowsOfItsDelisting(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Delist())
	v.refuses(v.Checker().CheckAt(order("A", 1, buy, "1@100"), at("11:00")), trading.ErrPhase)
}

func TestRoundAndCheckAtAgreeWithABook(t *testing.T) {
	start := calendar.MustParseDate("2026-03-26") // summer time starts, and then comes Easter
	rapid.Check(t, func(t *rapid.T) {
		instrument := certificate
		instrument.RFE = false
		instrument.Hours = rapid.SampledFrom(calendar.GuideHours()).Draw(t, "hours")
		if days := rapid.IntRange(0, 20).Draw(t, "days to maturity"); days > 5 {
			instrument.Maturity.Date = start.AddDays(days)
			if early := rapid.IntRange(-3, 3).Draw(t, "fixing"); early >= 0 {
				instrument.Maturity.Fixing = start.AddDays(days - early)
			}
		}
		rules := book.WithRules(book.Rules{
			Calendar:      rapid.SampledFrom([]calendar.Calendar{{}, calendar.EveryDay()}).Draw(t, "calendar"),
			DelistingDays: rapid.IntRange(0, 2).Draw(t, "delisting days"),
			Timing:        book.Timing{PreTrading: time.Duration(rapid.IntRange(0, 2).Draw(t, "pre-trading")) * time.Hour},
		})
		clock := calendar.NewManualClock(start.At(0))
		b, err := book.New(instrument, clock, rules)
		c, checkerErr := book.NewChecker(instrument, rules)
		if err := errors.Join(err, checkerErr); err != nil {
			t.Fatal(err)
		}
		// Every edge of a phase is on a multiple of five minutes, so times are there or just before.
		later := func(steps int) time.Time {
			next := clock.Now().Add(time.Duration(rapid.IntRange(1, steps).Draw(t, "steps")) * 5 * time.Minute)
			return next.Round(time.Minute).Add(-time.Duration(rapid.IntRange(0, 1).Draw(t, "just before")))
		}
		for id := trading.OrderID(1); id <= 200; id++ {
			if b.Phase() != calendar.Delisted && rapid.IntRange(0, 30).Draw(t, "notice") == 15 {
				notice := book.Notice{Hours: rapid.SampledFrom(calendar.GuideHours()).Draw(t, "new hours")}
				notice.Reset = rapid.Bool().Draw(t, "reset")
				if notice.Reset {
					notice.Hours = calendar.Hours{}
				}
				if err := b.Notify(notice); err != nil {
					t.Fatal(err)
				}
				c = b.Checker()
			}
			clock.Set(later(100))
			// A quote that only a market-to-limit order reaches keeps the reference price at 100.
			if err := b.Quote(firm("1000@99.99", "1000@100.01")); err != nil && !errors.Is(err, trading.ErrPhase) {
				t.Fatal(err)
			}
			o := order("A", id, buy, "1@0")
			o.Quantity = rapid.SampledFrom([]trading.Quantity{1, 1, 1, 1, 0, 100001}).Draw(t, "quantity")
			o.Validity = book.Validity(rapid.IntRange(0, 4).Draw(t, "validity"))
			if o.Validity == book.GoodTill {
				o.Until = later(150).Add(-10 * time.Minute)
			}
			o.MarketToLimit = rapid.IntRange(0, 9).Draw(t, "market") == 5
			if !o.MarketToLimit {
				o.Price = price.FromUnits((99_000 - rapid.Int64Range(0, 100_000).Draw(t, "price")) * 100_000)
			}
			if rounded, err := c.Round(o); err == nil {
				if moved := o.Price.Units() - rounded.Price.Units(); moved < 0 || moved >= p("0.01").Units() {
					t.Fatalf("%v is rounded to %v", o, rounded)
				}
				o = rounded
			}
			want, fresh := c.CheckAt(o, clock.Now()), b.Checker().CheckAt(o, clock.Now())
			got := b.Submit(o)
			if reasonOf(got) != reasonOf(want) || reasonOf(got) != reasonOf(fresh) {
				t.Fatalf("%v at %v: the book says %v, and the checkers %v and %v", o, clock.Now(), got, want, fresh)
			}
			if err := b.CancelAll("A"); err != nil {
				t.Fatal(err)
			}
			if got == nil && o.MarketToLimit {
				return // its trade will move the next day's Limit 1
			}
		}
	})
}

func reasonOf(err error) string {
	var refusal *trading.Refusal
	switch {
	case errors.As(err, &refusal):
		return string(refusal.Reason)
	case err != nil:
		return err.Error()
	}
	return "accepted"
}
