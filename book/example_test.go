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
	fmt.Println(checker.Nearest(order))
	fmt.Println(checker.Within(order))
	// Output:
	// price 2.004 is off the 0.005 tick (Trading Guide §4)
	// true 0.005
	// 2.005 true
	// 2.00 true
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
