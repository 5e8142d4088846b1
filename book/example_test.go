package book_test

import (
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var warrant = trading.Instrument{
	ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call,
	Reference: price.MustParse("2.00"), Specialist: "SPEC", RFE: true,
}

// An order meets a flagged quote. The host jumps from timer to timer, and the RFE times out.
func Example() {
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
	b, err := book.New(warrant, clock)
	if err != nil {
		log.Fatal(err)
	}
	bid := trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")}
	ask := trading.QuoteSide{Quantity: 1000, Price: price.MustParse("2.01")}
	if err := errors.Join(
		b.Quote(trading.Quote{Bid: bid, Ask: ask, RFE: true}),
		b.Submit(book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 400, Price: ask.Price}),
	); err != nil {
		log.Fatal(err)
	}
	for b.Phase() != calendar.Closed {
		next, _ := b.NextDeadline()
		clock.Set(next)
	}
	for e := range b.Events() {
		fmt.Println(e)
	}
	// Output:
	// 10:00:00.000 IT00HICERT04 quoted 1000@1.99 1000@2.01 rfe
	// 10:00:00.000 IT00HICERT04 accepted ALFA/1 buy 400@2.01
	// 10:00:00.000 IT00HICERT04 rfe 1 opened
	// 10:00:00.600 IT00HICERT04 rfe 1 closed timeout
	// 10:00:00.600 IT00HICERT04 unquoted timeout
	// 14:30:00.000 IT00HICERT04 dynamic 2.00
	// 15:30:00.000 IT00HICERT04 dynamic 2.00
	// 17:30:00.000 IT00HICERT04 cancelled ALFA/1 400 close
	// 17:30:00.000 IT00HICERT04 reference 2.00
	// 17:30:00.000 IT00HICERT04 phase closed
}

// A broker asks whether the venue would take an order, with no book and no clock.
func ExampleChecker() {
	checker, err := book.NewChecker(warrant)
	if err != nil {
		log.Fatal(err)
	}
	order := book.Order{Side: trading.Buy, Quantity: 400, Price: price.MustParse("2.004")}
	err = checker.Check(order)
	fmt.Println(err)

	var refusal *trading.Refusal
	if errors.As(err, &refusal) {
		fmt.Println(errors.Is(err, trading.ErrTick), refusal.Tick)
	}
	// Output:
	// price 2.004 is off the 0.005 tick (Trading Guide §4)
	// true 0.005
}

// A router puts each client's price on the tick. A slip of the finger is refused, not mended.
func ExampleChecker_Round() {
	checker, err := book.NewChecker(warrant)
	if err != nil {
		log.Fatal(err)
	}
	for _, limit := range []string{"2.004", "200", "0"} {
		order, err := checker.Round(book.Order{Side: trading.Sell, Quantity: 400, Price: price.MustParse(limit)})
		fmt.Println(order.Price, err)
	}
	// Output:
	// 2.005 <nil>
	// 200.00 price 200.00 is beyond Limit 1, which allows 0.00 to 6.00 (art. 19 a)
	// 0.00 price 0.00 is not above zero (Trading Guide §4)
}

// A warrant that matures on Friday 6 March trades for the last time on Tuesday.
func ExampleChecker_CheckAt() {
	maturing := warrant
	maturing.Maturity.Date = calendar.MustParseDate("2026-03-06")
	checker, err := book.NewChecker(maturing)
	if err != nil {
		log.Fatal(err)
	}
	order := book.Order{Side: trading.Buy, Quantity: 400, Price: price.MustParse("2.00")}
	fmt.Println(checker.CheckAt(order, time.Date(2026, 3, 3, 10, 0, 0, 0, calendar.Rome())))
	fmt.Println(checker.CheckAt(order, time.Date(2026, 3, 3, 18, 0, 0, 0, calendar.Rome())))
	fmt.Println(checker.CheckAt(order, time.Date(2026, 3, 4, 10, 0, 0, 0, calendar.Rome())))
	// Output:
	// <nil>
	// the instrument is closed at 18:00:00 in Rome: on 2026-03-03 it takes orders from 08:50:00 to 17:30:00 (art. 12)
	// the instrument is delisted from 2026-03-04 (art. 20)
}

// The venue narrows one limit and switches the other off, during the day.
func ExampleBook_Notify() {
	b, err := book.New(warrant, calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome())))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(b.Terms().Limit1, "|", b.Terms().Limit2)
	if err := b.Notify(book.Notice{Limit1: limits.Of(price.MustParsePercent("10%")), Limit2: limits.Off()}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(b.Terms().Limit1, "|", b.Terms().Limit2)
	// Output:
	// 0.00 to 6.00 | 0.00 to 4.00
	// 1.80 to 2.20 | 0.00 and above
}
